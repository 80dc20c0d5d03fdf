"""Whole configurations: the best that were tried, and combinations that were not."""

import heapq
import math
from collections.abc import Iterator, Sequence
from itertools import combinations, islice

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.goals import Goal
from gapminer.compute.levels.advice import Aim
from gapminer.compute.neighbours import closest

STABLE_REPEATS = 3
_MOST_SEEN = 20_000  # of the likeliest whole combinations, in looking for an untried one

Combination = tuple[tuple[int, int], ...]  # of (parameter, level)


def group_numbers(columns: Sequence[Array], rows: int) -> Array:
    """A number from 0 for each row, equal where all the columns are."""
    numbers, room = np.zeros(rows, np.int64), 1
    for column in columns:
        codes, distinct = pd.factorize(column, use_na_sentinel=False)
        if room * len(distinct) >= 2**62:
            numbers, room = pd.factorize(numbers)[0], rows
        numbers, room = numbers * len(distinct) + codes, room * len(distinct)
    return np.asarray(pd.factorize(numbers)[0])


@np.errstate(all="ignore")
def best_groups(
    groups: Array, values: Array, aim: Aim, most: int, goal: Goal | None = None
) -> Array:
    """The numbers of the `most` best groups, for `groups` and `values` (n,).

    They rank by their mean, or for "stable" by the deviation of three repeats or more.
    """
    counts = np.bincount(groups)
    means = np.bincount(groups, values) / counts
    if aim == "nearest" and goal:
        return closest(-goal.utility(means), most)
    if aim != "stable":
        return closest(means if aim == "lowest" else -means, most)
    variances = np.bincount(groups, (values - means[groups]) ** 2) / (counts - 1)
    return closest(np.where(counts >= STABLE_REPEATS, variances, np.nan), most)


def untried_pairs(codes: Sequence[Array], promise: Sequence[Array]) -> Iterator[Combination]:
    """Two levels that no row has together, the most promising first.

    `promise` has a score for each level of each parameter, and NaN for those to leave out.
    """
    found = []
    for first, second in combinations(range(len(codes)), 2):
        scores = promise[first][:, None] + promise[second]
        # The first rows of a large table nearly always hold every pair.
        for rows in (slice(5000), slice(5000, None)):
            if not np.isnan(scores).all():
                scores[codes[first][rows], codes[second][rows]] = np.nan
        for one, other in np.argwhere(~np.isnan(scores)).tolist():
            found.append((-scores[one, other], ((first, one), (second, other))))
    return (pair for _, pair in sorted(found))


def _by_promise(promise: Sequence[Array]) -> Iterator[tuple[int, ...]]:
    """Every combination of levels, the highest sum of scores first, by best-first search."""
    ranked = [closest(-scores, len(scores)).tolist() for scores in promise]
    waiting = [(0.0, (0,) * len(ranked), 0)] if ranked and all(ranked) else []
    while waiting:
        loss, places, last = heapq.heappop(waiting)
        yield tuple(levels[place] for levels, place in zip(ranked, places, strict=True))
        for index in range(last, len(ranked)):  # From `last` on, so that each is reached once.
            if (place := places[index] + 1) < len(ranked[index]):
                this, after = promise[index][ranked[index][place - 1 : place + 1]]
                moved = (*places[:index], place, *places[index + 1 :])
                heapq.heappush(waiting, (loss + this - after, moved, index))


class Coverage:
    """Which combinations of one level from every parameter have a row."""

    def __init__(self, codes: Sequence[Array], promise: Sequence[Array]) -> None:
        self._promise = promise
        self.possible = math.prod(int(np.isfinite(scores).sum()) for scores in promise)
        counted = np.logical_and.reduce(
            [~np.isnan(scores)[column] for scores, column in zip(promise, codes, strict=True)]
        )
        self._tried = keys = np.sort(self._keys(codes)[counted])
        self.tried = len(keys) - int(np.count_nonzero(keys[1:] == keys[:-1]))

    def _keys(self, codes: Sequence[Array]) -> Array:
        """Exact up to 2**64 combinations. Past that it wraps, which makes it a hash."""
        keys = np.zeros(len(codes[0]), np.uint64)
        for column, scores in zip(codes, self._promise, strict=True):
            keys *= np.uint64(len(scores) | 1)
            keys += column.astype(np.uint64)
        return keys

    def untried(self) -> Iterator[Combination]:
        """The most promising first."""
        ranked = islice(_by_promise(self._promise), _MOST_SEEN * (self.tried < self.possible))
        while some := list(islice(ranked, 50)):
            keys = self._keys(list(np.array(some).T))
            absent = self._tried.searchsorted(keys) == self._tried.searchsorted(keys, "right")
            yield from (tuple(enumerate(some[index])) for index in np.flatnonzero(absent))
