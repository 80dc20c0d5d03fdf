"""Studies that nobody sees: a copy that is being written, and one that is being deleted.

Their rows come and go a few at a time, so that other writers are not kept waiting.
"""

import json
import shutil
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import sqlalchemy as sa

from gapminer.studies.storage import schema
from gapminer.studies.storage.database import Database, StorageError
from gapminer.studies.storage.home import Home
from gapminer.studies.storage.schema import studies
from gapminer.studies.storage.staging import AT_A_TIME

_ABANDONED_SECONDS = 3600
_TURN_SECONDS = 0.005  # between two parts, for a writer that waits
_PART_SIZES = {"images": 4, "links": 20, "exclusions": 10 * AT_A_TIME}
# What could let someone in, or start work.
_ENDED_AT_ONCE = (schema.tokens, schema.members, schema.jobs, schema.claims)


def part_size(table: sa.Table) -> int:
    return _PART_SIZES.get(table.name, AT_A_TIME)


def as_hidden(uid: str) -> dict[str, Any]:
    """Values for its row. No user's name has a slash."""
    return {"name": f"/{uid}", "hidden_at": time.time()}


def hide(connection: sa.Connection, uid: str) -> None:
    """From here on it does not exist for anyone, and its name is free."""
    connection.execute(studies.update().where(studies.c.uid == uid).values(as_hidden(uid)))
    for table in _ENDED_AT_ONCE:
        connection.execute(table.delete().where(table.c.study == uid))


def hold(connection: sa.Connection, uid: str, **values: Any) -> None:
    """Tell `sweep` that the work on it goes on."""
    mine = studies.update().where(studies.c.uid == uid, studies.c.hidden_at > 0)
    if not connection.execute(mine.values({"hidden_at": time.time(), **values})).rowcount:
        raise StorageError("The copy stood still for an hour, and was cleared away; make it again.")


def fill(database: Database, uid: str, table: sa.Table, rows: Iterable[Mapping[str, Any]]) -> None:
    part = [{**row, "study": uid} for row in rows]
    with database.writing() as connection:
        hold(connection, uid)
        connection.execute(table.insert(), part)
    time.sleep(_TURN_SECONDS)


def purge(home: Home, uid: str) -> None:
    """Remove all that a hidden study has. Its own row goes last, so that this can be resumed."""
    for folder in (home.tables / uid, *(home.path / "indexes").glob(f"{uid}-*")):
        shutil.rmtree(folder, ignore_errors=True)
    for path in home.unsaved.glob("*"):
        with suppress(OSError, ValueError, LookupError, TypeError):
            if json.loads(path.read_bytes())["study"] == uid:
                path.unlink()
    home.cache.forget(uid)
    with home.database.kept_open():
        for table in schema.metadata.sorted_tables:
            if "study" in table.c:
                _empty(home.database, uid, table)
        with home.database.writing() as connection:
            connection.execute(studies.delete().where(studies.c.uid == uid))


def _empty(database: Database, uid: str, table: sa.Table) -> None:
    key, theirs = table.primary_key.columns.values()[-1], table.c.study == uid
    while True:
        with database.reading() as connection:
            query = sa.select(key).where(theirs).order_by(key).limit(part_size(table))
            if not (keys := connection.scalars(query).all()):
                return
        with database.writing() as connection:
            connection.execute(table.delete().where(theirs, key <= keys[-1]))
        time.sleep(_TURN_SECONDS)


def sweep(home: Home) -> None:
    """Clear away what a process left when it died while copying or deleting."""
    abandoned = studies.c.hidden_at < time.time() - _ABANDONED_SECONDS
    query = sa.select(studies.c.uid).where(abandoned)
    with home.database.reading() as connection:
        if connection.scalar(query) is None:
            return
    with home.database.writing() as connection:
        connection.execute(studies.update().where(abandoned).values(hidden_at=0))
        uids = connection.scalars(query).all()
    for uid in uids:
        purge(home, uid)
