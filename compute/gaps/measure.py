"""How large a gap is, and whether it lies inside the data or on its rim.

The measures are our own. `points` (n, d) are the rows, and `positions` (m, d) the gaps.
"""

import numpy as np
from scipy.spatial.distance import cdist

from gapminer.compute.arrays import Array, sample_positions

_CHUNK_VALUES = 4_000_000
_RIM_SAMPLE = 5000
_SPACING_SAMPLE = 64


def nearest(points: Array, positions: Array) -> tuple[Array, Array]:
    """For each of `positions` (m, d), the distance to the nearest of `points` and its index."""
    if not len(points):
        return np.full(len(positions), np.inf), np.full(len(positions), -1)
    half_norms = 0.5 * np.einsum("ij,ij->i", points, points)
    index = np.empty(len(positions), int)
    chunk = max(1, _CHUNK_VALUES // len(points))
    for first in range(0, len(positions), chunk):
        part = slice(first, first + chunk)
        index[part] = (half_norms - positions[part] @ points.T).argmin(axis=1)
    return np.linalg.norm(positions - points[index], axis=1), index


def on_rim(points: Array, positions: Array, neighbours: int = 9) -> Array:
    """Whether no row lies beyond each position, seen from its neighbours or the centre: (m,).

    Nearly everything is outside the convex hull in many dimensions, so only these two
    directions are tried.
    """
    if not len(points):
        return np.ones(len(positions), bool)
    rows = points[sample_positions(len(points), _RIM_SAMPLE)]
    k = min(neighbours, len(rows))
    rim = np.zeros(len(positions), bool)
    chunk = max(1, _CHUNK_VALUES // max(len(rows), k * rows.shape[1]))
    for first in range(0, len(positions), chunk):
        part = positions[first : first + chunk]
        closest = np.argpartition(cdist(part, rows, "sqeuclidean"), k - 1, axis=1)[:, :k]
        for origin in (rows[closest].mean(axis=1), rows.mean(axis=0)):
            outward = part - origin
            beyond = (outward @ rows.T).max(axis=1) - (outward * part).sum(axis=1)
            rim[first : first + chunk] |= (beyond <= 1e-12) & outward.any(axis=1)
    return rim


def usual_spacing(points: Array) -> float:
    """The median distance from a row to the nearest different one; 0 if all are the same."""
    some = points[sample_positions(len(points), _SPACING_SAMPLE)]
    distances = (cdist(row[None], points)[0] for row in some)
    gaps = [each[each > 0].min() for each in distances if each.any()]
    return float(np.median(gaps)) if gaps else 0.0
