"""Rows sorted once by the target, so that a percentile under any filter is a look-up."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numba
import numpy as np

from gapminer.compute.arrays import Array


@dataclass(frozen=True)
class Members:
    """Level i holds the rows `ranks[starts[i]:starts[i + 1]]`, lowest target first."""

    ranks: Array
    starts: Array

    def __len__(self) -> int:
        return len(self.starts) - 1

    def of(self, level: int) -> Array:
        return self.ranks[self.starts[level] : self.starts[level + 1]]


@dataclass(frozen=True)
class LevelIndex:
    order: Array  # the positions of the rows that have a target, lowest first
    values: Array  # their targets
    members: tuple[Members, ...]  # for each parameter

    @classmethod
    def of(cls, target: Array, codes: Sequence[Array], sizes: Sequence[int]) -> "LevelIndex":
        """`target` is (n,) with NaN where unknown; `codes[j]` is (n,), from 0 to `sizes[j] - 1`."""
        known = np.flatnonzero(~np.isnan(target))
        order = known[np.argsort(target[known])].astype(np.uint32)
        members = (Members(*_grouped(c, order, size)) for c, size in zip(codes, sizes, strict=True))
        return cls(order, target[order], tuple(members))

    def misses(self, kept: Sequence[Array], outer: Array | None) -> Array:
        """For each sorted row, how many filters drop it: 0, 1, or 2 for more.

        `kept` has a boolean for each level of each parameter. A row that is false in `outer` (n,)
        counts as 2, since no level can bring it back.
        """
        misses = np.zeros(len(self.order), np.uint8)
        if outer is not None:
            misses[~outer[self.order]] = 2
        for members, keep in zip(self.members, kept, strict=True):
            for level in np.flatnonzero(~keep):
                _miss(members.of(level), misses)
        return misses

    def kept_values(self, misses: Array) -> Array:
        return self.values.take(np.flatnonzero(misses == 0))

    def level_values(self, parameter: int, keep: Array, misses: Array) -> Iterator[Array]:
        """Each level's sorted targets; for a dropped level, those that it would bring back.

        Each array is overwritten by the next.
        """
        members = self.members[parameter]
        room = np.empty(np.diff(members.starts).max(initial=0) + 1)
        for level in range(len(members)):
            wanted = 0 if keep[level] else 1
            yield room[: _gather(members.of(level), misses, wanted, self.values, room)]


@numba.njit(cache=True, nogil=True)
def _grouped(codes: Array, order: Array, size: int) -> tuple[Array, Array]:
    """A counting sort."""
    ordered = np.empty(len(order), codes.dtype)
    starts = np.zeros(size + 1, np.int64)
    for rank in range(len(order)):
        ordered[rank] = codes[order[rank]]
    for code in ordered:
        starts[code + 1] += 1
    starts = np.cumsum(starts)
    ends, ranks = starts[:-1].copy(), np.empty(len(order), np.uint32)
    for rank, code in enumerate(ordered):
        ranks[ends[code]] = rank
        ends[code] += 1
    return ranks, starts


@numba.njit(cache=True, nogil=True)
def _miss(ranks: Array, misses: Array) -> None:
    for rank in ranks:
        misses[rank] = min(misses[rank] + 1, 2)


@numba.njit(cache=True, nogil=True)
def _gather(ranks: Array, misses: Array, wanted: int, values: Array, room: Array) -> int:
    # Every value is written and only some are kept: a branch here would be guessed wrongly.
    count = np.uint64(0)
    for rank in ranks:
        room[count] = values[rank]
        count += np.uint64(misses[rank] == wanted)
    return int(count)
