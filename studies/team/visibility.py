"""Which studies a user can see. Every question leaves the others out in its SQL, so that a private
study and one that was never made give an outsider the same answer."""

from dataclasses import dataclass

import sqlalchemy as sa

from gapminer.compute.errors import GapMinerError
from gapminer.studies.storage.database import Database
from gapminer.studies.storage.records import storable
from gapminer.studies.storage.schema import SHOWN, events, members, studies
from gapminer.studies.storage.transaction import FORMER_NAME


class NoStudyError(GapMinerError):
    """It never says whether the study is private or absent."""

    def __init__(self, message: str | None = None) -> None:
        super().__init__(
            message
            or "There is no such study, or you are not one of its members; "
            "check the address, or ask whoever gave it to you."
        )


@dataclass(frozen=True)
class Visible:
    uid: str
    name: str
    membership: str | None  # the user's role in a private study; None in an open one


def visible_to(user: str) -> sa.Select[str, str, str]:
    """The fields of `Visible`. More of the studies' columns can be added."""
    theirs = (members.c.study == studies.c.uid) & (members.c.id == user) & studies.c.private
    return (
        sa.select(studies.c.uid, studies.c.name, members.c.role)
        .select_from(studies.outerjoin(members, theirs))
        .where(SHOWN, ~studies.c.private | members.c.role.is_not(None))
    )


def names_for(database: Database, user: str) -> list[str]:
    with database.reading() as connection:
        return sorted(row.name for row in connection.execute(visible_to(user)))


def _first(database: Database, given: str, *queries: sa.Select[str, str, str]) -> Visible:
    if storable(given) == given:
        with database.reading() as connection:
            for query in queries:
                if row := connection.execute(query.limit(1)).first():
                    return Visible(*row)
    raise NoStudyError


def by_uid(database: Database, user: str, uid: str) -> Visible:
    return _first(database, uid, visible_to(user).where(studies.c.uid == uid))


def by_name(database: Database, user: str, name: str) -> Visible:
    """Among the user's studies, the one with this name, or else the last that gave it up."""
    seen = visible_to(user)
    renamed = (events.c.study == studies.c.uid) & (events.c.subject == FORMER_NAME + name)
    former = seen.join(events, renamed).order_by(events.c.created_at.desc())
    return _first(database, name, seen.where(studies.c.name == name), former)


def require_still_editor(connection: sa.Connection, uid: str, user: str | None) -> None:
    """For a change that gives access, which must not slip in behind its author's removal.

    `user` is None for the command line and Python, which have no roles.
    """
    if user is not None:
        row = connection.execute(visible_to(user).where(studies.c.uid == uid)).first()
        if row is None:
            raise NoStudyError
        if row.role not in (None, "editor"):
            raise GapMinerError("You are no longer an editor of this study; ask one who is.")
