"""Metric multidimensional scaling, and turning one picture onto another."""

import numba
import numpy as np
from scipy.linalg import eigh

from gapminer.compute.arrays import Array


def classical(distances: Array, size: int) -> Array:
    """Torgerson's solution for (n, n): (n, size), with zeros where there are too few points."""
    count = len(distances)
    products = -0.5 * distances.astype(float) ** 2
    products -= products.mean(axis=0)
    products -= products.mean(axis=1, keepdims=True)
    values, vectors = eigh(products, subset_by_index=[max(count - size, 0), count - 1])
    points = np.zeros((count, size))
    points[:, : len(values)] = (vectors * np.sqrt(np.maximum(values, 0)))[:, ::-1]
    return points * np.where(points[np.abs(points).argmax(axis=0), range(size)] < 0, -1, 1)


def smacof(distances: Array, start: Array, rounds: int = 300, tolerance: float = 1e-5) -> Array:
    """Move `start` (n, d) until its distances fit `distances` (n, n), by stress majorization.

    scikit-learn's gives the same, but builds several n-by-n arrays a round and is slow to import.
    """
    points, last = np.ascontiguousarray(start.T, np.float32), np.inf
    wanted = np.ascontiguousarray(distances, np.float32)
    for _ in range(rounds):
        points, stress = _guttman(wanted, points)
        if stress >= last * (1 - tolerance):
            break
        last = stress
    return points.T.astype(float)


@numba.njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _guttman(wanted: Array, points: Array) -> tuple[Array, float]:
    size, count = points.shape
    moved, ratios, stress = np.empty_like(points), np.empty(count, np.float32), 0.0
    for i in range(count):
        ratios[:] = 0
        for axis in range(size):
            for j in range(count):
                ratios[j] += (points[axis, i] - points[axis, j]) ** 2
        misfit = np.float32(0)
        for j in range(count):
            distance = np.sqrt(ratios[j])
            misfit += (distance - wanted[i, j]) ** 2
            ratios[j] = wanted[i, j] / max(distance, np.float32(1e-12))
        stress += float(misfit)
        for axis in range(size):
            total = np.float32(0)
            for j in range(count):
                total += ratios[j] * (points[axis, i] - points[axis, j])
            moved[axis, i] = total / count
    return moved, stress


def turn_onto(points: Array, target: Array) -> Array:
    """Orthogonal Procrustes: the turn or flip (d, d) that best lays `points` (n, d) on `target`."""
    left, _, right = np.linalg.svd(
        (points - points.mean(axis=0)).T @ (target - target.mean(axis=0))
    )
    return left @ right


def aligned(points: Array, target: Array) -> Array:
    """Procrustes' alignment: `points` centred, turned, and made as large as `target`."""
    centred, centre = points - points.mean(axis=0), target.mean(axis=0)
    scale = np.linalg.norm(target - centre) / (np.linalg.norm(centred) or 1.0)
    return centred @ turn_onto(points, target) * (scale or 1.0) + centre
