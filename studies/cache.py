"""Results that can be worked out again. Deleting the folder loses nothing."""

import hashlib
import logging
import os
import sqlite3
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, Generic, TypeVar

import diskcache
import numpy as np

from gapminer.compute.errors import GapMinerError
from gapminer.compute.limits import CACHE_MB, MEGABYTE
from gapminer.studies.file_store import FileStore

T = TypeVar("T")
_log = logging.getLogger(__name__)


@cache
def code_version() -> str:
    """Changes with the code whose results are cached."""
    digest = hashlib.sha256(np.__version__.encode())
    for package in ("gapminer.compute", "gapminer.studies"):
        for path in sorted(Path(str(files(package))).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()


def digest_of(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def private_folder(path: Path) -> Path:
    """Make `path` the owner's alone, since diskcache unpickles whatever it finds there."""
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    if hasattr(os, "geteuid"):
        status = path.stat()
        if status.st_uid != os.geteuid() or status.st_mode & 0o022:
            raise GapMinerError(
                f"Other users can write to the cache {path}, so it cannot be trusted; "
                "delete that folder, which loses nothing."
            )
    return path


class Cache:
    """Connected anew for each use, so that it survives a fork or the folder's removal."""

    def __init__(self, path: Path, *, shared: bool = False) -> None:
        self.path, self.shared = path, shared  # shared between machines
        self._store: diskcache.Cache | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_store": None}

    def _open(self) -> diskcache.Cache | FileStore:
        """Setting a store up takes dozens of writes, so that is done once for each folder."""
        mark = private_folder(self.path) / "ready"
        if self.shared:
            return FileStore(self.path, CACHE_MB.value * MEGABYTE)
        if self._store is None or not mark.exists():
            self._store = diskcache.Cache(self.path, size_limit=CACHE_MB.value * MEGABYTE)
            mark.touch()
        return self._store

    def get(self, key: str, default: Any = None) -> Any:
        try:
            with self._open() as store:
                return store.get(code_version() + key, default, retry=True)
        except GapMinerError:
            raise
        except Exception as error:  # A damaged pickle can raise anything.
            _log.warning("Cannot read the cache (%s); delete %s to mend it.", error, self.path)
            return default

    def holds(self, key: str) -> bool:
        return self.get(key) is not None

    def put(self, key: str, value: object) -> None:
        try:
            with self._open() as store:
                store.set(code_version() + key, value, retry=True)
        except (OSError, sqlite3.Error) as error:
            _log.warning("Cannot write the cache (%s); delete %s to mend it.", error, self.path)


class Recent(Generic[T]):
    """The last few results, in this process's memory."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._items: OrderedDict[Hashable, T] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        with self._lock:
            if key in self._items:
                self._items.move_to_end(key)
                return self._items[key]
        value = make()
        if value is not None:
            with self._lock:
                self._items[key] = value
                while len(self._items) > self._size:
                    self._items.popitem(last=False)
        return value
