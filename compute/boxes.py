"""Which points lie in none of many boxes that share the origin as a corner."""

import numpy as np

from gapminer.compute.arrays import Array

_LEVELS = 512
_BLOCK = 512  # boxes in a table
_PAIRS_AT_ONCE = 250_000


class Boxes:
    """Tables hold a bit for each box that reaches a level of an axis, so one AND tests 64 boxes.

    Only points within a level of a box's side are compared with the boxes themselves.
    """

    def __init__(self, corners: Array) -> None:
        """`corners` is (m, n), and points are (m, p)."""
        self._corners = corners
        self._step = np.maximum(np.quantile(corners, 0.99, axis=1, keepdims=True), 1e-30) / _LEVELS
        # The first block is small, since it often holds most points.
        starts = [0, *range(64, corners.shape[1], _BLOCK)]
        blocks = np.split(self._levels(corners), starts[1:], axis=1)
        self._tables = list(zip(starts, map(_reaching, blocks), strict=True))
        self._first = ~_reaching(np.arange(_BLOCK)[None])[0]  # row k has the first k bits

    def _levels(self, points: Array) -> Array:
        return (np.minimum(points, _LEVELS * self._step) / self._step).astype(np.int16)

    def outside(self, points: Array, counts: Array) -> Array:
        """The positions of the points that none of their first `counts` (p,) boxes holds."""
        levels = self._levels(points)
        open_ = self._unreached(levels + 1, counts)
        sure = open_[self._unreached(levels.take(open_, axis=1), counts[open_])]
        close = np.setdiff1d(open_, sure, assume_unique=True)
        start, end = 0, counts.max(initial=0)
        while start < end and len(close):
            stop = min(end, start + max(8, _PAIRS_AT_ONCE // len(close)))
            inside = np.arange(start, stop)[:, None] < counts[close]
            for along, ends in zip(points, self._corners[:, start:stop], strict=True):
                inside &= along[close] < ends[:, None]
            start, close = stop, close[~inside.any(axis=0)]
        return np.concatenate([sure, close])

    def _unreached(self, levels: Array, counts: Array) -> Array:
        left = np.arange(len(counts))
        for start, table in self._tables:
            if start >= counts.max(initial=0):
                break
            bits = self._first[:, : table.shape[2]].take((counts - start).clip(0, _BLOCK), axis=0)
            for by_level, along in zip(table, levels, strict=True):
                bits &= by_level.take(along, axis=0)
            kept = np.flatnonzero(np.bitwise_or.reduce(np.ascontiguousarray(bits.T)) == 0)
            left, counts, levels = left[kept], counts[kept], levels.take(kept, axis=1)
        return left


def _reaching(levels: Array) -> Array:
    """(m, level, word): the bits of those boxes of `levels` (m, n) at that level or above."""
    axis, box = np.indices(levels.shape)
    bits = np.zeros((len(levels), _LEVELS + 2, -(-levels.shape[1] // 64)), np.uint64)
    np.bitwise_or.at(bits, (axis, levels, box // 64), np.uint64(1) << (box % 64).astype(np.uint64))
    return np.ascontiguousarray(np.bitwise_or.accumulate(bits[:, ::-1], axis=1)[:, ::-1])
