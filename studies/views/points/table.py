"""A study's rows as points, in the parameters that the focus chooses."""

from dataclasses import dataclass

import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.lazy import cached_property
from gapminer.studies.explore.encoding import Encoding
from gapminer.studies.state.cells import frame_of
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.settings import Column
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.cache import digest_of
from gapminer.studies.views.cached_results import CachedResults


@dataclass(frozen=True)
class PointTable:
    snapshot: Snapshot
    focus: Focus

    @property
    def rows(self) -> pd.DataFrame:
        return self.snapshot.measured.rows

    @cached_property
    def names(self) -> list[str]:
        parameters = self.snapshot.settings.names("parameter")
        chosen = set(self.focus.columns or ())
        return [name for name in parameters if name in chosen] or parameters

    @cached_property
    def _columns(self) -> list[Column]:
        names = set(self.names)
        return [column for column in self.snapshot.settings.columns if column.name in names]

    @property
    def obstacle(self) -> str:
        if not self.names:
            return "No column is a parameter; choose some on the Data page."
        if not len(self.rows):
            return "Nothing has been measured yet; run some trials from Discover."
        return ""

    @cached_property
    def encoding(self) -> Encoding:
        return Encoding.within(self.snapshot.measured.space, self.names)

    def cached(self, kind: str) -> CachedResults:
        """An older result on it can still place today's rows, since its columns are the same."""
        shape = digest_of([(each.name, each.type, each.kind) for each in self._columns])
        return CachedResults(self.snapshot, f"{kind}-{shape[:12]}")

    def proposals(self, encoding: Encoding) -> tuple[list[int], Array]:
        """The trials that await a result, and their points."""
        trials = self.snapshot.pending
        ids = [trial.id for trial in trials]
        return ids, encoding.encode(frame_of([trial.cells for trial in trials], self._columns, ids))
