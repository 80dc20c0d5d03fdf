"""The kind of axis for a limit that may be absent, such as the depth of a tree."""

import math
from typing import Any, Self

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.lazy import cached_property
from gapminer.compute.space.axis import Level, Stated, no_values
from gapminer.compute.space.expression import NONE, as_limits
from gapminer.compute.space.lists import CategoricalAxis

_MISSING = (0.5, 0.3)


class NumbersOrNoneAxis(CategoricalAxis):
    """Some numbers in their order, and the level None apart from them.

    The levels may be spelled as text, as a column must spell them that also holds "None". In the
    unit cube the numbers lie by rank on a sixth of a circle, and None at its centre. So None is as
    far from every number as the lowest is from the highest, and says nothing of any one of them.
    """

    kind, title = "numbers-or-none", "Numbers or None"
    needs_numbers = has_none = True

    @classmethod
    def from_column(cls, column: Stated, measured: Any) -> Self:
        allowed = set(measured if column.values is None else column.values)
        levels = sorted({*measured, *allowed}, key=lambda x: math.inf if x == NONE else float(x))
        if not levels:
            raise no_values(column.name)
        codes = (float(code) for code, level in enumerate(levels) if level in allowed)
        return cls(column.name, levels=tuple(levels), allowed=tuple(codes))

    def between(self, low: float, high: float) -> Self | None:
        values = as_limits(self.values(self.options()))
        return self.among(self.options()[(values >= low) & (values <= high)])

    @property
    def column_levels(self) -> tuple[Level | None, ...]:
        return (None, NONE)

    @cached_property
    def images(self) -> Array:
        """(levels + 1, 2): where each level lies, and last a missing value."""
        count = len(self.levels) - (NONE in self.levels)
        angles = np.linspace(-1, 1, count) * math.pi / 6
        numbers = np.column_stack([0.5 + np.sin(angles), 1 - np.cos(angles)])
        return np.vstack([numbers, *[(0.5, 1.0)] * (NONE in self.levels), _MISSING]).clip(0, 1)

    def _images_of(self, codes: Array) -> Array:
        return self.images[np.nan_to_num(codes, nan=-1).astype(int)]

    def encode(self, codes: Array, out: Array) -> None:
        out[:] = self._images_of(codes)

    def decode(self, unit: Array) -> Array:
        count = len(self.levels) - (NONE in self.levels)
        across = self.images[:count, 0]
        ranks = np.searchsorted((across[1:] + across[:-1]) / 2, unit[:, 0])
        return np.where(unit[:, 1] > 0.5, len(self.levels) - 1, ranks)

    def squared_distances(self, codes: Array, centre: Array) -> Array:
        return np.square(self._images_of(codes) - self._images_of(centre)).sum(axis=1)
