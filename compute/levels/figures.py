"""The figures and the outline of one distribution, from its sorted values."""

from dataclasses import dataclass

import numba
import numpy as np

from gapminer.compute.arrays import Array

QUANTILES = {
    "min": 0.0,
    "p5": 0.05,
    "p10": 0.1,
    "p25": 0.25,
    "median": 0.5,
    "p75": 0.75,
    "p90": 0.9,
    "p95": 0.95,
    "max": 1.0,
}
FEW_ROWS = 5  # With fewer, a level gets no violin and no credit.
_SHARES = np.array([*QUANTILES.values()])
_CELLS = np.arange(64)


@dataclass(frozen=True)
class Figures:
    """NaN where there are too few values."""

    count: int
    quantiles: Array  # those of QUANTILES, interpolated as pandas does
    mean: float
    std: float

    @classmethod
    def of(cls, ordered: Array) -> "Figures":
        if not len(ordered):
            return cls(0, np.full(len(_SHARES), np.nan), np.nan, np.nan)
        return cls(len(ordered), *_figures(ordered, _SHARES))


@numba.njit(cache=True, nogil=True)
def _figures(ordered: Array, shares: Array) -> tuple[Array, float, float]:
    last = len(ordered) - 1
    quantiles = np.empty(len(shares))
    for index, share in enumerate(shares):
        below = int(share * last)
        low, high, part = ordered[below], ordered[min(below + 1, last)], share * last - below
        quantiles[index] = low if low == high else low * (1 - part) + high * part
    # From the median, which is within one deviation of the mean, so the squares do not cancel.
    middle = ordered[last // 2]
    total, squares = _sums(ordered, middle)
    shift = total / len(ordered)
    std = np.sqrt(max(squares - total * shift, 0.0) / last) if last else np.nan
    return quantiles, middle + shift, std


@numba.njit(cache=True, nogil=True, fastmath={"reassoc"})
def _sums(values: Array, centre: float) -> tuple[float, float]:
    total = squares = 0.0
    for index in range(len(values)):
        offset = values[index] - centre
        total += offset
        squares += offset * offset
    return total, squares


@dataclass(frozen=True)
class Stretch:
    """An axis. A logarithmic one that must show zero or less turns linear within `knee` of zero."""

    log: bool = False
    knee: float = 0.0

    @classmethod
    def logarithmic(cls, ordered: Array) -> "Stretch":
        if not len(ordered) or ordered[0] > 0:
            return cls(True)
        below, above = np.searchsorted(ordered, 0.0), np.searchsorted(ordered, 0.0, "right")
        nearest = np.abs([*ordered[:below][-1:], *ordered[above:][:1]])
        least = max(nearest.min(), 1e-6 * np.abs(ordered[[0, -1]]).max()) if len(nearest) else 1.0
        return cls(True, float(10 ** np.floor(np.log10(least))))

    def to(self, values: Array) -> Array:
        if not self.log:
            return values
        return np.arcsinh(values / self.knee) if self.knee else np.log(values)

    def back(self, places: Array) -> Array:
        if not self.log:
            return places
        return np.sinh(places) * self.knee if self.knee else np.exp(places)


def violin(ordered: Array, stretch: Stretch) -> Array:
    """The density, up to 1, in equal cells from the lowest value to the highest; or no cells."""
    count = len(ordered)
    if count < FEW_ROWS:
        return np.empty(0)
    low, first, third, high = stretch.to(ordered[[0, count // 4, 3 * count // 4, -1]])
    if not (cell := high / len(_CELLS) - low / len(_CELLS)):
        return np.empty(0)
    ends = np.searchsorted(ordered, stretch.back(low + cell * _CELLS))
    ends[0] = 0
    counts = np.append(ends[1:], count) - ends
    # Half of Silverman's width, which would melt two modes into one.
    width = max(0.7, 0.33 * (third - first) * count**-0.2 / cell)
    smooth = np.exp(-0.5 * ((_CELLS[:, None] - _CELLS) / width) ** 2) @ counts
    return smooth / smooth.max()
