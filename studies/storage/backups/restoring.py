"""A backup as a data folder again. All of it is unpacked and checked before any is put in place."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import sqlalchemy as sa
from filelock import FileLock

from gapminer.compute.errors import GapMinerError
from gapminer.studies.storage import schema
from gapminer.studies.storage.backups import archives
from gapminer.studies.storage.backups.archives import Contents, DamageError, on_disk
from gapminer.studies.storage.database import NewerFormatError
from gapminer.studies.storage.files import sync_folder
from gapminer.studies.storage.home import DATABASE_FILE, EVALUATORS_FILE, Home


def restore(home: Home, path: Path) -> int:
    """Into a home that holds nothing yet, or does not exist. Returns the number of studies."""
    if not path.is_file():
        raise GapMinerError(f"There is no file {path}; name one that 'gapminer backup' wrote.")
    if home.exists():
        with home.database.reading() as connection:
            _require_empty(home, connection)
    with on_disk(f"restore {path}"), _undone_on_failure() as undo:
        _make_folder(home.path, undo)
        with tempfile.TemporaryDirectory(
            prefix=".restoring-", dir=home.path, ignore_cleanup_errors=True
        ) as scratch:
            contents = _unpacked(path, Path(scratch))
            if home.exists() or not _as_new_database(home, Path(scratch), contents):
                _into_database(home, Path(scratch), contents)
    return contents.counts["studies"]


@contextmanager
def _undone_on_failure() -> Iterator[ExitStack]:
    with ExitStack() as undo:
        yield undo
        undo.pop_all()


def _quietly(remove: Callable[[], None]) -> None:
    with suppress(OSError):
        remove()


def _make_folder(folder: Path, undo: ExitStack) -> None:
    if not folder.is_dir():
        _make_folder(folder.parent, undo)
        folder.mkdir(exist_ok=True)
        undo.callback(_quietly, folder.rmdir)
        sync_folder(folder.parent)


def _unpacked(path: Path, scratch: Path) -> Contents:
    try:
        with archives.opened(path, scratch) as (archive, contents):
            for name in contents.files:
                (scratch / name).parent.mkdir(parents=True, exist_ok=True)
                with archive.open(name) as packed, (scratch / name).open("wb") as file:
                    shutil.copyfileobj(packed, file)
                    file.flush()
                    os.fsync(file.fileno())
            return contents
    except NewerFormatError:
        raise NewerFormatError(
            f"{path} was made by a newer GapMiner; upgrade GapMiner to restore it."
        ) from None
    except DamageError as error:
        raise GapMinerError(
            f"{path} is damaged, or was not made by 'gapminer backup' ({error}); use another copy."
        ) from None


def _as_new_database(home: Home, scratch: Path, contents: Contents) -> bool:
    """It appears whole, by a rename. False if another process has made one meanwhile."""
    ready, final = scratch / "ready.db", home.path / DATABASE_FILE
    archives.copy_into_file(contents.database, ready)
    lock = final.with_suffix(".lock")  # `Database` holds it to create the file.
    with _undone_on_failure() as tidy:
        tidy.callback(_quietly, lock.unlink)
        with FileLock(lock), _undone_on_failure() as undo:
            if final.exists():
                return False
            _move_files(home, scratch, contents, undo)
            for suffix in ("-wal", "-shm"):  # Of a lost database, whose pages would be replayed.
                Path(f"{final}{suffix}").unlink(missing_ok=True)
            ready.replace(final)
            undo.callback(_quietly, final.unlink)
            sync_folder(home.path)
    return True


def _into_database(home: Home, scratch: Path, contents: Contents) -> None:
    with (
        _undone_on_failure() as undo,
        contents.database.reading() as source,
        home.database.writing() as target,
    ):
        _require_empty(home, target)
        archives.copy_rows(source, target)
        _move_files(home, scratch, contents, undo)


def _move_files(home: Home, scratch: Path, contents: Contents, undo: ExitStack) -> None:
    """A file may be there already, when a folder moves from SQLite to PostgreSQL."""
    for name in contents.files:
        final = home.path / name
        if not final.exists():
            _make_folder(final.parent, undo)
            undo.callback(_quietly, final.unlink)
        elif name == EVALUATORS_FILE:
            continue
        (scratch / name).replace(final)
        sync_folder(final.parent)


def _require_empty(home: Home, connection: sa.Connection) -> None:
    if any(connection.execute(t.select().limit(1)).first() for t in (schema.studies, schema.users)):
        raise GapMinerError(
            f"The database {home.database.name} already has studies or users, and a restore "
            "overwrites nothing; name a new data folder with --home, or an empty database."
        )
