"""One parameter: the values that it may take, and its scale.

Values travel as codes: a number is its own code, a level is its position in `levels`, and a
missing value is NaN.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.lazy import cached_property

Kind = Literal["continuous", "log", "integer", "log-integer", "set", "categorical"]
Level = bool | int | float | str

RANGE_KINDS = ("continuous", "log", "integer", "log-integer")
LOG_KINDS = ("log", "log-integer")
INTEGER_KINDS = ("integer", "log-integer")


@dataclass(frozen=True)
class Axis:
    """`span` and `levels` cover all that is allowed or was measured, and set the scale.

    `low`, `high` and `allowed` say what may be proposed.
    """

    name: str
    kind: Kind
    span: tuple[float, float] = (0.0, 0.0)
    low: float = 0.0
    high: float = 0.0
    levels: tuple[Level, ...] = ()  # ascending for a set
    allowed: tuple[float, ...] = ()  # ascending codes

    @property
    def width(self) -> int:
        """How many columns of the unit cube it takes."""
        return len(self.levels) if self.kind == "categorical" else 1

    @property
    def is_listed(self) -> bool:
        """Whether `allowed` holds the values. A focus can list some values of a range, too."""
        return bool(self.allowed) or self.kind not in RANGE_KINDS

    @property
    def count(self) -> float:
        """How many values may be proposed."""
        if self.is_listed:
            return len(self.allowed)
        if self.kind in INTEGER_KINDS or self.low == self.high:
            return self.high - self.low + 1
        return math.inf

    def options(self) -> Array:
        """Every allowed code, where `count` is finite."""
        if not self.is_listed:
            return self.low + np.arange(self.count)
        return np.array(self.allowed, float)

    @cached_property
    def bounds(self) -> Array:
        """The lowest and the highest allowed code."""
        if not self.is_listed:
            return np.array([self.low, self.high], float)
        return np.array([self.allowed[0], self.allowed[-1]], float)

    def _stretched(self, codes: Array) -> Array:
        return (
            np.log(np.where(codes <= 0, self.span[0], codes)) if self.kind in LOG_KINDS else codes
        )

    def to_unit(self, codes: Array) -> Array:
        """Positions from 0 to 1. A set is spaced by rank, and levels by their order."""
        if self.kind == "categorical":
            return codes / max(len(self.levels) - 1, 1)
        if self.kind == "set":
            ranked = np.interp(codes, np.array(self.levels), np.linspace(0, 1, len(self.levels)))
            return np.where(np.isnan(codes), np.nan, ranked)
        first, last = self._stretched(np.array(self.span))
        return (self._stretched(codes) - first) / (last - first or 1.0)

    def from_unit(self, unit: Array) -> Array:
        """The numbers at these positions, not yet rounded."""
        if self.kind == "set":
            return np.interp(unit, np.linspace(0, 1, len(self.levels)), np.array(self.levels))
        first, last = self._stretched(np.array(self.span))
        stretched = first + unit * (last - first)
        return np.exp(stretched) if self.kind in LOG_KINDS else stretched

    def rounded(self, codes: Array) -> Array:
        """Continuous values at the resolution of proposals: about four digits of the range."""
        if self.kind not in ("continuous", "log") or self.low == self.high:
            return codes
        size = np.full(codes.shape, self.high - self.low)
        if self.kind == "log":
            size = np.fmin(size, np.maximum(codes, self.low))
        digits = 3 - np.floor(np.log10(size))
        power = 10.0 ** np.minimum(np.abs(digits), 300)
        # Dividing by a whole power of ten gives the float that prints shortest.
        with np.errstate(over="ignore"):
            return np.where(
                digits > 0, np.round(codes * power) / power, np.round(codes / power) * power
            )

    def snap(self, codes: Array) -> Array:
        """The nearest allowed values."""
        if not self.is_listed:
            whole = np.round(codes) if self.kind in INTEGER_KINDS else self.rounded(codes)
            return np.clip(whole, self.low, self.high) + 0.0
        options = self.options()
        positions = self.to_unit(options)
        return options[np.searchsorted((positions[1:] + positions[:-1]) / 2, self.to_unit(codes))]

    def allows(self, codes: Array) -> Array:
        if self.is_listed:
            return np.isin(codes, self.allowed)
        inside = (codes >= self.low) & (codes <= self.high)
        return inside & (codes % 1 == 0) if self.kind in INTEGER_KINDS else inside

    def sample(self, count: int, rng: np.random.Generator) -> Array:
        if self.is_listed:
            return rng.choice(self.options(), count)
        # Without the margin, rounding would halve the chance of the two end values.
        margin = 0.4999 if self.kind in INTEGER_KINDS else 0.0
        first, last = self.to_unit(np.array([self.low - margin, self.high + margin]))
        return self.snap(self.from_unit(rng.uniform(first, last, count)))

    def values(self, codes: Array) -> Array:
        """What an expression sees: floats, or objects where the levels are text."""
        if self.kind != "categorical":
            return codes
        text = isinstance(self.levels[0], str)
        table = np.array([*self.levels, None], object if text else float)
        return table[np.nan_to_num(codes, nan=-1).astype(int)]
