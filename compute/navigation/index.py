"""Approximate nearest neighbours by an inverted-file (IVF) index, in arrays that can be mapped.

Rows are shuffled once, and each cell holds its rows in that order. Any stretch of the shuffle is a
random sample, and the one index can be searched within any such sample.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numba
import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.distances import squared_distances
from gapminer.compute.parallel import THREADS, shared
from gapminer.compute.threads import one_thread

Allocate = Callable[[str, tuple[int, ...], Any], Array]
Read = Callable[[Array | slice], Array]  # the float32 points at these positions

SCANNED_ROWS = 32_000  # for each query; a smaller table is searched exactly
_TRAINING_ROWS, _ROUNDS = 32, 6  # of k-means, the first for each cell
_CHUNK_VALUES = 2_000_000


@dataclass(frozen=True)
class Index:
    """A row's place in these arrays is its *slot*."""

    origin: Array  # taken from every point, to keep float32 precise
    centroids: Array  # (cells, d)
    starts: Array  # each cell's first slot, and at the end the count of rows
    vectors: Array  # (n, d)
    norms: Array  # half of each vector's squared length
    rows: Array  # each slot's position in the table
    ranks: Array  # each slot's place in the shuffle; they ascend within a cell

    def __len__(self) -> int:
        return len(self.rows)

    def _cells_by_distance(self, queries: Array) -> Array:
        return squared_distances(queries, self.centroids)

    def nearest(self, queries: Array, count: int) -> Array:
        """(queries, count) slots from the nearest, with -1 where there are too few."""
        cells = len(self.centroids)
        probes = min(cells, int(np.ceil(SCANNED_ROWS * cells / len(self))))
        probed = np.argpartition(self._cells_by_distance(queries), probes - 1, axis=1)[:, :probes]
        order = np.argsort(probed.ravel(), kind="stable")
        firsts = np.searchsorted(probed.ravel()[order], np.arange(cells + 1))
        given = (self.vectors, self.norms, self.starts, queries, order // probes, firsts, count)
        with one_thread():
            parts = shared(lambda shift: _scan(*given, shift, THREADS), range(THREADS))
        scores, slots = (np.hstack(each) for each in zip(*parts, strict=True))
        return np.take_along_axis(slots, np.argsort(scores, axis=1)[:, :count], axis=1)

    def sample(self, first: int, end: int, near: Array | None = None, most: int = 0) -> Array:
        """The slots with ranks from `first` up to `end`; or about `most`, from the cells `near`."""
        lows, highs = _stretches(self.ranks, self.starts, first, end)
        if near is not None:
            order = np.argsort(self._cells_by_distance(near).min(axis=0))
            taken = order[: np.searchsorted(np.cumsum((highs - lows)[order]), most) + 1]
            lows, highs = lows[taken], highs[taken]
        sizes = highs - lows
        return np.repeat(lows - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum())


@numba.njit(cache=True, nogil=True)
def _stretches(ranks: Array, starts: Array, first: int, end: int) -> tuple[Array, Array]:
    lows, highs = starts[:-1].copy(), starts[:-1].copy()
    for cell in range(len(lows)):
        own = ranks[starts[cell] : starts[cell + 1]]
        lows[cell] += np.searchsorted(own, first)
        highs[cell] += np.searchsorted(own, end)
    return lows, highs


@numba.njit(cache=True, nogil=True, fastmath=True)
def _scan(
    vectors: Array,
    norms: Array,
    starts: Array,
    queries: Array,
    askers: Array,
    firsts: Array,
    count: int,
    shift: int,
    shifts: int,
) -> tuple[Array, Array]:
    """One cell in `shifts`, each against all of its askers in one matrix product."""
    scores = np.full((len(queries), count), np.float32(3e38))
    slots = np.full((len(queries), count), -1)
    for cell in range(shift, len(starts) - 1, shifts):
        asking = askers[firsts[cell] : firsts[cell + 1]]
        for start in range(starts[cell], starts[cell + 1] if len(asking) else 0, 1024):
            end = min(start + 1024, starts[cell + 1])
            products, halves = queries[asking] @ vectors[start:end].T, norms[start:end]
            for at, query in enumerate(asking):
                _keep_best(halves, products[at], start, scores[query], slots[query])
    return scores, slots


@numba.njit(cache=True, nogil=True, fastmath=True, inline="always")
def _keep_best(halves: Array, products: Array, start: int, best: Array, slots: Array) -> None:
    for first in range(0, len(halves), 128):
        # Counting runs on whole vectors, and spares most stretches the loop below.
        some, others, worst, better = halves[first : first + 128], products[first:], best[-1], 0
        for index in range(len(some)):
            better |= some[index] - others[index] < worst
        for index in range(len(some) if better else 0):
            score, place = some[index] - others[index], len(best) - 1
            if score < best[place]:
                while place and best[place - 1] > score:
                    best[place], slots[place] = best[place - 1], slots[place - 1]
                    place -= 1
                best[place], slots[place] = score, start + first + index


def _cells_of(points: Array, centroids: Array) -> Array:
    halves, step = 0.5 * (centroids**2).sum(axis=1), max(16, 200_000 // len(centroids))
    cells = np.empty(len(points), np.int32)
    for first in range(0, len(points), step):
        products = points[first : first + step] @ centroids.T
        products -= halves
        cells[first : first + step] = products.argmax(axis=1)
    return cells


def _centroids(sample: Array, count: int) -> Array:
    """k-means, from the first rows of a shuffled `sample`."""
    centroids, parts = sample[:count].copy(), np.array_split(sample, THREADS)
    for _ in range(_ROUNDS):
        cells = np.concatenate(shared(lambda part: _cells_of(part, centroids), parts))
        sizes = np.bincount(cells, minlength=count)
        sums = np.column_stack([np.bincount(cells, column, count) for column in sample.T])
        centroids[sizes > 0] = sums[sizes > 0] / sizes[sizes > 0, None]
    return centroids


@one_thread()
def build(
    read: Read,
    count: int,
    seed: int,
    allocate: Allocate = lambda _, shape, kind: np.empty(shape, kind),
    tell: Callable[[str], None] = lambda _: None,
) -> Index:
    """Index `count` rows, a part at a time. `allocate` makes each of its arrays, by name."""

    def kept(name: str, values: Array) -> Array:
        array = allocate(name, values.shape, values.dtype)
        array[:] = values
        return array

    tell("Dividing the space into cells")
    shuffled = np.random.default_rng(seed).permutation(count).astype(np.uint32)
    cell_count = max(1, min(round(count**0.5), count // _TRAINING_ROWS))
    sample = read(shuffled[: _TRAINING_ROWS * cell_count])
    origin, width = sample.mean(axis=0, dtype=float).astype(np.float32), sample.shape[1]
    centroids = _centroids(sample - origin, cell_count)
    step = max(1000, _CHUNK_VALUES // width)
    parts, cells = (
        [slice(at, at + step) for at in range(0, count, step)],
        np.empty(count, np.uint16),
    )

    def place(part: slice) -> None:
        tell(f"Placing rows: {part.start / count:.0%}")
        cells[part] = _cells_of(read(part) - origin, centroids)

    shared(place, parts)
    ranks = kept("ranks", np.argsort(cells[shuffled], kind="stable").astype(np.uint32))
    rows, slots = kept("rows", shuffled[ranks]), shuffled
    slots[rows] = np.arange(count, dtype=np.uint32)
    vectors, norms = (
        allocate("vectors", (count, width), np.float32),
        allocate("norms", (count,), np.float32),
    )

    def store(part: slice) -> None:
        tell(f"Writing the index: {part.start / count:.0%}")
        vectors[slots[part]] = points = read(part) - origin
        norms[slots[part]] = 0.5 * np.einsum("ij,ij->i", points, points)

    shared(store, parts)
    starts = np.concatenate([[0], np.cumsum(np.bincount(cells, minlength=cell_count))])
    small = (kept("origin", origin), kept("centroids", centroids), kept("starts", starts))
    return Index(*small, vectors, norms, rows, ranks)
