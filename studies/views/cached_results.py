"""Costly results that a job leaves in the cache for a page: maps, projections and indexes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from gapminer.compute.input_limits import CACHE_MB
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.cache import Recent, digest_of
from gapminer.studies.storage.database import StorageError

_LOADED: Recent[Any] = Recent(6)


@dataclass(frozen=True)
class CachedResults:
    """A study's results of one kind. The newest stands in until one fits the present rows."""

    snapshot: Snapshot
    kind: str

    def key(self, *arguments: object) -> str:
        header, settings = self.snapshot.header, self.snapshot.settings
        shape = (settings.columns, settings.derived, list(settings.objectives), settings.seed)
        return self._prefix + digest_of(header.data_version, shape, arguments)

    @property
    def _prefix(self) -> str:
        return f"{self.kind}-{self.snapshot.header.uid}-"

    def get(self, key: object, remember: bool = True) -> Any:
        """None for a key that is not one of these, since a browser may send any."""
        if not isinstance(key, str) or not key.startswith(self._prefix) or key == self._prefix:
            return None
        load = partial(self.snapshot.home.cache.get, key)
        return _LOADED.get(key, load) if remember else load()

    def latest(self, key: str) -> str | None:
        """`key` if its result is there, or else the key of the newest."""
        if self.get(key) is not None:
            return key
        newest = self.snapshot.home.cache.get(self._prefix)
        return newest if self.get(newest) is not None else None

    def put(self, key: str, result: Any) -> None:
        cache = self.snapshot.home.cache
        for _ in range(2):  # The folder may be deleted between the two steps.
            cache.put(key, result)
            if cache.holds(key):
                break
        else:
            raise StorageError(
                f"The cache {cache.path} did not keep the result; "
                f"make room on its disk, or raise {CACHE_MB.setting}."
            )
        cache.put(self._prefix, key)

    def make(self, key: str, work: Callable[[], Any]) -> Any:
        """The result under `key`, worked out if need be. It is the newest from now on."""
        result = self.get(key, remember=False) or work()
        self.put(key, result)
        return result
