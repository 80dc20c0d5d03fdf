"""The log of who did what to a study, inside one transaction."""

import time

import sqlalchemy as sa

from gapminer.compute.errors import GapMinerError
from gapminer.studies.storage.record_tables import RecordTable, select
from gapminer.studies.storage.records import Event, storable
from gapminer.studies.storage.schema import events

_LONGEST = 600


class ConflictError(GapMinerError):
    """Someone else changed the same thing first. Nothing was stored."""


class Journal:
    def __init__(self, connection: sa.Connection, uid: str, revision: int) -> None:
        self.connection, self.uid, self.revision = connection, uid, revision

    def latest(self, count: int, *where: sa.ColumnElement[bool]) -> list[Event]:
        """The newest first."""
        query = select(Event, events).where(events.c.study == self.uid, *where)
        rows = self.connection.execute(query.order_by(events.c.id.desc()).limit(count))
        return [Event(*row) for row in rows]

    def subjects_since(self, revision: int) -> list[str]:
        theirs = (events.c.study == self.uid, events.c.revision > revision)
        return list(self.connection.scalars(sa.select(events.c.subject).where(*theirs)))

    def note(self, author: str, text: str, subject: str = "", seen: int | None = None) -> None:
        """`text` follows the author's name. `seen` is the revision that the author had in view.

        Raises:
            ConflictError: if someone else has changed `subject` since then.
        """
        subject = storable(subject)
        if seen is not None and subject:
            since = (events.c.subject == subject, events.c.revision > seen)
            for other in self.latest(1, *since, events.c.author != author):
                raise ConflictError(
                    f"Your change was not saved, because {other.author} has just {other.text}; "
                    "look at that, and make yours again if you still want it."
                )
        text = storable(text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…")
        number = 1 + sum(last.id for last in self.latest(1))
        event = Event(number, self.revision, subject, text, storable(author), time.time())
        RecordTable(self.connection, self.uid, Event, events).add(event)
