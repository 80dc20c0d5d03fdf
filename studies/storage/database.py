"""Connections, transactions and migration, on SQLite or PostgreSQL."""

import json
import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import lru_cache, partial
from pathlib import Path

import sqlalchemy as sa
from filelock import FileLock

from gapminer.compute.errors import GapMinerError
from gapminer.studies.deployment import needs_extra
from gapminer.studies.storage.schema import REVISION

BUSY_SECONDS = 60
_WRITE_LOCK = int.from_bytes(b"gapminer")
_NOT_PERMITTED = "42501"
_to_json = partial(json.dumps, allow_nan=False)


class StorageError(GapMinerError):
    """The data folder failed. What was being written was not stored, and nothing else changed."""


class NewerFormatError(GapMinerError):
    """The database is from a later release, and was left as it is."""


@lru_cache(maxsize=8)
def _sqlite(path: Path) -> sa.Engine:
    # Without a pool no connection outlives its transaction, so none can cross a fork.
    engine = sa.create_engine(
        sa.URL.create("sqlite", database=str(path)),
        poolclass=sa.NullPool,
        connect_args={"timeout": BUSY_SECONDS, "isolation_level": None},
        json_serializer=_to_json,
    )

    @sa.event.listens_for(engine, "connect")
    def prepare(connection: sqlite3.Connection, _: object) -> None:
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA synchronous = FULL")

    return engine


@lru_cache(maxsize=8)
def _postgresql(url: str) -> sa.Engine:
    try:
        engine = sa.create_engine(
            sa.make_url(url).set(drivername="postgresql+psycopg"),
            pool_size=4,
            max_overflow=8,
            pool_timeout=BUSY_SECONDS,
            pool_pre_ping=True,
            connect_args={"connect_timeout": 10},
            json_serializer=_to_json,
        )
    except ImportError:
        raise needs_extra("PostgreSQL") from None
    except (sa.exc.ArgumentError, ValueError):
        raise GapMinerError(
            "The database's URL is not valid; write it as postgresql://user:password@host/name."
        ) from None

    @sa.event.listens_for(engine, "connect")
    def prepare(connection: sa.engine.interfaces.DBAPIConnection, _: object) -> None:
        connection.cursor().execute(f"SET lock_timeout = '{BUSY_SECONDS}s'")
        # Or a machine that vanishes in mid-write would keep the write lock for hours.
        connection.cursor().execute("SET idle_in_transaction_session_timeout = '5min'")
        connection.commit()

    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=partial(engine.dispose, close=False))
    return engine


class Database:
    """A file is SQLite, and a URL is PostgreSQL. On both, writers take turns and readers do not."""

    def __init__(self, where: Path | str) -> None:
        self.file = where if isinstance(where, Path) else None
        self._engine = _sqlite(where) if isinstance(where, Path) else _postgresql(where)
        self.name = str(self.file or self._engine.url.set(drivername="postgresql", query={}))
        if (self.file and not self.file.exists()) or self._revision() != REVISION:
            with FileLock(self.file.with_suffix(".lock")) if self.file else nullcontext():
                self._migrate()

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[sa.Connection]:
        try:
            with self._engine.begin() as connection:
                connection.exec_driver_sql(begin)
                yield connection
        except (sa.exc.DBAPIError, sa.exc.TimeoutError) as error:
            cause = getattr(error, "orig", error)
            ours = isinstance(error, sa.exc.IntegrityError | sa.exc.ProgrammingError)
            if ours and getattr(cause, "sqlstate", "") != _NOT_PERMITTED:
                raise
            state = "a GapMiner database" if self.file else "running"
            raise StorageError(
                f"Cannot use the database {self.name} ({str(cause).splitlines()[0]}); "
                f"check that it is {state}, writable, and on a disk with room."
            ) from error

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """Everything read inside comes from one moment."""
        begin = "BEGIN" if self.file else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"
        with self._transaction(begin) as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """Takes the write lock at once, so what is read inside stays true until the end."""
        begin = "BEGIN IMMEDIATE" if self.file else f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})"
        with self._transaction(begin) as connection:
            yield connection

    @contextmanager
    def kept_open(self) -> Iterator[None]:
        """For a process that never forks.

        SQLite removes its log whenever the last connection closes. Making it again is slow, and on
        a full disk impossible, even for a reader.
        """
        with self._engine.connect() as connection:
            connection.exec_driver_sql("SELECT 1 FROM studies LIMIT 1").all()
            connection.commit()
            yield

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
            raise NewerFormatError(
                f"The database {self.name} has format {found}, from a newer GapMiner; "
                "upgrade GapMiner to open it."
            )
        if self.file:
            with self._transaction("PRAGMA journal_mode = WAL"):
                pass
        with self.writing() as connection:
            settings.attributes["connection"] = connection
            command.upgrade(settings, "head")
