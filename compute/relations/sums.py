"""Columns with a fixed sum. No weights are fitted, so few rows are enough, odd ones included."""

from collections.abc import Iterator

import numpy as np

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.relations.equation import Equation, Numbers, meets, odd_rows

_ALL_SUBSETS = 12  # columns; of more, only neighbours are tried
_SCREENED_ROWS = 60
_MOST_CANDIDATES = 60


def candidate_sums(numbers: Numbers) -> Iterator[Equation]:
    """Those that most of a few rows suggest, the shortest first."""
    few = numbers.rows(sample_positions(len(numbers.values), _SCREENED_ROWS))
    subsets, values = _subsets(few.values.shape[1]), np.nan_to_num(few.values)
    known = np.isnan(few.values) @ subsets == 0
    sums = values @ subsets
    ordered = np.sort(np.where(known, sums, np.inf), axis=0)
    counts = known.sum(axis=0)
    middle = np.take_along_axis(ordered, counts[None] // 2, axis=0)[0]
    slack = (few.half + 1e-10 * np.abs(values)) @ subsets
    slack += slack.max(axis=0) + 0.5 * subsets.sum(axis=0) * (middle == 100)
    misses = (known & (np.abs(sums - middle) > slack)).sum(axis=0)
    passed = np.flatnonzero((counts > 3) & (misses <= 2 * odd_rows(len(values))))
    for index in passed[np.argsort(misses[passed], kind="stable")][:_MOST_CANDIDATES]:
        columns = tuple(np.flatnonzero(subsets[:, index]).tolist())
        yield simplest_total(columns, (1.0,) * len(columns), numbers.complete(columns))


def _subsets(width: int) -> Array:
    """(width, subsets) of zeros and ones, by size."""
    places = np.arange(width)[:, None]
    if width <= _ALL_SUBSETS:
        subsets = (np.arange(2**width) >> places) & 1
    else:
        first, last = np.triu_indices(width)
        subsets = ((places >= first) & (places <= last)).astype(int)
    subsets = subsets[:, np.argsort(subsets.sum(axis=0), kind="stable")]
    return subsets[:, subsets.sum(axis=0) > 1].astype(float)


def simplest_total(columns: tuple[int, ...], weights: tuple[float, ...], part: Numbers) -> Equation:
    """With the total of the fewest digits, among those that the most rows meet."""
    middle = float(np.median(part.values @ weights))
    totals = dict.fromkeys([0.0, *(float(f"{middle:.{digits}g}") for digits in range(1, 12))])
    equations = (Equation(columns, weights, total) for total in totals)
    return max(equations, key=lambda equation: int(meets(equation, part).sum()))
