"""Private studies, receipts, corrections, and trials that are written and read in parts."""

import sqlalchemy as sa
from alembic import op

from gapminer.studies.storage.migrations.tables import optional, required, study_table

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    number, time, key = sa.BigInteger, sa.Double, ["study", "id"]
    op.add_column(
        "studies", sa.Column("private", sa.Boolean, nullable=False, server_default=sa.false())
    )
    user = sa.ForeignKey("users.name", name="fk_members_id", ondelete="CASCADE")
    study_table(
        "members",
        key,
        [
            sa.Column("id", sa.String(200), user, nullable=False),
            *required(role=sa.String(16), created_at=time),
        ],
    )
    op.add_column("links", sa.Column("viewer", sa.Text))
    op.add_column("links", sa.Column("created_at", time))
    op.add_column("trials", sa.Column("stamp", number, nullable=False, server_default="0"))
    op.create_index("ix_trials_stamp", "trials", ["study", "id", "stamp"])
    op.create_index("ix_trials_status", "trials", ["study", "status", "id"])
    op.create_index("ix_events_revision", "events", ["study", "revision"])
    study_table(
        "staged", ["study", "first_id"], required(first_id=number, last_id=number, seen_at=time)
    )
    study_table("receipts", key, required(id=sa.String(32), trial=number))
    op.add_column("studies", sa.Column("hidden_at", time))
    study_table(
        "corrections",
        key,
        [
            *required(id=number, row=number, change=sa.JSON, author=sa.Text, created_at=time),
            *optional(name=sa.Text, reason=sa.Text),
        ],
    )
