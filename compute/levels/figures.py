"""The figures and the outline of a distribution: a range-distribution bar ("ICE", section 5.1)."""

from dataclasses import dataclass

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
CELLS = 64
_OFFSETS = np.abs(np.arange(1 - CELLS, CELLS))


@dataclass(frozen=True)
class Figures:
    """NaN where there are too few values."""

    count: int
    quantiles: Array  # those of QUANTILES, interpolated as pandas does
    mean: float
    std: float
    outline: Array  # the density, up to 1, in equal cells from lowest to highest; or no cells

    @classmethod
    def of(cls, values: Array) -> "Figures":
        """For a few values; `LevelIndex` has the quick way."""
        if not len(values):
            return cls(0, np.full(len(QUANTILES), np.nan), np.nan, np.nan, np.empty(0))
        std = values.std(ddof=1) if len(values) > 1 else np.nan
        quantiles = np.quantile(values, [*QUANTILES.values()])
        return cls(len(values), quantiles, values.mean(), std, np.empty(0))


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


def violins(histograms: Array, quantiles: Array) -> list[Array]:
    """Kernel density estimates (cells,) from `histograms` (levels, cells).

    `quantiles` (levels, QUANTILES) are places on the same axis.
    """
    named = dict(zip(QUANTILES, quantiles.T, strict=True))
    counts, cell = histograms.sum(axis=1), named["max"] / CELLS - named["min"] / CELLS
    # Half of Silverman's width, which would melt two modes into one.
    widths = np.maximum(0.7, 0.33 * (named["p75"] - named["p25"]) * counts**-0.2 / cell)
    outlines = [np.empty(0)] * len(counts)
    for level in np.flatnonzero((counts >= FEW_ROWS) & (cell > 0)):
        bell = np.exp(-0.5 * np.minimum(_OFFSETS / widths[level], 9) ** 2)
        smooth = np.convolve(bell, histograms[level], "valid")
        outlines[level] = smooth / smooth.max()
    return outlines
