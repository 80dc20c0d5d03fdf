"""Folders that may be deleted at any moment, and are then made again."""

import os
import secrets
import shutil
import sqlite3
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import diskcache

from gapminer.compute.errors import GapMinerError

T = TypeVar("T")
FAULTS = (OSError, sqlite3.Error, diskcache.Timeout)
_PAUSES = (0.0, 0.01, 0.03, 0.1, 0.3)  # seconds, for others to let go of files that were deleted
_BUSY_SECONDS = 5
# SQLite maps its write-ahead log's index into memory. If the database is deleted before that
# index, the next process truncates it, and those that have it mapped die of a bus error.
# Nothing is flushed either, as a damaged database is simply made again.
_UNMAPPED = {"sqlite_journal_mode": "memory", "sqlite_mmap_size": 0, "sqlite_synchronous": 0}
_DAMAGED = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def private_folder(path: Path) -> Path:
    """Make `path` the owner's alone, since diskcache unpickles whatever it finds there."""
    path.mkdir(mode=0o700, exist_ok=True)
    if hasattr(os, "geteuid"):
        status = path.stat()
        if status.st_uid != os.geteuid() or status.st_mode & 0o022:
            raise GapMinerError(
                f"Other users can write to the cache {path}, so it cannot be trusted; "
                "delete that folder, which loses nothing."
            )
    return path


def keep_temporary_folder() -> None:
    """Python chooses it once, and a cleaner may remove it under a process that runs for months."""
    with suppress(OSError):
        if not (folder := Path(tempfile.gettempdir())).is_dir():
            tempfile.tempdir = None  # If it cannot be made again, another is chosen.
            folder.mkdir(mode=0o700, parents=True)


class _FlatDisk(diskcache.Disk):
    """It makes no folder: diskcache would make a deleted one again, perhaps for others to write."""

    def filename(self, key: Any = None, value: Any = None) -> tuple[str, Path]:
        name = f"{secrets.token_hex(16)}.val"
        return name, Path(self._directory, name)

    def _write(self, path: Path, chunks: Any, mode: str, encoding: str | None = None) -> int:
        with path.open(mode, encoding=encoding) as file:
            return sum(map(file.write, chunks))


class DisposableStore:
    """A diskcache that is connected anew for each use, so it survives a fork or its removal."""

    def __init__(self, path: Path, **settings: Any) -> None:
        self.path, self._settings = path, _UNMAPPED | settings
        # Threads that share a diskcache rely on locking one file, and may now have two.
        self._thread = threading.local()

    def __getstate__(self) -> dict[str, Any]:
        return {"path": self.path, "_settings": self._settings}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _thread=threading.local())

    def _open(self) -> diskcache.Cache:
        """Setting a store up takes dozens of writes, so a thread does that once for each folder."""
        mark, store = private_folder(self.path) / "ready", getattr(self._thread, "store", None)
        if store is None or not mark.exists():
            store = diskcache.Cache(self.path, _BUSY_SECONDS, _FlatDisk, **self._settings)
            store.close()
            self._thread.store = store
            mark.touch()
        return store

    def use(self, call: Callable[[diskcache.Cache], T]) -> T:
        """`call` may be repeated: a deletion takes a while, and can be met in any state.

        It must not pass diskcache's `retry`, which would spin for ever on a deleted database.
        """
        for pause in _PAUSES:
            try:
                return self._once(call)
            except FAULTS as error:
                self._thread.store = None
                if getattr(error, "sqlite_errorcode", 0) & 0xFF in _DAMAGED:
                    shutil.rmtree(self.path, ignore_errors=True)
            time.sleep(pause)
        return self._once(call)

    def _once(self, call: Callable[[diskcache.Cache], T]) -> T:
        with self._open() as store:
            return call(store)
