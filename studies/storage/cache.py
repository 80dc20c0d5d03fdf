"""Results that can be worked out again. Deleting the folder loses nothing."""

import hashlib
import logging
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, Generic, TypeVar

import diskcache
import numpy as np

from gapminer.compute.errors import GapMinerError
from gapminer.compute.input_limits import CACHE_MB, MEGABYTE
from gapminer.studies.storage.disposable import FAULTS, DisposableStore, private_folder
from gapminer.studies.storage.file_store import FileStore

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


class Cache:
    def __init__(self, path: Path, *, shared: bool = False) -> None:
        self.path, self.shared = path, shared  # shared between machines
        self._local = DisposableStore(path, size_limit=CACHE_MB.value * MEGABYTE)

    def _use(self, call: Callable[[diskcache.Cache | FileStore], T]) -> T:
        if not self.shared:
            return self._local.use(call)
        store = FileStore(self.path, CACHE_MB.value * MEGABYTE)
        with suppress(FileNotFoundError):  # The folder was deleted in mid-use.
            private_folder(self.path)
            return call(store)
        private_folder(self.path)
        return call(store)

    def get(self, key: str, default: Any = None) -> Any:
        try:
            return self._use(lambda store: store.get(code_version() + key, default))
        except GapMinerError:
            raise
        except Exception as error:  # A damaged pickle can raise anything.
            _log.warning("Cannot read the cache (%s); delete %s to mend it.", error, self.path)
            return default

    def holds(self, key: str) -> bool:
        return self.get(key) is not None

    def put(self, key: str, value: object) -> None:
        try:
            self._use(lambda store: store.set(code_version() + key, value))
        except FAULTS as error:
            _log.warning("Cannot write the cache (%r); delete %s to mend it.", error, self.path)

    def forget(self, uid: str) -> None:
        """Drop a study's entries, whose keys have its uid between dashes."""

        def drop(store: diskcache.Cache | FileStore) -> None:
            if isinstance(store, FileStore):
                store.forget(uid)
            else:
                for key in [key for key in store if f"-{uid}-" in key]:
                    store.delete(key)

        try:
            if self.path.exists():
                self._use(drop)
        except (*FAULTS, GapMinerError) as error:
            _log.warning("Cannot clear the cache (%r); delete %s to mend it.", error, self.path)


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
