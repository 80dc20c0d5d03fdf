"""Where the measured rows lie, as balls around a few of them."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from gapminer.compute.arrays import Array

_MOST_ANCHORS, _LEAST_ANCHORS, _MOST_VALUES = 400, 20, 20_000


@dataclass(frozen=True)
class Support:
    anchors: Array  # (k, d)
    radius: float  # Every row is at most this far from an anchor.

    @classmethod
    def of(cls, unit: Array) -> "Support":
        """For distinct rows (n, d), by farthest-point sampling of the anchors."""
        most = min(max(_MOST_VALUES // unit.shape[1], _LEAST_ANCHORS), _MOST_ANCHORS, len(unit))
        chosen, distances = [], np.full(len(unit), np.inf)
        for _ in range(most):
            chosen.append(int(distances.argmax()))
            distances = np.minimum(distances, cdist(unit[chosen[-1:]], unit)[0])
        spacing = np.sort(cdist(unit[chosen], unit[chosen]), axis=1)[:, 1]
        return cls(unit[chosen], max(float(np.median(spacing)), 1e-9))

    def beyond(self, unit: Array) -> tuple[Array, Array]:
        """For (n, d): 0 within a ball, rising smoothly to the squared distance in radii.

        Its gradient comes second.
        """
        nearest = self.anchors[cdist(unit, self.anchors, "sqeuclidean").argmin(axis=1)]
        offsets = (unit - nearest) / self.radius
        excess = np.maximum((offsets**2).sum(axis=1) - 1, 0)
        slope = 1 - (1 + excess) ** -2
        return excess**2 / (1 + excess), 2 * slope[:, None] * offsets / self.radius
