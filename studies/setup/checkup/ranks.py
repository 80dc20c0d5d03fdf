"""A sample of the rows as ranks, in which columns are compared."""

from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array, first_occurrences, sample_positions
from gapminer.compute.lazy import cached_property
from gapminer.compute.space.axis import Axis
from gapminer.studies.setup.checkup.finding import MOST_COLUMNS
from gapminer.studies.state.axes import axis_codes
from gapminer.studies.state.measured import Measured

COMPARED_ROWS = 1_000
LEAST_ROWS = 8


@dataclass(frozen=True)
class Ranks:
    measured: Measured

    @cached_property
    def axes(self) -> tuple[Axis, ...]:
        return self.measured.space.axes[:MOST_COLUMNS]

    @cached_property
    def _sample(self) -> tuple[Array, Array]:
        rows = self.measured.rows
        positions = sample_positions(len(rows), COMPARED_ROWS)
        if len(self.axes) < 2 or len(rows) < LEAST_ROWS:
            return positions[:0], np.empty((0, len(self.axes)))
        some = rows.iloc[positions] if len(positions) < len(rows) else rows
        codes = np.column_stack([axis_codes(axis, some[axis.name]) for axis in self.axes])
        first = first_occurrences(codes)
        return positions[first], codes[first]

    @property
    def positions(self) -> Array:
        """In `measured.rows`. A repeated configuration is no further evidence, and counts once."""
        return self._sample[0]

    @property
    def codes(self) -> Array:
        """(sampled rows, axes)"""
        return self._sample[1]

    @cached_property
    def of_settings(self) -> Array:
        return np.column_stack([ranked(column) for column in self.codes.T])

    @cached_property
    def distinct(self) -> list[int]:
        return [len(np.unique(column[~np.isnan(column)])) for column in self.codes.T]


def ranked(values: Array) -> Array:
    """Ties share their mean rank, and NaN stays."""
    ordered = np.sort(values)
    ranks = (np.searchsorted(ordered, values) + np.searchsorted(ordered, values, "right")) / 2
    return np.where(np.isnan(values), np.nan, ranks)


def correlations(left: Array, right: Array) -> Array:
    """(a, b) for (n, a) and (n, b), on the rows that a pair shares; 0 if those say too little."""
    here, there = (~np.isnan(left)).astype(float), (~np.isnan(right)).astype(float)
    x, y = np.nan_to_num(left), np.nan_to_num(right)
    count, sum_x, sum_y = here.T @ there, x.T @ there, here.T @ y
    spreads = (count * ((x * x).T @ there) - sum_x**2) * (count * (here.T @ (y * y)) - sum_y**2)
    enough = (count >= LEAST_ROWS) & (spreads > 0)
    return enough * (count * (x.T @ y) - sum_x * sum_y) / np.sqrt(np.where(enough, spreads, 1))
