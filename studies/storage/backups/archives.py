"""What a backup holds, and the checks that it is whole."""

import re
import sqlite3
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

import sqlalchemy as sa

from gapminer.studies.storage import schema
from gapminer.studies.storage.database import Database, StorageError
from gapminer.studies.storage.home import DATABASE_FILE, EVALUATORS_FILE

UNSAVED_FILE = re.compile(r"unsaved/[0-9a-f]{32}\.json")
_STORED_FILE = re.compile(r"tables/\w+/\w+\.\w+", re.ASCII)
_CHUNK_ROWS = 500
_FIRST_NAME_AT = 30  # bytes into a zip file


class DamageError(Exception):
    """The archive is not a whole backup."""


@dataclass(frozen=True)
class Contents:
    database: Database
    files: list[str]  # the others, by their paths in a data folder
    counts: dict[str, int]  # of the rows of each table


@contextmanager
def on_disk(doing: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StorageError(
            f"Cannot {doing} ({error.strerror}: {error.filename or 'no file named'}); "
            "check that path, and that the disk has room."
        ) from error


def copy_rows(source: sa.Connection, target: sa.Connection) -> dict[str, int]:
    """Returns how many were read from each table."""
    counts = dict.fromkeys(schema.metadata.tables, 0)
    for table in schema.metadata.sorted_tables:
        query = table.select()
        if table is schema.studies:
            query = query.where(schema.SHOWN)
        elif "study" in table.c:
            unseen = sa.select(schema.studies.c.uid).where(~schema.SHOWN)
            query = query.where(table.c.study.is_(None) | table.c.study.not_in(unseen))
        if table is schema.tokens:
            query = query.where(table.c.kind != "session")
        rows = source.execute(query, execution_options={"yield_per": _CHUNK_ROWS})
        for chunk in rows.mappings().partitions():
            target.execute(table.insert(), [dict(row) for row in chunk])
            counts[table.name] += len(chunk)
    return counts


def copy_into_file(source: Database, path: Path) -> dict[str, int]:
    """One moment of `source`, in a new SQLite file that needs no log beside it."""
    copy = Database(path)
    with source.reading() as origin, copy.writing() as target:
        counts = copy_rows(origin, target)
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    return counts


def named_files(database: Database) -> dict[str, int | None]:
    """Each with its number of rows, or None for a user's file as it came."""
    imports, found = schema.imports, dict[str, int | None]()
    query = sa.select(imports.c.study, imports.c.file, imports.c.rows, imports.c.details)
    with database.reading() as connection:
        for study, file, rows, details in connection.execute(query):
            found[f"tables/{study}/{file}"] = rows
            if original := details.get("original"):
                found[f"tables/{study}/{original}"] = None
        named = sa.select(schema.studies.c.uid, schema.studies.c.settings)
        for study, settings in connection.execute(named):
            known = (*settings.get("descriptors", {}).values(), *settings.get("learn_from", ()))
            for entry in filter(None, (settings.get("candidates"), *known)):
                found[f"tables/{study}/{entry['file']}"] = entry["rows"]
    return found


@contextmanager
def opened(path: Path, scratch: Path) -> Iterator[tuple[zipfile.ZipFile, Contents]]:
    """The database is unpacked into `scratch`. A file's checksum is tested as it is read."""
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive, _contents(archive, scratch)
    # RuntimeError is zipfile's answer to a password, or to a compression that it does not know.
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeDecodeError) as error:
        raise DamageError(str(error) or "it is cut short") from None


def _contents(archive: zipfile.ZipFile, scratch: Path) -> Contents:
    members = set(archive.namelist())
    if DATABASE_FILE not in members:
        raise DamageError("it has no database")
    file = Path(archive.extract(DATABASE_FILE, scratch))
    _check_database(file)
    database = Database(file)
    files = list(named_files(database))
    for name in files:
        if name not in members or not _STORED_FILE.fullmatch(name):
            raise DamageError(f"it lacks {name}")
    files += [*sorted(filter(UNSAVED_FILE.fullmatch, members)), *(members & {EVALUATORS_FILE})]
    with database.reading() as connection:
        counts = {
            name: connection.scalar(sa.select(sa.func.count()).select_from(table)) or 0
            for name, table in schema.metadata.tables.items()
        }
    return Contents(database, files, counts)


def _check_database(file: Path) -> None:
    """Before `Database`, which would take an empty file for a new database."""
    try:
        with closing(sqlite3.connect(file)) as connection:
            sound = (
                connection.execute("SELECT * FROM alembic_version").fetchone()
                and connection.execute("PRAGMA integrity_check(1)").fetchone() == ("ok",)
                and not connection.execute("PRAGMA foreign_key_check").fetchone()
            )
    except sqlite3.DatabaseError:
        sound = False
    if not sound:
        raise DamageError("its database fails SQLite's checks")


def may_be_replaced(path: Path) -> bool:
    """Whether the file is a backup, what is left of one, or empty."""
    try:
        with zipfile.ZipFile(path) as archive:
            return DATABASE_FILE in archive.namelist()
    except zipfile.BadZipFile:
        with path.open("rb") as file:
            start = file.read(_FIRST_NAME_AT + len(DATABASE_FILE))
        begins_as_one = start[_FIRST_NAME_AT:] == DATABASE_FILE.encode()
        return not start or begins_as_one or path.suffix.lower() == ".zip"
