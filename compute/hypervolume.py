"""A front's hypervolume: exact where that is quick, and otherwise estimated.

Each row spans a box from the origin, and the hypervolume is the volume of their union. Boxes are
taken in the order in which they came. The union of the first few is exact; each further box adds
the share of random points inside it that no earlier box holds (Karp and Luby's estimator). A later
row therefore changes no earlier term, so the total never falls, even as it stops being exact.

`moocore.hv_approx` casts fixed rays instead. Those miss most of a front that has moved far in one
objective, and rays that followed the front would let the total fall.
"""

from dataclasses import dataclass

import moocore
import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.boxes import Boxes
from gapminer.compute.lazy import cached_property

# By objectives. Exact takes n log n up to three, and up to n ** (objectives - 2) from there on.
_EXACT_ROWS = {4: 5000, 5: 1500, 6: 200, 7: 70, 8: 40, 9: 26, 10: 20, 11: 16, 12: 14}
_FEW_ROWS = 12  # which moocore does by inclusion and exclusion
_MOOCORE_OBJECTIVES = 31
_POINTS = 8192  # in a volume as large as the total so far
_FIRST_POINTS = 50_000  # Boxes that need more overlap much and add little, so they get half.
_POINTS_AT_ONCE = 16_384
_GRID, _STRATA = 65_536, 64


def exact_rows(objectives: int) -> float:
    """How many rows have a hypervolume that takes some milliseconds at most."""
    if objectives <= 3:
        return np.inf
    return _EXACT_ROWS.get(objectives, _FEW_ROWS) if objectives <= _MOOCORE_OBJECTIVES else 1


@dataclass(frozen=True)
class Hypervolume:
    boxes: Array  # (n, m): the rows that were on the front when they came, in that order
    arrival: Array  # (n,) ascending

    @property
    def estimated(self) -> bool:
        return len(self.boxes) > exact_rows(self.boxes.shape[1])

    @cached_property
    def value(self) -> float:
        return float(self._totals[-1]) if self.estimated else _exact(self.boxes)

    def until(self, arrival: int) -> float:
        """What `value` was once the rows of this arrival had come."""
        count = int(np.searchsorted(self.arrival, arrival, side="right"))
        if count == len(self.boxes):
            return self.value
        beyond = count - exact_rows(self.boxes.shape[1])
        return float(self._totals[int(beyond)]) if beyond > 0 else _exact(self.boxes[:count])

    @cached_property
    def _totals(self) -> Array:
        """The exact part, and the total after each further box."""
        done = int(exact_rows(self.boxes.shape[1]))
        with np.errstate(over="ignore"):
            volumes = self.boxes.prod(axis=1)
        corners = np.ascontiguousarray(np.minimum(self.boxes, 1e38).T, np.float32)
        totals, largest = [_exact(self.boxes[:done])], np.maximum.accumulate(volumes)
        rng, boxes = np.random.default_rng(0), Boxes(corners)
        # Each axis reads this from a place of its own, which is cheaper than new random numbers.
        grid, drawn = _stratified(rng), 0
        while done < len(volumes):
            ahead = slice(done, done + _POINTS_AT_ONCE)
            with np.errstate(invalid="ignore"):
                shares = np.nan_to_num(volumes[ahead] / np.maximum(largest[ahead], totals[-1]))
            density = _POINTS if drawn < _FIRST_POINTS else _POINTS // 2
            counts = np.ceil(density * shares).astype(int).clip(1)
            counts = counts[: np.searchsorted(counts.cumsum(), _POINTS_AT_ONCE) + 1]
            owners = np.repeat(np.arange(done, done + len(counts)), counts)
            points = np.repeat(corners[:, done : done + len(counts)], counts, axis=1)
            places = rng.choice(_GRID - _POINTS_AT_ONCE - _POINTS, len(corners), replace=False)
            for along, place in zip(points, places, strict=True):
                along *= grid[place : place + len(owners)]
            free = owners[boxes.outside(points, owners)]
            new = np.bincount(free - done, minlength=len(counts)) / counts
            added = np.where(new > 0, volumes[done : done + len(counts)], 0) * new
            totals += np.cumsum([totals[-1], *added])[1:].tolist()
            done, drawn = done + len(counts), drawn + len(owners)
        return np.array(totals)


def _stratified(rng: np.random.Generator) -> Array:
    """Random shares that are spread evenly over any stretch, or reusing them would add error."""
    strata = rng.permuted(np.tile(np.arange(_STRATA), (_GRID // _STRATA, 1)), axis=1).ravel()
    return ((strata + rng.random(_GRID)) / _STRATA).astype(np.float32)


def _exact(boxes: Array) -> float:
    if not len(boxes):
        return 0.0
    if len(boxes) == 1 or boxes.shape[1] == 1:
        return float(boxes.prod(axis=1).max())
    return float(moocore.hypervolume(boxes, ref=np.zeros(boxes.shape[1]), maximise=True))
