"""Each row's nearest rows in a subspace, and how far two subspaces agree on them.

This is the similarity measurement of "Subspace-Map", section IV-A.
"""

import numba
import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.bits import ones
from gapminer.compute.parallel import THREADS, shared
from gapminer.compute.subspaces.columns import Columns, Subspace, squares_from


def neighbour_lists(
    columns: Columns, subspace: Subspace, count: int, probes: int = 0
) -> tuple[Array, Array]:
    """(rows, count) positions in no order, and (rows,) distances to the last of them.

    The last `probes` rows have neighbours, but are nobody's.
    """
    chosen = np.array(subspace)
    return _nearest(columns.values, columns.classes, columns.apart, chosen, count, probes)


@numba.njit(cache=True, nogil=True, fastmath=True, inline="always")
def _count_within(squares: Array, bound: np.float32) -> int:
    count = np.int32(0)
    for index in range(len(squares)):
        count = np.int32(count + np.int32(squares[index] <= bound))
    return int(count)


@numba.njit(cache=True, nogil=True)
def _nearest(
    values: Array, classes: Array, apart: Array, subspace: Array, count: int, probes: int
) -> tuple[Array, Array]:
    """Counting runs on whole vectors, so halving a radius beats a heap or a partial sort."""
    rows = values.shape[1]
    lists, radii = np.empty((rows, count), np.uint16), np.empty(rows)
    squares, found = np.empty(rows - probes, np.float32), np.empty(rows + 1, np.uint16)
    bound = np.float32(1)
    for row in range(rows):
        squares_from(row, values, classes, apart, subspace, squares)
        squares[row : row + 1] = 3e38
        low, high = np.float32(0), np.float32(1e30)
        for _ in range(200):
            inside = _count_within(squares, bound)
            low, high = (bound, high) if inside < count else (low, bound)
            if inside == count or high <= low * np.float32(1.000001) or high < 1e-20:
                break
            bound = 4 * low if high >= 1e30 else (low + high) / 2 if low else high / 4
            bound = np.float32(bound)
        taken = 0
        for other in range(len(squares)):
            found[taken] = other
            taken += squares[other] <= high
        if taken > count:  # Ties.
            found[:taken] = found[:taken][np.argsort(squares[found[:taken]])]
        lists[row] = found[:count]
        radii[row] = np.sqrt(squares[lists[row]].max())
        bound = max(high, np.float32(1e-12))
    return lists, radii


def agreement(lists: Array, pairs: Array, groups: Array, count: int) -> tuple[Array, Array]:
    """The Jaccard index of neighbour lists (subspaces, rows, k), for `pairs` (m, 2) of subspaces.

    Returns its mean over the rows for each pair (m,), and for each row its mean over the pairs of
    each of `count` groups (count, rows). `groups` (m,) gives a pair's group, or -1 for none.
    """
    rows = lists.shape[1]
    by_row = np.zeros((rows, count + 1), np.float32)
    parts = [np.arange(first, rows, THREADS) for first in range(THREADS)]
    totals = shared(lambda part: _agreement(lists, pairs, groups, part, by_row), parts)
    sizes = np.bincount(groups[groups >= 0], minlength=count)
    return np.sum(totals, axis=0) / rows, (by_row[:, :count] / np.maximum(sizes, 1)).T


@numba.njit(cache=True, nogil=True)
def _agreement(lists: Array, pairs: Array, groups: Array, rows: Array, by_row: Array) -> Array:
    subspaces, count, size = lists.shape
    sets, totals = np.empty((subspaces, (count + 63) // 64), np.uint64), np.zeros(len(pairs))
    jaccard = np.arange(size + 1) / (2 * size - np.arange(size + 1))
    for row in rows:
        sets[:] = 0
        for subspace in range(subspaces):
            for other in lists[subspace, row]:
                sets[subspace, other >> 6] |= np.uint64(1) << np.uint64(other & 63)
        for pair in range(len(pairs)):
            first, second, common = pairs[pair, 0], pairs[pair, 1], 0
            for word in range(sets.shape[1]):
                common += ones(sets[first, word] & sets[second, word])
            totals[pair] += jaccard[common]
            by_row[row, groups[pair]] += jaccard[common]
    return totals


@np.errstate(all="ignore")
def explained(neighbours: Array, values: Array, configurations: Array) -> float:
    """R² of k-nearest-neighbour regression of `values` (rows,), from `neighbours` (rows, k).

    Repeats of a row's own configuration do not count, or every subspace would seem to explain it.
    """
    known = ~np.isnan(values)
    usable = known[neighbours] & (configurations[neighbours] != configurations[:, None])
    guesses = np.where(usable, values[neighbours], 0).sum(axis=1) / usable.sum(axis=1)
    if known.sum() < 2 or not (variance := values[known].var()):
        return np.nan
    guesses = np.where(np.isnan(guesses), values[known].mean(), guesses)
    return max(0.0, float(1 - np.mean((guesses - values)[known] ** 2) / variance))
