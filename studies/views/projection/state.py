"""A study's projection: training it, what a page draws of it, and checking it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerError, counted
from gapminer.compute.lazy import cached_property
from gapminer.compute.mds import aligned
from gapminer.compute.progress import Progress
from gapminer.compute.projection import quality
from gapminer.compute.projection.methods import METHODS, Sample
from gapminer.studies.explore.projection import SCORED_ROWS, Plan, Projection, fitted
from gapminer.studies.storage.cache import Recent
from gapminer.studies.views.points.table import PointTable
from gapminer.studies.views.projection.settings import ProjectionView

DRAWN_ROWS = 20_000
MOST_WEIGHTED = 100  # dimensions; the browser gets every value of the rows that it draws
_DRAWN_VALUES, _WEIGHTED_VALUES = 16_000_000, 1_000_000
_PLAIN: Recent[Projection] = Recent(3)
_POINTS: Recent[Array] = Recent(3)


@dataclass(frozen=True)
class Check:
    """The real method on some rows, beside the network on the same."""

    value: int
    ids: Array
    xy: Array
    scores: Array  # (2, 2): trustworthiness and continuity of the network, then of the method


@dataclass(frozen=True)
class ProjectionState:
    table: PointTable
    view: ProjectionView

    @property
    def wanted_key(self) -> str:
        return self.table.cached(self.view.method).key(self.view.plan)

    @cached_property
    def trained_key(self) -> str | None:
        return self.table.cached(self.view.method).latest(self.wanted_key)

    @cached_property
    def key(self) -> str:
        """Of what is drawn: PCA stands in for a method that has not been trained."""
        return self.table.cached("drawn").key(self.trained_key)

    @cached_property
    def projection(self) -> Projection:
        if self.trained_key:
            found: Projection = self.table.cached(self.view.method).get(self.trained_key)
            return found
        return _PLAIN.get(self.key, lambda: self._fit(Plan("pca"), Progress()))

    def _fit(self, plan: Plan, progress: Progress) -> Projection:
        table = self.table
        return fitted(table.rows, table.encoding, plan, table.snapshot.settings.seed, progress.step)

    @property
    def is_weighted(self) -> bool:
        return not self.trained_key and self.projection.encoding.width <= MOST_WEIGHTED

    @cached_property
    def drawn(self) -> Array:
        """Positions in random order, so that the first few are a sample too."""
        most = min(
            DRAWN_ROWS,
            (_WEIGHTED_VALUES if self.is_weighted else _DRAWN_VALUES)
            // self.projection.encoding.width,
        )
        count = len(self.table.rows)
        if count > 10 * DRAWN_ROWS:
            return np.random.default_rng(1).choice(count, DRAWN_ROWS, replace=False)[:most]
        return np.random.default_rng(1).permutation(count)[:most]

    @property
    def points(self) -> Array:
        encoding, rows = self.projection.encoding, self.table.rows
        return _POINTS.get(self.key, lambda: encoding.encode(rows, self.drawn))

    @property
    def setting(self) -> Any:
        """Where the sliders are."""
        if self.trained_key:
            return float(
                np.clip(self.view.value, self.projection.values[0], self.projection.values[-1])
            )
        weights = self.view.weights if self.is_weighted else ()
        return {name: weight for name, weight in weights if name in self.table.names}

    def faults(self, every: bool) -> Array:
        """(rows, 2) among the first rows drawn, for those or for `every` one."""
        points = self.points if every else self.points[:SCORED_ROWS]
        return quality.faults(points, [self.projection.place(points, self.setting)], SCORED_ROWS)[0]

    def check_training(self) -> None:
        if self.table.obstacle or self.view.method == "pca":
            raise GapMinerError(self.table.obstacle or "PCA needs no training; choose a method.")
        self.view.plan.rows_of(len(self.table.rows))

    def train(self, progress: Progress) -> str:
        self.check_training()
        cached, plan = self.table.cached(self.view.method), self.view.plan
        found = cached.make(self.wanted_key, lambda: self._fit(plan, progress))
        return f"Trained {METHODS[found.method].title} on {counted(len(found.rows), 'row')}."

    @property
    def _check_key(self) -> str:
        if not self.trained_key:
            raise GapMinerError("There is no network to check; press Train first.")
        return self.table.cached("check").key(self.trained_key, round(self.setting))

    def checked(self) -> Check | None:
        found: Check | None = self.table.cached("check").get(self._check_key)
        return found

    def check(self, progress: Progress) -> str:
        found = self.table.cached("check").make(self._check_key, lambda: self._check(progress))
        method = METHODS[self.view.method]
        return f"Ran {method.title} with {method.setting} {found.value}."

    def _check(self, progress: Progress) -> Check:
        """On as many rows as in training, so that a count of neighbours means the same."""
        seen = np.isin(self.drawn, self.projection.rows)  # Those would flatter the network.
        chosen = np.argsort(seen, kind="stable")[: len(self.projection.rows)]
        method, points = METHODS[self.view.method], self.points[chosen]
        value = min(round(self.setting), len(points) - 1)
        Plan(self.view.method).rows_of(len(points))
        progress.step(f"Running {method.title} on {counted(len(points), 'row')}")
        ours = self.projection.place(points, round(self.setting))
        real = aligned(method.run(Sample(points, 0), value, None), ours)
        progress.step("Measuring both")
        ids = self.table.rows.index[self.drawn[chosen]].to_numpy()
        return Check(value, ids, real, quality.scores(points, [ours, real]))
