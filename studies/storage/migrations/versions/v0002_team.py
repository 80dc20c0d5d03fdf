"""Accounts, tokens, claims, the review and the log of who did what."""

import sqlalchemy as sa
from alembic import op

from gapminer.studies.storage.migrations.tables import optional, required, study_table

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    number, time, token, digest = sa.BigInteger, sa.Double, sa.String(32), sa.String(64)
    signed = {"author": sa.Text, "created_at": time}
    op.add_column("studies", sa.Column("archived_at", time))
    op.create_table(
        "users",
        *required(name=sa.String(200), role=sa.String(16), created_at=time),
        *optional(password=sa.Text, subject=sa.Text),
        sa.PrimaryKeyConstraint("name", name="pk_users"),
        sa.UniqueConstraint("subject", name="uq_users_subject"),
    )
    op.create_table(
        "attempts",
        *required(id=token, name=digest, address=digest, created_at=time),
        sa.PrimaryKeyConstraint("id", name="pk_attempts"),
    )
    op.create_table(
        "tokens",
        *required(id=token, digest=digest, kind=sa.String(16), label=sa.Text, **signed),
        *optional(study=token, expires_at=time),
        sa.PrimaryKeyConstraint("id", name="pk_tokens"),
        sa.UniqueConstraint("digest", name="uq_tokens_digest"),
        sa.ForeignKeyConstraint(
            ["study"], ["studies.uid"], name="fk_tokens_study", ondelete="CASCADE"
        ),
    )
    key = ["study", "id"]
    study_table(
        "claims",
        key,
        required(id=token, trial=number, rig=token)
        + optional(expires_at=time, report=digest, recorded=number),
    )
    op.create_index("ix_claims_expires_at", "claims", ["expires_at"])
    study_table(
        "events", key, required(id=number, revision=number, subject=sa.Text, text=sa.Text, **signed)
    )
    study_table(
        "picks",
        key,
        required(id=number, listed=sa.Boolean, baseline=sa.Boolean, created_at=time)
        + optional(decision=sa.String(16), decided_by=sa.Text),
    )
    study_table(
        "pins",
        key,
        required(id=token, page=token, query=sa.Text, note=sa.Text, removed=sa.Boolean, **signed),
    )
    study_table("comments", key, required(id=token, subject=sa.Text, text=sa.Text, **signed))
    study_table("images", key, required(id=digest, content=sa.LargeBinary))
