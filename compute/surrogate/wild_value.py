"""The one value of an outcome that the other rows contradict, such as a slipped decimal point.

Three accounts of each row are weighed by the marginal likelihood of a small family of Gaussian
processes: it is ordinary; its decimal point slipped; or it is a surprise, of any size. Two rows
that agree vouch for each other, since doubting either one explains nothing.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import betaln, logsumexp

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.threads import one_thread

LEAST_ROWS = 8
_MOST_ROWS = 100
_NEIGHBOURS = 20
_ODDS = 20  # against a wild value anywhere in a table, before looking at it
_FACTORS = 10.0 ** np.array([-3, -2, -1, 1, 2, 3])
_FACTOR_CHANCES = np.array([0.02, 0.08, 0.4, 0.4, 0.08, 0.02])
_SURPRISE_WIDTH = np.log(1000)  # A surprise's logarithm is spread evenly over this.
_LENGTHS = (0.15, 0.4, 1.0, 2.5)
_NUGGETS = np.array([1e-5, 1e-3, 0.02, 0.2, 2.0])
_BENDS = (100.0, 1.0, 0.05)  # Beyond this many medians an outcome is read as its logarithm.


@dataclass(frozen=True)
class WildValue:
    row: int
    slipped: bool  # A power of ten makes it what the other rows predict.


def standing_apart(values: Array) -> Array:
    """Which of `values` (n,) lies beyond all others by more than their range. NaN is missing."""
    known = values[np.isfinite(values)]
    if len(known) < LEAST_ROWS:
        return np.zeros(len(values), bool)
    least, low, high, most = np.partition(known, [0, 1, -2, -1])[[0, 1, -2, -1]]
    return (values > 2 * high - least) | (values < 2 * low - most)


@one_thread()
def wild_value(unit: Array, values: Array, suspected: Array) -> WildValue | None:
    """Among `values` (n,), NaN where missing, at `unit` (n, d). Zero is never wild.

    `suspected` (n,) marks values that look like typos in their column alone. They start at evens.
    """
    known = np.flatnonzero(np.isfinite(values))
    rows = known[_examined(unit[known], values[known])]
    if len(np.unique(some := values[rows])) < LEAST_ROWS:
        return None
    some = np.clip(some / np.median(np.abs(some[some != 0])), -1e50, 1e50)
    slip, surprise = _log_bayes_factors(unit[rows], some)
    wild = np.logaddexp(slip, surprise) - np.log(_ODDS * len(known)) * ~suspected[rows]
    wild[(some == 0) | ~(standing_apart(some) | (slip > surprise))] = -np.inf
    if wild[row := int(wild.argmax())] < 0:
        return None
    return WildValue(int(rows[row]), bool(slip[row] > surprise[row]))


def _examined(unit: Array, values: Array) -> Array:
    """Of many rows: the extreme values, the rows around the two furthest, and a sample."""
    if len(values) <= _MOST_ROWS:
        return np.arange(len(values))
    order = np.argsort(values, kind="stable")
    distances = cdist(unit[order[[0, -1]]], unit)
    around = np.argpartition(distances, _NEIGHBOURS, axis=1)[:, :_NEIGHBOURS].ravel()
    spread = sample_positions(len(values), _MOST_ROWS - 2 * _NEIGHBOURS - 10)
    return np.unique(np.concatenate([order[:5], order[-5:], around, spread]))


def _matern(scaled: Array) -> Array:
    scaled = 5**0.5 * scaled
    return (1 + scaled + scaled**2 / 3) * np.exp(-scaled)


def _precisions(unit: Array) -> Iterator[tuple[Array, Array]]:
    """For each kernel, by nugget: the precision (k, n, n) and the log of its normaliser (k,).

    The constant level is integrated out.
    """
    distances = cdist(unit, unit)
    distances /= 2.5 * distances.mean() or 1.0
    for length in _LENGTHS:
        sizes, axes = np.linalg.eigh(_matern(distances / length))
        sizes = np.maximum(sizes, 0) + _NUGGETS[:, None]
        inverse = (axes / sizes[:, None]) @ axes.T
        sums = inverse.sum(axis=2)
        total = sums.sum(axis=1)
        precision = inverse - sums[:, :, None] * sums[:, None] / total[:, None, None]
        yield precision, -(np.log(sizes).sum(axis=1) + np.log(total)) / 2


def _log_bayes_factors(unit: Array, values: Array) -> tuple[Array, Array]:
    """For each row (n,), of a slip and of a surprise against all rows being ordinary.

    The variance is integrated out, and moving one value changes a quadratic form by rank one.
    """
    half = (len(values) - 1) / 2
    mended = _FACTORS[:, None] * values
    ordinary, slips, surprises = [], [], []
    for precision, normaliser in _precisions(unit):
        own = np.einsum("kii->ki", precision)
        for bend in _BENDS:
            target, slopes = np.arcsinh(values / bend), -np.log(np.hypot(values, bend))
            pull = precision @ (target - np.median(target))
            misfit = pull @ (target - np.median(target))
            base = normaliser + slopes.sum()
            ordinary.append(base - half * np.log(misfit))
            without = np.maximum(misfit[:, None] - pull**2 / own, 1e-14 * misfit[:, None])
            others = base[:, None] - slopes
            off = np.arcsinh(mended / bend)[:, None] - (target - pull / own)
            weights = np.log((_FACTOR_CHANCES * _FACTORS)[:, None] / np.hypot(mended, bend))
            slips.append(weights[:, None] + others - half * np.log(without + own * off**2))
            free = betaln(0.5, half - 0.5) - np.log(own) / 2 - (half - 0.5) * np.log(without)
            surprises.append(others + free - np.log(_SURPRISE_WIDTH * np.hypot(values, 1e-9)))
    evidence = logsumexp(ordinary)
    return logsumexp(slips, axis=(0, 1, 2)) - evidence, logsumexp(surprises, axis=(0, 1)) - evidence
