"""A data folder as one zip file, and back.

The file always holds a SQLite database, whichever kind it was made from, so a backup and a restore
also move studies between SQLite and PostgreSQL.
"""

import os
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import sqlalchemy as sa

from gapminer.compute.errors import GapMinerError
from gapminer.studies.evaluators.registry import FILE_NAME as EVALUATORS_FILE
from gapminer.studies.home import DATABASE_FILE, Home
from gapminer.studies.storage import files, schema
from gapminer.studies.storage.database import Database, NewerFormatError, StorageError
from gapminer.studies.team.tokens import SESSION

_CHUNK_ROWS = 500
_STORED_FILE = re.compile(r"tables/\w+/\w+\.\w+", re.ASCII)


def _copy(source: sa.Connection, target: sa.Connection) -> int:
    """Returns the number of studies."""
    for table in schema.metadata.sorted_tables:
        query = table.select()
        if table is schema.tokens:
            query = query.where(table.c.kind != SESSION)
        rows = source.execute(query, execution_options={"yield_per": _CHUNK_ROWS})
        for chunk in rows.mappings().partitions():
            target.execute(table.insert(), [dict(row) for row in chunk])
    return len(target.execute(sa.select(schema.studies.c.uid)).all())


def _named_files(connection: sa.Connection) -> Iterator[str]:
    imports = schema.imports
    query = sa.select(imports.c.study, imports.c.file, imports.c.details)
    for study, file, details in connection.execute(query).all():
        yield from (f"tables/{study}/{name}" for name in (file, details.get("original")) if name)


@contextmanager
def _on_disk(doing: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StorageError(
            f"Cannot {doing} ({error.strerror}: {error.filename or 'no file named'}); "
            "check that path, and that the disk has room."
        ) from error


def back_up(home: Home, path: Path) -> int:
    """The studies as they stood at one moment, whoever is writing. Returns how many there are."""
    with (
        _on_disk(f"write the backup {path}"),
        tempfile.TemporaryDirectory(prefix=".gapminer-", dir=path.parent) as scratch,
    ):
        copy, draft = Path(scratch, DATABASE_FILE), Path(scratch, "backup.zip")
        with home.database.reading() as source, Database(copy).writing() as target:
            count, names = _copy(source, target), list(_named_files(target))
        draft.touch(mode=0o600)  # It holds the hashes of passwords.
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            archive.write(copy, DATABASE_FILE)
            # Files that the database has named are never changed or removed.
            for name in names + [EVALUATORS_FILE] * (home.path / EVALUATORS_FILE).exists():
                archive.write(home.path / name, name, compresslevel=1)
        with draft.open("r+b") as written:
            os.fsync(written.fileno())
        draft.replace(path)
    return count


def restore(home: Home, path: Path) -> int:
    """Into a home that holds nothing yet. Returns the number of studies."""
    with (
        _on_disk(f"restore {path}"),
        tempfile.TemporaryDirectory(prefix=".restoring-", dir=home.path) as scratch,
    ):
        with home.database.reading() as connection:
            _require_empty(home, connection)
        try:
            with zipfile.ZipFile(path) as archive:
                saved = Database(Path(archive.extract(DATABASE_FILE, scratch)))
                _unpack(home, archive, saved)
        except NewerFormatError:
            raise NewerFormatError(
                f"{path} was made by a newer GapMiner; upgrade GapMiner to restore it."
            ) from None
        except (zipfile.BadZipFile, KeyError, zlib.error, EOFError):
            raise GapMinerError(
                f"{path} is damaged, or was not made by 'gapminer backup'; use another copy."
            ) from None
        with saved.reading() as source, home.database.writing() as target:
            _require_empty(home, target)
            return _copy(source, target)


def _unpack(home: Home, archive: zipfile.ZipFile, saved: Database) -> None:
    with saved.reading() as connection:
        names = list(_named_files(connection))
    if not all(map(_STORED_FILE.fullmatch, names)):
        raise zipfile.BadZipFile
    if EVALUATORS_FILE in archive.namelist() and not (home.path / EVALUATORS_FILE).exists():
        names.append(EVALUATORS_FILE)
    for name in names:
        (home.path / name).unlink(missing_ok=True)  # From a restore that was interrupted.
        with archive.open(name) as packed:
            files.write(home.path / name, partial(shutil.copyfileobj, packed))


def _require_empty(home: Home, connection: sa.Connection) -> None:
    if any(connection.execute(t.select().limit(1)).first() for t in (schema.studies, schema.users)):
        raise GapMinerError(
            f"The database {home.database.name} already has studies or users, and a restore "
            "overwrites nothing; name a new data folder with --home, or an empty database."
        )
