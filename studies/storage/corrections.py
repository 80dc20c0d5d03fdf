"""Every value that was put right, in order. Nothing here is ever changed or removed.

A trial holds its present values itself. An imported row's file never changes, so for those the
latest correction of a cell is its value.
"""

import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field

import sqlalchemy as sa

from gapminer.studies.storage.cache import Recent
from gapminer.studies.storage.record_tables import select
from gapminer.studies.storage.records import Value
from gapminer.studies.storage.schema import corrections


@dataclass(frozen=True)
class Correction:
    row: int
    name: str | None  # of the column, as it was then; None for a trial's status
    change: Sequence[Value]  # the old value and the new; an infinite one as text
    reason: str | None
    author: str
    created_at: float = field(default_factory=time.time)


_READ: Recent[list[Correction]] = Recent(16)


def _last(connection: sa.Connection, uid: str) -> tuple[int, float]:
    query = sa.select(corrections.c.id, corrections.c.created_at).where(corrections.c.study == uid)
    row = connection.execute(query.order_by(corrections.c.id.desc()).limit(1)).first()
    return (row.id, row.created_at) if row else (0, 0.0)


def count(connection: sa.Connection, uid: str) -> int:
    return _last(connection, uid)[0]


def found(connection: sa.Connection, uid: str) -> list[Correction]:
    """The oldest first."""
    query = select(Correction, corrections).where(corrections.c.study == uid)
    return _READ.get(
        (uid, _last(connection, uid)),
        lambda: [Correction(*row) for row in connection.execute(query.order_by(corrections.c.id))],
    )


def add(connection: sa.Connection, uid: str, new: Sequence[Correction]) -> None:
    numbered = enumerate(new, count(connection, uid) + 1)
    rows = [{"study": uid, "id": number, **asdict(each)} for number, each in numbered]
    connection.execute(corrections.insert(), rows)
