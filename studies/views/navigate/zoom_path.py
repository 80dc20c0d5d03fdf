"""The view of the Navigate page, replayed from the path in its address."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.gaps.measure import nearest, usual_spacing
from gapminer.compute.lazy import cached_property
from gapminer.compute.navigation.views import Moves, View
from gapminer.studies.explore.contrast import contrast
from gapminer.studies.state.cells import finite_numbers, plain, type_of
from gapminer.studies.state.numerals import shown
from gapminer.studies.storage.cache import Recent
from gapminer.studies.views.navigate.indexing import Indexed
from gapminer.studies.views.navigate.settings import NavigateView, Step
from gapminer.studies.views.points.table import PointTable

_NAMED = 6
_LEAST_SHIFT = 0.25  # deviations
_NEARBY = 2  # times the usual spacing, for a proposal to belong to a view
_MOVES: Recent[Moves] = Recent(4)
_VIEWS: Recent[View] = Recent(300)


@dataclass(frozen=True)
class Difference:
    name: str
    shift: float
    text: str


@dataclass(frozen=True)
class ZoomPath:
    table: PointTable
    indexed: Indexed
    settings: NavigateView

    @cached_property
    def moves(self) -> Moves:
        index, visible = self.indexed.index, self.settings.visible
        return _MOVES.get((self.indexed.key, visible), lambda: Moves(index, visible))

    def _take(self, before: View, step: Step, depth: int) -> View:
        move, x, y, fresh = step
        view, rng = self.moves.overview, np.random.default_rng(depth)
        if move == "in":
            view = self.moves.zoom_in(before, np.array([x, y]), rng)
        elif move == "out":
            view = self.moves.zoom_out(before, rng)
        return self.moves.resample(view, np.random.default_rng([depth, fresh])) if fresh else view

    @cached_property
    def stops(self) -> list[tuple[Step, View]]:
        """Without the moves that led nowhere, or that came before a return to the overview."""
        stops: list[tuple[Step, View]] = [(("start", 0, 0, 0), self.moves.overview)]
        for step in self.settings.path:
            before = stops[-1][1]
            key = (self.indexed.key, self.settings.visible, *(each for each, _ in stops), step)
            view = _VIEWS.get(key, partial(self._take, before, step, len(stops)))
            if view.share == 1 and step[0] != "in":
                stops = [(("start", 0, 0, step[3]), view)]
            elif view.share != before.share:
                stops.append((step, view))
        return stops

    @property
    def view(self) -> View:
        return self.stops[-1][1]

    def ids(self, view: View) -> Array:
        return self.indexed.ids[self.indexed.index.rows[view.slots]]

    def _points(self, view: View) -> Array:
        return self.indexed.index.vectors[view.slots]

    def proposals(self) -> tuple[list[int], Array]:
        """Those that lie among the rows in view, and their places."""
        ids, points = self.table.proposals(self.indexed.encoding)
        if ids and self.view.share < 1:
            rows = self._points(self.view)
            near = np.flatnonzero(nearest(rows, points)[0] <= _NEARBY * usual_spacing(rows))
            ids, points = [ids[index] for index in near], points[near]
        return ids, self.moves.place(self.view, points, np.random.default_rng(0))

    def differences(self) -> list[Difference]:
        """From the overview, which is a sample of the whole table."""
        views, rows = (self.view, self.moves.overview), self.table.rows
        shifts = contrast(self.indexed.encoding, *map(self._points, views))
        positions = [rows.index.get_indexer(self.ids(view)) for view in views]
        found = []
        for name, shift in shifts[shifts.abs() >= _LEAST_SHIFT].head(_NAMED).items():
            here, everywhere = (rows[name].iloc[each[each >= 0]] for each in positions)
            if here.isna().all() or everywhere.isna().all():
                continue
            if type_of(here) == "number":
                means = (shown(float(np.nanmean(finite_numbers(c))), 3) for c in (here, everywhere))
                text = "{}, against {}".format(*means)
            else:
                own, usual = (cells.value_counts(normalize=True) for cells in (here, everywhere))
                level = own.sub(usual, fill_value=0).idxmax()
                against = f"against {usual.get(level, 0):.0%}"
                text = f"{own.get(level, 0):.0%} {shown(plain(level))}, {against}"
            found.append(Difference(self.table.snapshot.settings.label(name), float(shift), text))
        return found
