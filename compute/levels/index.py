"""A bitmap index: rows sorted once by the target, and each level as a bit for each of them.

A filter is then a few ANDs, and a percentile a count of bits.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.levels import kernels
from gapminer.compute.levels.figures import CELLS, QUANTILES, Figures, Stretch, violins
from gapminer.compute.parallel import THREADS, shared

_THREADED_ROWS = 100_000
_SHARES = np.array([*QUANTILES.values()])
_MEDIAN = [*QUANTILES].index("median")


def _sorted(target: Array) -> tuple[Array, Array]:
    """The positions of the known values, lowest first, and those values.

    Sorting numbers is several times quicker than `argsort`, so each carries its position in its
    last bits. A second sort mends the few that those bits misplaced.
    """
    low = (1 << len(target).bit_length()) - 1
    tagged = target.view(np.int64) & ~low
    if np.signbit(target).any():  # As integers, negative floats are in reverse order.
        tagged ^= (tagged >> 63) & (np.iinfo(np.int64).max & ~low)
    tagged |= np.arange(len(target), dtype=np.uint32)
    if (unknown := np.isnan(target)).any():
        tagged = tagged[~unknown]
    tagged.sort()
    tagged &= low
    values, order = target.take(tagged), tagged.astype(np.uint32)
    if (values[1:] < values[:-1]).any():
        # Only among equal leading bits can the order be wrong.
        heads = values.view(np.int64) & ~low
        runs = np.flatnonzero(heads[1:] == heads[:-1])
        doubtful = np.zeros(len(values), bool)
        doubtful[runs] = doubtful[runs + 1] = True
        places = np.flatnonzero(doubtful)
        mended = places[np.argsort(values[places])]
        order[places], values[places] = order[mended], values[mended]
    return order, values


def _packed(flags: Array) -> Array:
    packed = np.packbits(flags, bitorder="little")
    return np.pad(packed, (0, -len(packed) % 8)).view("<u8")


@dataclass(frozen=True)
class LevelIndex:
    order: Array  # the positions of the rows that have a target, lowest first
    values: Array  # their targets
    sets: Array  # (levels + 1, words): all levels of all parameters, then all rows
    starts: Array  # each parameter's first set, and at the end the count of levels
    _places: dict[Stretch, Array] = field(default_factory=dict)

    @classmethod
    def of(cls, target: Array, codes: Sequence[Array], sizes: Sequence[int]) -> "LevelIndex":
        """`target` is (n,) with NaN where unknown; `codes[j]` is (n,), from 0 to `sizes[j] - 1`."""
        order, values = _sorted(target)
        starts, everything = np.cumsum([0, *sizes]), _packed(np.ones(len(order), bool))
        sets = np.zeros((starts[-1] + 1, len(everything)), np.uint64)
        sets[-1] = everything
        parts = [sets[start:end] for start, end in pairwise(starts)]
        shared(kernels.mark, codes, [order] * len(codes), parts, worth=len(order) > _THREADED_ROWS)
        return cls(order, values, sets, starts)

    def select(self, kept: Sequence[Array], outer: Array | None) -> "Selection":
        """`kept` has a boolean for each level of each parameter, and `outer` one for each row."""
        passing = self.sets[-1] if outer is None else _packed(outer[self.order])
        nearly = np.zeros_like(passing)
        for keep, start in zip(kept, self.starts, strict=False):
            if not keep.all():
                dropped = np.bitwise_or.reduce(self.sets[start + np.flatnonzero(~keep)])
                passing, nearly = passing & ~dropped, (nearly & ~dropped) | (passing & dropped)
        dropped_levels = ~np.concatenate([*kept, [True]])
        return Selection(self, np.array([passing, nearly]), dropped_levels.astype(np.intp))

    def places(self, stretch: Stretch) -> Array:
        if stretch not in self._places:
            self._places[stretch] = stretch.to(self.values)
        return self._places[stretch]


@dataclass(frozen=True)
class Selection:
    index: LevelIndex
    masks: Array  # (2, words): the rows that pass, and those that one level alone keeps out
    mask_of: Array  # for each set, which of the two applies

    @property
    def ranks(self) -> Array:
        """The rows that pass, as positions in the index."""
        return np.flatnonzero(
            np.unpackbits(self.masks[0].view(np.uint8), bitorder="little").view(bool)
        )

    def whole(self) -> Figures:
        return self._figures(slice(-1, None), None)[0]

    def levels(self, stretch: Stretch | None = None) -> tuple[list[list[Figures]], Figures]:
        """For each level of each parameter, and for all that pass; with `stretch`, violins too.

        A dropped level has the figures of the rows that it would bring back.
        """
        found = self._figures(slice(None), stretch)
        return [found[start:end] for start, end in pairwise(self.index.starts)], found[-1]

    @np.errstate(all="ignore")
    def _figures(self, which: slice, stretch: Stretch | None) -> list[Figures]:
        index, axis = self.index, stretch or Stretch()
        given = (index.sets[which], self.masks, self.mask_of[which], index.values)
        cells = CELLS if stretch else 0
        counts, quantiles, histograms = kernels.ranked(*given, index.places(axis), _SHARES, cells)
        # The median is within one deviation of the mean, so the squares cannot cancel.
        medians = quantiles[:, _MEDIAN].copy()
        summing = partial(kernels.sums, *given, medians, shifts=THREADS)
        threaded = len(index.order) > _THREADED_ROWS
        totals, squares = np.sum(shared(summing, range(THREADS), worth=threaded), axis=0)
        shifts = totals / counts
        deviations = np.sqrt(np.maximum(squares - totals * shifts, 0) / (counts - 1))
        outlines = violins(histograms, axis.to(quantiles))
        parts = (counts.tolist(), quantiles, (medians + shifts).tolist(), deviations.tolist())
        return [Figures(*each) for each in zip(*parts, outlines, strict=True)]
