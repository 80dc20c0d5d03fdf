"""Extrapolation: search again and again from the rim of the data (Zhang et al., App. E)."""

import numpy as np
from scipy.spatial import KDTree

from gapminer.compute.arrays import Array, sample_positions

_NEIGHBOURS = 8
_MOST_RANKED = 5000
_NUDGE = 0.01  # of a row's distance to its neighbours


def rim_starts(points: Array, count: int, rng: np.random.Generator) -> Array:
    """(count, d) beside the loneliest of `points` (n, d), of which it uses at most a fifth.

    An agent exactly on a row feels no force from it, so each is nudged, away from the neighbours.
    """
    rows = np.unique(points, axis=0)
    some = rows[sample_positions(len(rows), _MOST_RANKED)]
    ranks = list(range(1, min(_NEIGHBOURS + 1, len(rows)) + 1))
    distances, near = KDTree(rows).query(some, ranks)
    room = distances.mean(axis=1)
    chosen = np.resize(np.argsort(-room)[: max(1, len(some) // 5)], count)
    away = some[chosen] - rows[near[chosen]].mean(axis=1)
    scatter = (
        rng.standard_normal(away.shape)
        * np.where(room > 0, room, 1)[chosen, None]
        / np.sqrt(rows.shape[1])
    )
    return some[chosen] + _NUDGE * (away + scatter)
