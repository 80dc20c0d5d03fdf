"""A study's small tables, each of one kind of record, inside one transaction."""

from dataclasses import asdict, fields
from typing import Any, Generic, TypeVar

import sqlalchemy as sa

T = TypeVar("T")


def select(kind: Any, table: sa.Table) -> Any:
    """The columns of `table` that make up the dataclass `kind`."""
    return sa.select(*(table.c[field.name] for field in fields(kind)))


class RecordTable(Generic[T]):
    def __init__(self, connection: sa.Connection, uid: str, kind: type[T], table: sa.Table) -> None:
        self.connection, self.uid, self.kind, self.table = connection, uid, kind, table

    def _where(self, equal: dict[str, Any]) -> list[Any]:
        return [self.table.c[name] == value for name, value in {"study": self.uid, **equal}.items()]

    def all(self, **equal: Any) -> list[T]:
        """The oldest first."""
        order = self.table.c.get("created_at", self.table.c.id)
        query = select(self.kind, self.table).where(*self._where(equal)).order_by(order)
        return [self.kind(*row) for row in self.connection.execute(query)]

    def get(self, id: object) -> T | None:
        return next(iter(self.all(id=id)), None)

    def add(self, record: Any) -> None:
        self.connection.execute(self.table.insert().values(study=self.uid, **asdict(record)))

    def change(self, id: object, **values: Any) -> None:
        self.connection.execute(self.table.update().where(*self._where({"id": id})).values(values))

    def remove(self, id: object) -> bool:
        """Whether it was there."""
        return bool(
            self.connection.execute(self.table.delete().where(*self._where({"id": id}))).rowcount
        )
