"""Trustworthiness and continuity, row by row, of `pictures` (n, 2) of `points` (n, d).

After Venna and Kaski, "Neighborhood Preservation in Nonlinear Projection Methods" (2001).
"""

from collections.abc import Sequence

import numba
import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.distances import squared_distances

K = 7
_CHUNK_VALUES = 2_000_000


def faults(points: Array, pictures: Sequence[Array], among: int | None = None) -> Array:
    """(pictures, rows, 2): each row's false neighbours and its missing ones, from 0 to 1.

    One minus their means are trustworthiness and continuity. Neighbours are sought `among` the
    first so many rows, or all.
    """
    count = min(len(points), among or len(points))
    result, near = np.zeros((len(pictures), len(points), 2)), min(K, (count - 1) // 2)
    if near < 1:
        return result
    planes = [np.ascontiguousarray(picture.T, np.float32) for picture in pictures]
    for first in range(0, len(points), step := max(1, _CHUNK_VALUES // count)):
        part = slice(first, first + step)
        squares = squared_distances(points[part], points[:count]).astype(np.float32, copy=False)
        for plane, found in zip(planes, result, strict=True):
            _excess_ranks(squares, first, plane, near, found[part])
    return result * 2 / (near * (2 * count - 3 * near - 1))


def scores(points: Array, pictures: Sequence[Array]) -> Array:
    """(pictures, 2): trustworthiness and continuity."""
    return np.asarray(1 - faults(points, pictures).mean(axis=1))


@numba.njit(cache=True, nogil=True, fastmath=True)
def _excess(own: Array, other: Array, near: int) -> int:
    """By how much the `near` nearest in `own` rank behind `near` in `other`, in all."""
    best, where = np.full(near, np.float32(3e38)), np.zeros(near, np.int64)
    for index in range(len(own)):
        if own[index] < best[-1]:
            slot = near - 1
            while slot and best[slot - 1] > own[index]:
                best[slot], where[slot] = best[slot - 1], where[slot - 1]
                slot -= 1
            best[slot], where[slot] = own[index], index
    total = 0
    for chosen in where:
        bound, before = other[chosen], np.int32(0)
        for rival in range(len(other)):
            before = np.int32(before + np.int32(other[rival] < bound))
        total += max(0, int(before) + 1 - near)
    return total


@numba.njit(cache=True, nogil=True, fastmath=True)
def _excess_ranks(squares: Array, first: int, plane: Array, near: int, found: Array) -> None:
    flat, xs, ys = np.empty(squares.shape[1], np.float32), plane[0], plane[1]
    for at in range(len(squares)):
        row, true = first + at, squares[at]
        x, y = xs[row], ys[row]
        for other in range(len(flat)):
            flat[other] = (xs[other] - x) * (xs[other] - x) + (ys[other] - y) * (ys[other] - y)
        flat[row : row + 1] = true[row : row + 1] = 3e38
        found[at, 0], found[at, 1] = _excess(flat, true, near), _excess(true, flat, near)
