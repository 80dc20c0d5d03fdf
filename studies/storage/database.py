"""Connections, transactions and migration."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from pathlib import Path

import sqlalchemy as sa
from filelock import FileLock

from gapminer.compute.errors import GapMinerError
from gapminer.studies.storage.schema import REVISION

BUSY_SECONDS = 60


class StorageError(GapMinerError):
    """The data folder failed. What was being written was not stored, and nothing else changed."""


@lru_cache(maxsize=8)
def _engine(path: Path) -> sa.Engine:
    # Without a pool no connection outlives its transaction, so none can cross a fork.
    engine = sa.create_engine(
        sa.URL.create("sqlite", database=str(path)),
        poolclass=sa.NullPool,
        connect_args={"timeout": BUSY_SECONDS, "isolation_level": None},
        json_serializer=partial(json.dumps, allow_nan=False),
    )

    @sa.event.listens_for(engine, "connect")
    def prepare(connection: sqlite3.Connection, _: object) -> None:
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA synchronous = FULL")

    return engine


class Database:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._engine = _engine(path)
        if not path.exists() or self._revision() != REVISION:
            with FileLock(path.with_suffix(".lock")):
                self._migrate()

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[sa.Connection]:
        try:
            with self._engine.begin() as connection:
                connection.exec_driver_sql(begin)
                yield connection
        except (sa.exc.IntegrityError, sa.exc.ProgrammingError):
            raise
        except sa.exc.DatabaseError as error:
            raise StorageError(
                f"Cannot use the database {self.path} ({error.orig}); "
                "check that it is a GapMiner database, writable, and on a disk with room."
            ) from error

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """Everything read inside comes from one moment."""
        with self._transaction("BEGIN") as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """Takes the write lock at once: SQLite does not wait for a reader that turns writer."""
        with self._transaction("BEGIN IMMEDIATE") as connection:
            yield connection

    def _revision(self) -> str | None:
        with self.reading() as connection:
            if not sa.inspect(connection).has_table("alembic_version"):
                return None
            return connection.scalar(sa.text("SELECT version_num FROM alembic_version"))

    def _migrate(self) -> None:
        from alembic import command, config, script  # Slow to import, and seldom needed.

        settings = config.Config()
        folder = str(Path(__file__).with_name("migrations"))
        settings.set_main_option("script_location", folder.replace("%", "%%"))
        known = {step.revision for step in script.ScriptDirectory(folder).walk_revisions()}
        if (found := self._revision()) not in {None, *known}:
            raise GapMinerError(
                f"The database {self.path} has format {found}, from a newer GapMiner; "
                "upgrade GapMiner to open it."
            )
        with self._transaction("PRAGMA journal_mode = WAL"):
            pass
        with self.writing() as connection:
            settings.attributes["connection"] = connection
            command.upgrade(settings, "head")
