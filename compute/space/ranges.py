"""The kinds of axis that run from a lower to an upper bound."""

import math
from abc import abstractmethod
from dataclasses import replace
from typing import Any, Self

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerError
from gapminer.compute.space.axis import EXACT_INTEGERS, Axis, Stated, no_values


class RangeAxis(Axis):
    """Once a focus has listed some of its values in `allowed`, it behaves as any list does."""

    is_range = True

    @classmethod
    def from_column(cls, column: Stated, measured: Any) -> Self:
        name = column.name
        known = measured[measured > 0] if cls.is_log else measured[~np.isnan(measured)]
        if not len(known) and None in (column.low, column.high):
            raise no_values(name)
        low = float(known.min()) if column.low is None else column.low
        high = float(known.max()) if column.high is None else column.high
        if low > high:
            raise GapMinerError(
                f"{name!r} would run from {low:g} down to {high:g}; put the lower bound first."
            )
        if cls.is_log and low <= 0:
            raise GapMinerError(
                f"{name!r} is log-scaled, so it cannot start at {low:g}; "
                "raise its lower bound above zero, or make it continuous."
            )
        if not np.isfinite(high - low) or (cls.is_whole and max(-low, high) > EXACT_INTEGERS):
            raise GapMinerError(
                f"The values of {name!r} are too large; rescale it, or make it a label."
            )
        first, last = cls._inward(low, high)
        if first > last:
            raise GapMinerError(
                f"No whole number lies between {low:g} and {high:g}; "
                f"widen the bounds of {name!r}, or make it continuous."
            )
        span = (float(known.min(initial=first)), float(known.max(initial=last)))
        return cls(name, span, first, last)

    @classmethod
    def _inward(cls, low: float, high: float) -> tuple[float, float]:
        """The first and the last value of this kind between two bounds."""
        return low, high

    def _stretched(self, codes: Array) -> Array:
        return np.log(np.where(codes <= 0, self.span[0], codes)) if self.is_log else codes

    def to_unit(self, codes: Array) -> Array:
        first, last = self._stretched(np.array(self.span))
        return (self._stretched(codes) - first) / (last - first or 1.0)

    def from_unit(self, unit: Array) -> Array:
        first, last = self._stretched(np.array(self.span))
        stretched = first + unit * (last - first)
        return np.exp(stretched) if self.is_log else stretched

    @property
    def count(self) -> float:
        return len(self.allowed) or self._count()

    def options(self) -> Array:
        return super().options() if self.is_listed else self.low + np.arange(self.count)

    def allows(self, codes: Array) -> Array:
        if self.is_listed:
            return super().allows(codes)
        inside = (codes >= self.low) & (codes <= self.high)
        return inside & (codes % 1 == 0) if self.is_whole else inside

    def snap(self, codes: Array) -> Array:
        if self.is_listed:
            return super().snap(codes)
        return np.clip(self._nearest(codes), self.low, self.high) + 0.0

    def sample(self, count: int, rng: np.random.Generator) -> Array:
        if self.is_listed:
            return super().sample(count, rng)
        # Without the margin, rounding would halve the chance of the two end values.
        margin = 0.4999 if self.is_whole else 0.0
        first, last = self.to_unit(np.array([self.low - margin, self.high + margin]))
        return self.snap(self.from_unit(rng.uniform(first, last, count)))

    def next_value(self, codes: Array, direction: int) -> Array:
        if self.is_listed:
            return super().next_value(codes, direction)
        return self.snap(codes + direction * self._resolution(codes))

    def between(self, low: float, high: float) -> Self | None:
        if self.is_listed:
            return super().between(low, high)
        low, high = self._inward(max(low, self.low), min(high, self.high))
        return None if low > high else replace(self, low=low, high=high)

    def below(self, end: float) -> Self | None:
        if self.is_listed or self.high < end:
            return super().below(end)
        # The resolution follows the range, so that is cut first.
        cut = self.between(self.low, end) if end > self.low else None
        return cut if cut is None or cut.high < end else cut.between(cut.low, cut._just_below(end))

    def among(self, codes: Array) -> Self | None:
        some = super().among(codes)
        return some and replace(some, low=some.allowed[0], high=some.allowed[-1])

    @abstractmethod
    def _count(self) -> float:
        """How many values lie from `low` to `high`."""

    @abstractmethod
    def _nearest(self, codes: Array) -> Array:
        """The nearest values of this kind, whatever the bounds."""

    @abstractmethod
    def _resolution(self, codes: Array) -> Array | float:
        """How far it is from these values to the next."""

    @abstractmethod
    def _just_below(self, end: float) -> float: ...


class ContinuousAxis(RangeAxis):
    """Its resolution is about four digits of the range."""

    kind, title = "continuous", "Continuous"

    def rounded(self, codes: Array) -> Array:
        if self.low == self.high:
            return codes
        size = np.full(codes.shape, self.high - self.low)
        if self.is_log:
            size = np.fmin(size, np.maximum(codes, self.low))
        digits = 3 - np.floor(np.log10(size))
        power = 10.0 ** np.minimum(np.abs(digits), 300)
        # Dividing by a whole power of ten gives the float that prints shortest.
        with np.errstate(over="ignore"):
            return np.where(
                digits > 0, np.round(codes * power) / power, np.round(codes / power) * power
            )

    def snap_finely(self, codes: Array) -> Array:
        if self.is_listed:
            return self.snap(codes)
        return np.clip([float(f"{code:.11g}") for code in codes], self.low, self.high)

    def _count(self) -> float:
        return 1.0 if self.low == self.high else math.inf

    def _nearest(self, codes: Array) -> Array:
        return self.rounded(codes)

    def _resolution(self, codes: Array) -> Array | float:
        size = np.minimum(codes, self.high - self.low) if self.is_log else self.high - self.low
        return 10.0 ** (np.floor(np.log10(size)) - 3)

    def _just_below(self, end: float) -> float:
        return float(self.rounded(np.array([end - (end - self.low) / 1000]))[0])


class LogAxis(ContinuousAxis):
    kind, title = "log", "Log-scaled"
    is_log = True


class IntegerAxis(RangeAxis):
    kind, title = "integer", "Integer"
    is_whole = acts_as_levels = True

    @classmethod
    def _inward(cls, low: float, high: float) -> tuple[float, float]:
        return float(np.ceil(low)), float(np.floor(high))

    def _count(self) -> float:
        return self.high - self.low + 1

    def _nearest(self, codes: Array) -> Array:
        return np.round(codes)

    def _resolution(self, codes: Array) -> Array | float:
        return 1

    def _just_below(self, end: float) -> float:
        return end - 1.0


class LogIntegerAxis(IntegerAxis):
    kind, title = "log-integer", "Integer, log"
    is_log, acts_as_levels = True, False
