"""A linear equation among columns, and the test that it must pass to be believed."""

import math
from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array, first_occurrences, sample_positions
from gapminer.compute.space.digits import clearly_rounded, half_steps

WHOLES = (1.0, 100.0)  # the totals of fractions and of percentages
_ODD_SHARE = 0.03
_CHANCE = 1e-3
_SHUFFLED_ROWS = 2000
_LEAST_PAIRS = 8  # Two settings that were raised together look like a line, too.


@dataclass(frozen=True)
class Equation:
    """The sum of `weights` times the values of `columns` is `total`."""

    columns: tuple[int, ...]
    weights: tuple[float, ...]
    total: float

    @property
    def is_sum(self) -> bool:
        return set(self.weights) == {1}

    @property
    def is_mixture(self) -> bool:
        return self.is_sum and self.total in WHOLES


@dataclass(frozen=True)
class Numbers:
    values: Array  # (n, d), NaN where missing
    half: Array  # (n, d): how far rounding may have moved each

    @classmethod
    def of(cls, values: Array) -> "Numbers":
        return cls(values, np.column_stack([half_steps(column) for column in values.T]))

    def rows(self, which: Array) -> "Numbers":
        return Numbers(self.values[which], self.half[which])

    def complete(self, columns: tuple[int, ...]) -> "Numbers":
        """Those columns alone, in the rows that have them all."""
        part = Numbers(self.values[:, columns], self.half[:, columns])
        return part.rows(np.flatnonzero(~np.isnan(part.values).any(axis=1)))

    def slack(self, weights: Array) -> Array:
        return (self.half + 1e-10 * np.abs(self.values)) @ np.abs(weights)


def odd_rows(count: int) -> int:
    """How many of so many rows may be mistyped."""
    return 0 if count < 10 else max(1, int(_ODD_SHARE * count))


def meets(equation: Equation, part: Numbers) -> Array:
    """For each row of `part`, which is complete and has the equation's columns alone."""
    weights = np.array(equation.weights)
    miss = np.abs(part.values @ weights - equation.total)
    exact = miss <= part.slack(weights)
    if equation.is_sum and equation.total == 100 and not exact.all():
        close = miss <= sum(half_steps(column, coarse_too=True) for column in part.values.T) + 1e-9
        if clearly_rounded(exact, close, len(weights)):
            return close
    return exact


def holds(equation: Equation, part: Numbers) -> bool:
    """But for odd rows. A switch is not mistyped: its rare value is a trial of its own."""
    misses = np.count_nonzero(~meets(equation, part))
    if misses > odd_rows(len(part.values)):
        return False
    return not misses or all(len(np.unique(column)) > 2 for column in part.values.T)


def is_no_accident(equation: Equation, numbers: Numbers) -> bool:
    """Whether the rows, which are distinct configurations, are too many to meet it by luck."""
    part = numbers.complete(equation.columns)
    part = part.rows(meets(equation, part))
    count, size = part.values.shape
    patterns = len(first_occurrences(part.values))
    if patterns < _least_patterns(equation, part, patterns):
        return False
    weights = np.array(equation.weights)
    spreads, slack = part.values.std(axis=0) * np.abs(weights), part.slack(weights).mean()
    # A term that is lost in the others' rounding proves nothing, but a trace belongs to its sum.
    if (spreads.max() if equation.is_sum else spreads.min()) < 4 * slack or not spreads.min():
        return False
    # How often it holds once each column is shuffled, against how many were open to the search.
    part = part.rows(sample_positions(count, _SHUFFLED_ROWS))
    picks = np.random.default_rng(0).integers(len(part.values), size=(_SHUFFLED_ROWS, size))
    shuffled = np.take_along_axis(part.values, picks, axis=0) @ weights
    luck = max(np.mean(np.abs(shuffled - equation.total) <= slack + 1e-12), 1 / _SHUFFLED_ROWS)
    width = numbers.values.shape[1]
    adjacent = max(equation.columns) - min(equation.columns) < size
    rivals = (width - size + 1 if adjacent else math.comb(width, size)) * (
        1 if equation.is_sum else 6.0**size
    )
    return (count - (not equation.is_mixture)) * math.log(luck) < math.log(_CHANCE / rivals)


def _least_patterns(equation: Equation, part: Numbers, patterns: int) -> int:
    """Any k rows of k columns lie on a plane, and so do k trials that each change one."""
    count, size = part.values.shape
    if equation.is_mixture:
        one_hot = size > 2 and np.isin(part.values, (0, 1)).all() and count >= 3 * size
        return size if one_hot else max(size + 1, 4)
    if size == 2:
        return _LEAST_PAIRS - 2 * (count >= 2 * patterns)
    return size + 3
