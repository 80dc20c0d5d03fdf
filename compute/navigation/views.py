"""The views of a table, and the moves from one to the next ("PNIELD", section 3)."""

from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.distances import distances_among, squared_distances
from gapminer.compute.lazy import cached_property
from gapminer.compute.mds import smacof, turn_onto
from gapminer.compute.navigation.index import Index
from gapminer.compute.navigation.lamp import lamp
from gapminer.compute.neighbours import closest
from gapminer.compute.pca import principal_components
from gapminer.compute.threads import one_thread

Rng = np.random.Generator

LEAST_VISIBLE = 10
_LANDMARK_SHARE, _LEAST_LANDMARKS = 0.05, 20
_CANDIDATES = 16  # neighbours of each kept row, from which new rows come
_ANCHORS = 100  # rows that stand for a view in a search around it
_POOL = 8  # times the visible rows, among which that search is exact
RELAXING_ROUNDS = 20


@dataclass(frozen=True)
class View:
    slots: Array  # (n,) in the index
    xy: Array  # (n, 2) in the points' own units
    share: float  # about how much of the table it stands for


@dataclass(frozen=True)
class Moves:
    """The moves on one index."""

    index: Index
    visible: int

    @cached_property
    @one_thread()
    def overview(self) -> View:
        """The initial projection (section 3.1): metric MDS of a random sample."""
        slots = self.index.sample(0, self.visible)
        slots = slots[np.argsort(self.index.rows[slots])]
        points = self.index.vectors[slots].astype(float)
        start = principal_components(points).project(points)
        return View(slots, smacof(distances_among(points), start, rounds=150, tolerance=1e-4), 1.0)

    def place(self, view: View, points: Array, rng: Rng) -> Array:
        """Where more `points` (n, d) fall in `view`, by LAMP on some of its rows: (n, 2)."""
        count = max(_LEAST_LANDMARKS, round(_LANDMARK_SHARE * self.visible))
        chosen = rng.permutation(len(view.slots))[:count]
        return lamp(points, self.index.vectors[view.slots[chosen]], view.xy[chosen])

    def _joined(self, kept: View, new: Array, share: float, rng: Rng) -> View:
        """`kept` and the `new` rows, after a few steps of MDS.

        The paper pins the landmarks, so what the overview folded together would never unfold.
        """
        slots = np.concatenate([kept.slots, new])
        start = np.concatenate([kept.xy, self.place(kept, self.index.vectors[new], rng)])
        distances = distances_among(self.index.vectors[slots])
        # Points that lie on one line would never leave it.
        start += rng.normal(0, 1e-3 * distances.mean(), start.shape)
        xy = smacof(distances, start, RELAXING_ROUNDS, tolerance=0)
        old = xy[: len(kept.slots)]
        xy = (xy - old.mean(axis=0)) @ turn_onto(old, kept.xy) + kept.xy.mean(axis=0)
        return View(slots, xy, share)

    @one_thread()
    def zoom_in(self, view: View, at: Array, rng: Rng) -> View:
        """Keep the half that is nearest to `at`, and fill up with those rows' true neighbours.

        This is section 3.2, with `at` (2,) in the picture. Each row brings its nearest before any
        brings its second. Where the table has no more rows nearby, the view shrinks.
        """
        if len(view.slots) < 2 * LEAST_VISIBLE:
            return view
        near = closest(np.linalg.norm(view.xy - at, axis=1), len(view.slots) // 2)
        kept = View(view.slots[near], view.xy[near], view.share * len(near) / len(view.slots))
        found = self.index.nearest(self.index.vectors[kept.slots], _CANDIDATES)
        unseen = (found >= 0) & ~np.isin(found, view.slots)
        turns = np.argsort(np.cumsum(unseen, axis=1)[unseen], kind="stable")
        offered = found[unseen][turns]
        new = offered[np.sort(np.unique(offered, return_index=True)[1])][: self.visible - len(near)]
        share = max(kept.share, (len(near) + len(new)) / len(self.index))
        return self._joined(kept, new, min(share, 0.999 * view.share), rng)

    def _around(self, view: View, share: float, first: int, rng: Rng) -> Array:
        """The rows nearest to `view`, in a sample so sparse that a viewful of it is `share`."""
        size = min(len(self.index), round(self.visible / share))
        anchors = self.index.vectors[rng.permutation(view.slots)[:_ANCHORS]]
        pool = self.index.sample(first, first + size, anchors, _POOL * self.visible)
        distances = squared_distances(self.index.vectors[pool], anchors).min(axis=1)
        return pool[closest(distances, max(1, round(share * size)))]

    @one_thread()
    def zoom_out(self, view: View, rng: Rng) -> View:
        """Stand for twice as much of the table, so that the overview is a known way off."""
        if (share := 2 * view.share) > 0.75:
            return self.overview
        around = self._around(view, share, 0, rng)
        # The inner half of the new view is where the old one was, and keeps the rows that it had.
        stay = rng.permutation(len(view.slots))[: max(1, len(around) // 2)]
        new = around[~np.isin(around, view.slots[stay])]
        new = new[max(0, len(new) + len(stay) - len(around)) :]
        return self._joined(View(view.slots[stay], view.xy[stay], share), new, share, rng)

    @one_thread()
    def resample(self, view: View, rng: Rng) -> View:
        """Other rows from the same part of the table, laid out to match."""
        room = len(self.index) - round(self.visible / view.share)
        if room < self.visible // 2:
            return view
        slots = self._around(view, view.share, int(rng.integers(room // 2, room + 1)), rng)
        points = self.index.vectors[slots]
        start = lamp(points, self.index.vectors[view.slots], view.xy)
        xy = smacof(distances_among(points), start, RELAXING_ROUNDS, tolerance=0)
        return View(
            slots, (xy - xy.mean(axis=0)) @ turn_onto(xy, start) + start.mean(axis=0), view.share
        )
