"""Imported rows, in Parquet files that never change."""

import os
import secrets
import shutil
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

import pandas as pd
import pyarrow as pa

from gapminer.studies.storage.database import StorageError

_ORPHAN_SECONDS = 86_400  # A younger file may belong to an import that is under way.


@contextmanager
def stored(folder: Path, table: pd.DataFrame) -> Iterator[str]:
    """Write `table` to disk and give its file's name. The file goes again if the block fails."""
    with _new_file(folder, "parquet", lambda file: table.to_parquet(file, index=False)) as name:
        yield name


@contextmanager
def copied(folder: Path, original: Path) -> Iterator[str]:
    """The same for a user's file as it came, which can then be read again in another way."""

    def copy(file: IO[bytes]) -> None:
        with original.open("rb") as source:
            shutil.copyfileobj(source, file)

    with _new_file(folder, "original", copy) as name:
        yield name


@contextmanager
def _new_file(folder: Path, suffix: str, fill: Callable[[IO[bytes]], object]) -> Iterator[str]:
    path = folder / f"{secrets.token_hex(8)}.{suffix}"
    try:
        write(path, fill)
        yield path.name
    except BaseException:
        with suppress(OSError):
            path.unlink(missing_ok=True)
            folder.rmdir()
        raise


def discard(folder: Path, name: str, kept: Collection[str]) -> None:
    """Remove a table that the database no longer names, and any that a crash has left."""
    for path in folder.glob("*.parquet"):
        with suppress(OSError):
            orphan = path.name not in kept and time.time() - path.stat().st_mtime > _ORPHAN_SECONDS
            if orphan or path.name == name:
                path.unlink()


def sync_folder(folder: Path) -> None:
    """So that a new name outlasts a power cut, where the file system can promise that."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def write(path: Path, fill: Callable[[IO[bytes]], object]) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as stream:
            fill(stream)
            stream.flush()
            os.fsync(stream.fileno())
        sync_folder(path.parent)
        sync_folder(path.parent.parent)
    except OSError as error:
        raise StorageError(
            f"Cannot store the table in {path.parent} ({error.strerror or error}); "
            "check that the folder is writable and its disk has room."
        ) from error


def load(path: Path) -> pd.DataFrame:
    try:
        return pd.read_parquet(path)
    except (OSError, pa.ArrowException) as error:
        raise StorageError(
            f"The study's rows in {path} are missing or damaged; restore that file from a backup."
        ) from error
