"""The four zoom-outs of the PNIELD paper (3.3), to compare with. Each gives the next view's rows.

Where the paper's would go on without end, these stop after a bounded effort and give None.
"""

from collections.abc import Callable

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.distances import squared_distances

Rng = np.random.Generator
WIDENING, NEIGHBOURS, SAMPLE, NEW_SHARE, TRIES = 1.2, 1000, 1000, 0.5, 30


def _sphere(points: Array) -> tuple[Array, float]:
    centre = points.mean(axis=0)
    return centre, float(np.linalg.norm(points - centre, axis=1).max())


def _nearest_to(points: Array, queries: Array, among: Array, count: int) -> Array:
    parts = np.array_split(among, 1 + len(among) // 10_000)
    distances = np.concatenate([squared_distances(points[p], queries).min(axis=1) for p in parts])
    return among[np.argsort(distances)[:count]]


def s1(points: Array, rows: Array, rng: Rng) -> Array | None:
    """Every row's neighbours, then a sample of them."""
    found = [
        np.argpartition(squared_distances(points[part], points), NEIGHBOURS)[:, :NEIGHBOURS].ravel()
        for part in np.array_split(rows, 10)
    ]
    return rng.permutation(np.unique(np.concatenate(found)))[: len(rows)]


def s2(points: Array, rows: Array, rng: Rng) -> Array | None:
    """Find the density of sample at which the nearest rows span a sphere 1.2 times as wide."""
    wanted, low, high = WIDENING * _sphere(points[rows])[1], len(rows), len(points)
    size, tried = low, []
    while high - low > 0.02 * low:
        among = rng.choice(len(points), size, replace=False)
        found = _nearest_to(points, points[rows], among, len(rows))
        miss = _sphere(points[found])[1] / wanted - 1
        tried.append((abs(miss), found))
        if abs(miss) < 0.02:
            break
        low, high = (size, high) if miss > 0 else (low, size)
        size = min(2 * low, (low + high) // 2)
    return min(tried, key=lambda each: each[0])[1]


def s3(points: Array, rows: Array, rng: Rng) -> Array | None:
    """Query from a growing sphere, until half of what it finds lies outside the view's."""
    centre, radius = _sphere(points[rows])
    for attempt in range(TRIES):
        directions = rng.normal(size=points[rows].shape).astype(np.float32)
        directions *= radius * WIDENING**attempt / np.linalg.norm(directions, axis=1, keepdims=True)
        found = _nearest_to(points, centre + directions, np.arange(len(points)), len(rows))
        if np.mean(np.linalg.norm(points[found] - centre, axis=1) > radius) >= NEW_SHARE:
            return found
    return None


def s4(points: Array, rows: Array, rng: Rng) -> Array | None:
    """Keep half, and from sample after sample add the nearest row outside the view's sphere."""
    centre, radius = _sphere(points[rows])
    outside = np.linalg.norm(points - centre, axis=1) > radius
    chosen = rng.permutation(rows)[: round((1 - NEW_SHARE) * len(rows))].tolist()
    for _ in range(TRIES * len(rows)):
        among = rng.integers(len(points), size=SAMPLE)
        if len(among := among[outside[among]]):
            chosen += _nearest_to(points, points[rows], among, 1).tolist()
            outside[chosen[-1]] = False
        if len(chosen) == len(rows):
            return np.array(chosen)
    return None


STRATEGIES: dict[str, Callable[[Array, Array, Rng], Array | None]] = {
    "S1": s1,
    "S2": s2,
    "S3": s3,
    "S4": s4,
}
