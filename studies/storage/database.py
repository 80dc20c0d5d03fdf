"""Connections, transactions and migration, on SQLite or PostgreSQL."""

import json
import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import lru_cache, partial
from pathlib import Path

import sqlalchemy as sa
from filelock import FileLock

from gapminer.compute.errors import GapMinerError
from gapminer.studies.storage.deployment import needs_extra
from gapminer.studies.storage.schema import REVISION

BUSY_SECONDS = 60
_ENCODER = json.JSONEncoder(allow_nan=False)
_WRITE_LOCK = int.from_bytes(b"gapminer")
_NOT_PERMITTED, _LOCK_NOT_AVAILABLE = "42501", "55P03"


class StorageError(GapMinerError):
    """The data folder failed. What was being written was not stored, and nothing else changed."""


class BusyError(StorageError):
    """Another writer kept the database for too long."""


class StaleError(Exception):
    """What a change was worked out from has changed meanwhile, so it must be worked out again."""


class Json(str):
    """The value of a JSON column, written out before its transaction opened."""

    @classmethod
    def of(cls, value: object) -> "Json":
        return value if isinstance(value, Json) else cls(_ENCODER.encode(value))


def _to_json(value: object) -> str:
    return str(Json.of(value))


def _is_busy(error: Exception) -> bool:
    cause = getattr(error, "orig", None)
    return (
        isinstance(error, sa.exc.TimeoutError)
        or getattr(cause, "sqlstate", "") == _LOCK_NOT_AVAILABLE
        or getattr(cause, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY
    )


def _lock_sqlite(connection: sa.Connection, seconds: float) -> None:
    """SQLite's own waiting soon sleeps for 100 ms at a time, and would miss every short gap."""
    began = time.monotonic()
    connection.exec_driver_sql("PRAGMA busy_timeout = 0")
    while True:
        try:
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            break
        except sa.exc.OperationalError as error:
            if not _is_busy(error) or (waited := time.monotonic() - began) >= seconds:
                raise
        time.sleep(min(0.001 + waited / 50, 0.02))
    connection.exec_driver_sql(f"PRAGMA busy_timeout = {BUSY_SECONDS * 1000:.0f}")


def _lock_postgresql(connection: sa.Connection, seconds: float) -> None:
    if seconds != BUSY_SECONDS:
        connection.exec_driver_sql(f"SET LOCAL lock_timeout = {seconds * 1000:.0f}")
    connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})")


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
    def _transaction(self) -> Iterator[sa.Connection]:
        try:
            with self._engine.begin() as connection:
                yield connection
        except (sa.exc.DBAPIError, sa.exc.TimeoutError) as error:
            if _is_busy(error):
                raise BusyError(
                    f"The database {self.name} is busy, because another program has been writing "
                    "to it for a long time; let that finish or stop it, and try again."
                ) from error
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
        with self._transaction() as connection:
            connection.exec_driver_sql(begin)
            yield connection

    @contextmanager
    def writing(self, wait: float | None = None) -> Iterator[sa.Connection]:
        """Takes the write lock at once, so what is read inside stays true until the end.

        All studies share that lock, so whatever can be worked out beforehand must be.
        """
        lock = _lock_sqlite if self.file else _lock_postgresql
        with self._transaction() as connection:
            lock(connection, BUSY_SECONDS if wait is None else wait)
            yield connection

    @contextmanager
    def kept_open(self) -> Iterator[None]:
        """For work that does not fork.

        SQLite removes its log whenever the last connection closes. Making it again is slow, and on
        a full disk impossible, even for a reader.
        """
        with self._transaction() if self.file else nullcontext() as connection:
            if connection is not None:  # With no BEGIN, so it holds no lock.
                connection.exec_driver_sql("SELECT 1 FROM studies LIMIT 1").all()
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
            with self._transaction() as connection:
                connection.exec_driver_sql("PRAGMA journal_mode = WAL")
        with self.writing() as connection:
            settings.attributes["connection"] = connection
            command.upgrade(settings, "head")
