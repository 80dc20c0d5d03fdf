"""Shorthand for migrations. Released ones use it, so what it makes must never change."""

from typing import Any

import sqlalchemy as sa
from alembic import op


def required(**types: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name, kind in types.items()]


def optional(**types: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind) for name, kind in types.items()]


def study_table(name: str, key: list[str], columns: list[sa.Column[Any]]) -> None:
    op.create_table(
        name,
        *required(study=sa.String(32)),
        *columns,
        sa.PrimaryKeyConstraint(*key, name=f"pk_{name}"),
        sa.ForeignKeyConstraint(
            ["study"], ["studies.uid"], name=f"fk_{name}_study", ondelete="CASCADE"
        ),
    )
