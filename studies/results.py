"""Costly results that a job leaves in the cache for a page: maps, projections and indexes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from gapminer.studies.cache import Recent, digest_of
from gapminer.studies.snapshot import Snapshot

_LOADED: Recent[Any] = Recent(6)


@dataclass(frozen=True)
class Shelf:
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

    def get(self, key: object) -> Any:
        """None for a key that is not this shelf's, since a browser may send any."""
        if not isinstance(key, str) or not key.startswith(self._prefix) or key == self._prefix:
            return None
        return _LOADED.get(key, lambda: self.snapshot.home.cache.get(key))

    def latest(self, key: str) -> str | None:
        """`key` if its result is there, or else the key of the newest."""
        if self.get(key) is not None:
            return key
        newest = self.snapshot.home.cache.get(self._prefix)
        return newest if self.get(newest) is not None else None

    def make(self, key: str, work: Callable[[], Any]) -> Any:
        cache = self.snapshot.home.cache
        if (result := cache.get(key)) is None:
            cache.put(key, result := work())
        cache.put(self._prefix, key)
        return result
