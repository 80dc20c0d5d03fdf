"""The first storage format."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _required(**types: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name, kind in types.items()]


def _optional(**types: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind) for name, kind in types.items()]


def _study_table(name: str, key: list[str], columns: list[sa.Column[Any]]) -> None:
    op.create_table(
        name,
        *_required(study=sa.String(32)),
        *columns,
        sa.PrimaryKeyConstraint(*key, name=f"pk_{name}"),
        sa.ForeignKeyConstraint(
            ["study"], ["studies.uid"], name=f"fk_{name}_study", ondelete="CASCADE"
        ),
    )


def upgrade() -> None:
    number, time, token, digest = sa.BigInteger, sa.Double, sa.String(32), sa.String(64)
    op.create_table(
        "studies",
        *_required(uid=token, name=sa.String(200), settings=sa.JSON, revision=number),
        *_required(data_version=token, next_id=number, created_at=time, changed_at=time),
        sa.PrimaryKeyConstraint("uid", name="pk_studies"),
        sa.UniqueConstraint("name", name="uq_studies_name"),
    )
    _study_table(
        "imports",
        ["study", "revision"],
        _required(revision=number, file=sa.String(100), first_id=number, rows=number)
        + _required(source=sa.Text, format=sa.Text, notes=sa.JSON, digest=digest)
        + _required(details=sa.JSON, created_at=time),
    )
    _study_table(
        "trials",
        ["study", "id"],
        _required(id=number, status=sa.String(16), cells=sa.JSON, predicted=sa.JSON)
        + _required(details=sa.JSON, strategy=token, proposed_by=sa.Text, proposed_at=time)
        + _optional(verified_by=sa.Text, started_at=time, finished_at=time, revision=number)
        + _optional(job=token, reason=sa.Text, log=sa.Text),
    )
    _study_table("exclusions", ["study", "id"], _required(id=number))
    _study_table(
        "fits",
        ["study", "key"],
        _required(key=digest, rows=number, errors=sa.JSON, created_at=time),
    )
    _study_table(
        "jobs",
        ["id"],
        _required(id=token, kind=token, arguments=sa.JSON, status=sa.String(16))
        + _required(cancelling=sa.Boolean, done=number, total=number, message=sa.Text)
        + _optional(owner=sa.JSON)
        + _required(created_by=sa.Text, created_at=time, seen_at=time),
    )
    op.create_index("ix_jobs_status", "jobs", ["status"])
    op.create_index("ix_jobs_study", "jobs", ["study", "created_at"])
    _study_table("links", ["study", "id"], _required(id=token, content=sa.Text))
