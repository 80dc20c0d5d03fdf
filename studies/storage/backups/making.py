"""A data folder as one zip file.

The file always holds a SQLite database, whichever kind it was made from, so a backup and a restore
also move studies between SQLite and PostgreSQL.
"""

import os
import re
import tempfile
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import IO

import pyarrow as pa
import pyarrow.parquet as pq

from gapminer.compute.errors import GapMinerError
from gapminer.studies.storage.backups import archives
from gapminer.studies.storage.backups.archives import DamageError, on_disk
from gapminer.studies.storage.database import Database, StorageError
from gapminer.studies.storage.files import sync_folder
from gapminer.studies.storage.home import DATABASE_FILE, EVALUATORS_FILE, Home

_ATTEMPTS = 5
_IN_USE = re.compile(
    r"gapminer\.(db(-\w+)?|lock|toml)|evaluators\.toml|secret\.(key|lock)"
    r"|tables|unsaved|cache|indexes|followers",
    re.IGNORECASE,
)


class _GoneError(Exception):
    """A file that the database named at its moment is not there."""


def back_up(home: Home, path: Path) -> int:
    """The studies as they stood at one moment, whoever is writing. Returns how many there are."""
    home = Home.existing(home, "study to back up")
    with on_disk(f"write the backup {path}"):
        _check_target(home, path)
        with tempfile.TemporaryDirectory(prefix=".gapminer-", dir=path.parent) as scratch:
            draft = Path(scratch, "backup.zip")
            counts = _pack_one_moment(home, draft)
            if not (counts["studies"] or counts["users"]) and _has_content(path):
                raise GapMinerError(
                    f"The database {home.database.name} has no studies or users, so {path} was "
                    "left as it is; name the right data folder with --home, or a new file."
                )
            _check(draft, counts, path)
            draft.replace(path)
            sync_folder(path.parent)
    return counts["studies"]


def _has_content(path: Path) -> bool:
    return path.exists() and path.stat().st_size > 0


def _check_target(home: Home, path: Path) -> None:
    if path.is_dir():
        raise GapMinerError(f"{path} is a folder; name a file, such as {path / 'backup.zip'}.")
    if not path.parent.is_dir():
        raise GapMinerError(f"There is no folder {path.parent} for the backup; make it first.")
    for place in (path.parent.resolve() / path.name, Path(os.path.realpath(path))):
        if home.path in place.parents and _IN_USE.fullmatch(place.relative_to(home.path).parts[0]):
            raise GapMinerError(
                f"{path} is a place that GapMiner itself uses; name a file outside {home.path}."
            )
    if path.exists() and not (path.is_file() and archives.may_be_replaced(path)):
        raise GapMinerError(
            f"{path} is not a backup, so it was left as it is; name another file, or delete it."
        )


def _pack_one_moment(home: Home, draft: Path) -> dict[str, int]:
    """Reading a file again deletes its old rows, perhaps just after the moment that was taken."""
    gone = set()
    for _ in range(_ATTEMPTS):
        try:
            with tempfile.TemporaryDirectory(dir=draft.parent) as scratch:
                return _pack(home, draft, Path(scratch, DATABASE_FILE))
        except _GoneError as error:
            if (file := str(error)) in gone:  # A later moment still names it.
                raise StorageError(
                    f"A study's file {file} is missing, so no backup was written; "
                    "check --home, or take that file from an earlier backup."
                ) from None
            gone.add(file)
    raise StorageError(
        "Files were read again all the while, so no backup was written; try again in a moment."
    )


def _pack(home: Home, draft: Path, copy: Path) -> dict[str, int]:
    # First, or a result that is recorded just now would be in neither the files nor the database.
    unsaved = _unsaved(home)
    counts = archives.copy_into_file(home.database, copy)
    draft.touch(mode=0o600)  # It holds the hashes of passwords.
    with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.write(copy, DATABASE_FILE)
        for name, content in unsaved.items():
            archive.writestr(name, content)
        with suppress(FileNotFoundError):
            archive.write(home.path / EVALUATORS_FILE, EVALUATORS_FILE)
        for name, rows in archives.named_files(Database(copy)).items():
            try:
                with (home.path / name).open("rb") as file:
                    _check_rows(file, rows)
                archive.write(home.path / name, name, compresslevel=1)
            except FileNotFoundError:
                raise _GoneError(home.path / name) from None
    with draft.open("r+b") as written:
        os.fsync(written.fileno())
    return counts


def _unsaved(home: Home) -> dict[str, bytes]:
    found = {}
    with suppress(FileNotFoundError):
        for path in home.unsaved.iterdir():
            if archives.UNSAVED_FILE.fullmatch(name := path.relative_to(home.path).as_posix()):
                with suppress(FileNotFoundError):  # It has just been recorded.
                    found[name] = path.read_bytes()
    return found


def _check_rows(file: IO[bytes], rows: int | None) -> None:
    """Rows that have rotted on disk must not replace their last good copy."""
    if rows is None:
        return
    with suppress(pa.ArrowException, OSError, ValueError):
        if sum(batch.num_rows for batch in pq.ParquetFile(file).iter_batches()) == rows:
            return
    raise StorageError(
        f"A study's rows in {file.name} are damaged, so no backup was written; "
        "take that file from an earlier backup."
    )


def _check(draft: Path, counts: dict[str, int], path: Path) -> None:
    try:
        with archives.opened(draft, draft.parent) as (archive, contents):
            if name := archive.testzip():
                raise DamageError(f"{name} is damaged")
            if contents.counts != counts:
                raise DamageError("its database lacks rows")
    except DamageError as error:
        raise StorageError(
            f"The new backup failed its check ({error}), so {path} was left as it is; "
            "check that disk, and try again."
        ) from None
