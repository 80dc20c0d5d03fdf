"""Queries that are too long for an address. An editor's stay, and a viewer has room for so many."""

import time
from itertools import accumulate

import sqlalchemy as sa

from gapminer.studies.state.handle import Handle
from gapminer.studies.storage.cache import digest_of
from gapminer.studies.storage.schema import links

# For each viewer in each study. Past either, their oldest make room.
MOST_LINKS = 200
MOST_CHARACTERS = 10_000_000


def store(handle: Handle, query: str, *, as_viewer: bool) -> str:
    """Returns its key."""
    key, database = digest_of(query)[:16], handle.home.database
    stored = sa.select(links.c.viewer).where(links.c.study == handle.uid, links.c.id == key)
    with database.reading() as connection:
        found = connection.execute(stored).first()
    if found and (as_viewer or found.viewer is None):
        return key
    # Not `handle.writing()`: a link is no change that other pages need to redraw for.
    with database.writing() as connection:
        if connection.execute(stored).first() is None:
            row = {"study": handle.uid, "id": key, "content": query, "viewer": handle.user}
            connection.execute(links.insert().values(**row, created_at=time.time()))
        if as_viewer:
            _make_room(connection, handle)
        else:
            _keep(connection, handle, key)
    return key


def keep(handle: Handle, key: str) -> None:
    """For good, whoever stored it."""
    with handle.home.database.writing() as connection:
        _keep(connection, handle, key)


def _keep(connection: sa.Connection, handle: Handle, key: str) -> None:
    this = (links.c.study == handle.uid, links.c.id == key)
    connection.execute(links.update().where(*this).values(viewer=None))


def _make_room(connection: sa.Connection, handle: Handle) -> None:
    theirs = (links.c.study == handle.uid, links.c.viewer == handle.user)
    query = sa.select(links.c.id, sa.func.length(links.c.content)).where(*theirs)
    newest = connection.execute(query.order_by(links.c.created_at.desc())).all()
    fitting = sum(total <= MOST_CHARACTERS for total in accumulate(size for _, size in newest))
    if oldest := [key for key, _ in newest[min(fitting, MOST_LINKS) :]]:
        connection.execute(links.delete().where(*theirs, links.c.id.in_(oldest)))
