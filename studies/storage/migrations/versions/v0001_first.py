"""The first storage format."""

import sqlalchemy as sa
from alembic import op

from gapminer.studies.storage.migrations.tables import optional, required, study_table

revision = "0001"
down_revision = None


def upgrade() -> None:
    number, time, token, digest = sa.BigInteger, sa.Double, sa.String(32), sa.String(64)
    op.create_table(
        "studies",
        *required(uid=token, name=sa.String(200), settings=sa.JSON, revision=number),
        *required(data_version=token, next_id=number, created_at=time, changed_at=time),
        sa.PrimaryKeyConstraint("uid", name="pk_studies"),
        sa.UniqueConstraint("name", name="uq_studies_name"),
    )
    study_table(
        "imports",
        ["study", "revision"],
        required(revision=number, file=sa.String(100), first_id=number, rows=number)
        + required(source=sa.Text, format=sa.Text, notes=sa.JSON, digest=digest)
        + required(details=sa.JSON, created_at=time),
    )
    study_table(
        "trials",
        ["study", "id"],
        required(id=number, status=sa.String(16), cells=sa.JSON, predicted=sa.JSON)
        + required(details=sa.JSON, strategy=token, proposed_by=sa.Text, proposed_at=time)
        + optional(verified_by=sa.Text, started_at=time, finished_at=time, revision=number)
        + optional(job=token, reason=sa.Text, log=sa.Text),
    )
    study_table("exclusions", ["study", "id"], required(id=number))
    study_table(
        "fits",
        ["study", "key"],
        required(key=digest, rows=number, errors=sa.JSON, created_at=time),
    )
    study_table(
        "jobs",
        ["id"],
        required(id=token, kind=token, arguments=sa.JSON, status=sa.String(16))
        + required(cancelling=sa.Boolean, done=number, total=number, message=sa.Text)
        + optional(owner=sa.JSON)
        + required(created_by=sa.Text, created_at=time, seen_at=time),
    )
    op.create_index("ix_jobs_status", "jobs", ["status"])
    op.create_index("ix_jobs_study", "jobs", ["study", "created_at"])
    study_table("links", ["study", "id"], required(id=token, content=sa.Text))
