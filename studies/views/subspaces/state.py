"""A study's map: how it is mined, and which one a page shows."""

from dataclasses import dataclass

import numpy as np

from gapminer.compute.errors import GapMinerError, counted
from gapminer.compute.lazy import cached_property
from gapminer.compute.progress import Progress
from gapminer.compute.subspaces.atlas import Effort
from gapminer.studies.explore.subspaces.mapping import ROWS, SubspaceMap, map_of, obstacle, sampled
from gapminer.studies.state.axes import axis_codes
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.views.cached_results import CachedResults
from gapminer.studies.views.subspaces.settings import Mining
from gapminer.studies.views.targets import targets

_MOST_EXPLAINED = 8


@dataclass(frozen=True)
class SubspacesState:
    """The rows in focus, in the chosen columns."""

    snapshot: Snapshot
    mining: Mining
    given_focus: Focus

    @cached_property
    def focus(self) -> Focus:
        rows = self.snapshot.measured.rows
        return (
            self.snapshot.focus(self.given_focus).within(rows).model_copy(update={"columns": None})
        )

    @property
    def options(self) -> list[str]:
        settings = self.snapshot.settings
        return [*settings.names("parameter"), *settings.names("outcome"), *settings.derived]

    @cached_property
    def columns(self) -> list[str]:
        if self.mining.columns is None:
            return self.snapshot.settings.names("parameter")
        chosen = set(self.mining.columns)
        return [name for name in self.options if name in chosen]

    @cached_property
    def positions(self) -> np.ndarray:
        return np.flatnonzero(self.focus.mask(self.snapshot.measured.rows))

    @property
    def obstacle(self) -> str:
        return obstacle(len(self.columns), len(self.positions))

    @property
    def effort(self) -> Effort:
        return Effort(self.mining.cities, self.mining.seconds, self.mining.variety)

    @property
    def cached(self) -> CachedResults:
        return CachedResults(self.snapshot, "map")

    @cached_property
    def key(self) -> str:
        return self.cached.key(self.columns, self.effort, self.focus.model_dump_json())

    def check(self) -> None:
        if self.obstacle:
            raise GapMinerError(self.obstacle)

    def mine(self, progress: Progress) -> str:
        found = self.cached.make(self.key, lambda: self._mine(progress))
        return f"Mapped {counted(len(found.dimensions), 'subspace')}."

    def _mine(self, progress: Progress) -> SubspaceMap:
        progress.step("Preparing the columns")
        measured, settings = self.snapshot.measured, self.snapshot.settings
        rng = np.random.default_rng(settings.seed)
        sample = measured.rows.iloc[self.positions[sampled(len(self.positions), ROWS, rng)]]
        for axis in measured.space.axes:  # On its own scale, such as a logarithmic one.
            if axis.is_ordered and axis.name in self.columns:
                sample[axis.name] = axis.to_unit(axis_codes(axis, sample[axis.name]))
        explained, total = targets(settings)[:_MOST_EXPLAINED], len(self.positions)
        return map_of(sample, total, self.columns, explained, self.effort, rng, progress.step)
