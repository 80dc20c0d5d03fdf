"""The kinds of axis whose values are listed, as levels."""

import math
from collections.abc import Iterable
from typing import Any, Self

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.lazy import cached_property
from gapminer.compute.space.axis import Axis, Level, Stated, no_values

# Two different levels are then as far apart as the two ends of a range.
LEVEL_HEIGHT = math.sqrt(0.5)


def _levels(column: Stated, measured: Iterable[Level]) -> tuple[tuple[Any, ...], set[Level]]:
    """All levels, ascending, and the allowed ones."""
    allowed = set(measured if column.values is None else column.values)
    if not (levels := tuple(sorted({*measured, *allowed}))):
        raise no_values(column.name)
    return levels, allowed


class SetAxis(Axis):
    """Some numbers, spaced evenly by their rank."""

    kind, title = "set", "Set of numbers"
    acts_as_levels = True

    @classmethod
    def from_column(cls, column: Stated, measured: Any) -> Self:
        levels, allowed = _levels(column, measured)
        span = (float(levels[0]), float(levels[-1]))
        codes = sorted({float(level) for level in allowed})
        return cls(column.name, span, levels=levels, allowed=tuple(codes))

    def to_unit(self, codes: Array) -> Array:
        ranked = np.interp(codes, np.array(self.levels), np.linspace(0, 1, len(self.levels)))
        return np.where(np.isnan(codes), np.nan, ranked)

    def from_unit(self, unit: Array) -> Array:
        return np.interp(unit, np.linspace(0, 1, len(self.levels)), np.array(self.levels))

    @cached_property
    def _gives_integers(self) -> bool:
        return all(float(level).is_integer() for level in self.levels)


class CategoricalAxis(Axis):
    """Levels in no order, one-hot encoded. A level's code is its position in `levels`."""

    kind, title = "categorical", "Categorical"
    is_ordered = needs_numbers = False
    acts_as_levels = True

    @classmethod
    def from_column(cls, column: Stated, measured: Any) -> Self:
        levels, allowed = _levels(column, measured)
        codes = (float(code) for code, level in enumerate(levels) if level in allowed)
        return cls(column.name, levels=levels, allowed=tuple(codes))

    @cached_property
    def _codes(self) -> dict[Any, float]:
        return {level: float(code) for code, level in enumerate(self.levels)}

    def code_of(self, value: object) -> float:
        return self._codes.get(value, np.nan)

    def value_of(self, code: float) -> Level | None:
        return None if np.isnan(code) else self.levels[int(code)]

    def values(self, codes: Array) -> Array:
        text = isinstance(self.levels[0], str)
        table = np.array([*self.levels, None], object if text else float)
        return table[np.nan_to_num(codes, nan=-1).astype(int)]

    def to_unit(self, codes: Array) -> Array:
        return codes / max(len(self.levels) - 1, 1)

    def from_unit(self, unit: Array) -> Array:
        return unit * (len(self.levels) - 1)

    @property
    def middle(self) -> float:
        return self.allowed[0]

    @property
    def column_levels(self) -> tuple[Level | None, ...]:
        return self.levels

    def encode(self, codes: Array, out: Array) -> None:
        known = np.flatnonzero(~np.isnan(codes))
        out[known, codes[known].astype(int)] = LEVEL_HEIGHT

    def decode(self, unit: Array) -> Array:
        return unit.argmax(axis=1)

    def squared_distances(self, codes: Array, centre: Array) -> Array:
        present = 2.0 - np.isnan(codes) - np.isnan(centre)
        return (codes != centre) * present * LEVEL_HEIGHT**2
