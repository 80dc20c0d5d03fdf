"""The kind of axis that runs from its lower bound in equal steps."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.errors import GapMinerError
from gapminer.compute.lazy import cached_property
from gapminer.compute.space.axis import EXACT_INTEGERS, Stated
from gapminer.compute.space.decimals import common_step, meant
from gapminer.compute.space.ranges import ContinuousAxis, RangeAxis

_FINEST = 1e-13  # of the larger bound; a float cannot count finer steps
_MOST_GUESSED = 10_000


@dataclass(frozen=True)
class SteppedAxis(RangeAxis):
    """`low` and `high` lie on the grid. Each value is one division of integers, and so exact."""

    kind, title = "stepped", "In steps"
    has_step = True

    step: float = 1.0

    @classmethod
    def from_column(cls, column: Stated, measured: Any) -> Self:
        name, known = column.name, measured[~np.isnan(measured)]
        ends = ContinuousAxis.from_column(column, measured)
        step = _step_of(known, ends.low, ends.high) if column.step is None else column.step
        if not step > 0:
            raise GapMinerError(f"The step of {name!r} is {step:g}; give one above zero.")
        if step < _FINEST * max(-ends.low, ends.high):
            raise GapMinerError(
                f"A step of {step:g} is too fine for values of {name!r} as large as "
                f"{max(-ends.low, ends.high):g}; take a larger step, or none."
            )
        start = _start_of(known, step) if column.low is None else column.low
        grid = cls(name, low=start, high=start, step=float(meant(step)))
        first, last = grid._places_between(ends.low, ends.high)
        if first == last and ends.low < ends.high and None not in (column.low, column.high):
            raise GapMinerError(
                f"A step of {step:g} is wider than the range of {name!r}, {ends.low:g} to "
                f"{ends.high:g}; take a smaller step, widen the bounds, "
                "or give three allowed values as a list."
            )
        low, high = grid._at(np.array([min(first, last), last])).tolist()
        span = (float(known.min(initial=low)), float(known.max(initial=high)))
        return replace(grid, span=span, low=low, high=high)

    @cached_property
    def grid(self) -> tuple[float, float, float]:
        """Whole numbers (first, stride, divisor): value k is (first + k * stride) / divisor."""
        low, step = meant(self.low), meant(self.step)
        divisor = math.lcm(low.denominator, step.denominator)
        if divisor * (abs(low) + step + 1) > 1e300:
            return self.low, self.step, 1.0
        return float(low * divisor), float(step * divisor), float(divisor)

    @cached_property
    def _gives_integers(self) -> bool:
        return self.low % 1 == 0 and self.step % 1 == 0

    def _at(self, places: Array) -> Array:
        first, stride, divisor = self.grid
        whole = first + places * stride
        if divisor > 1e22 or (np.abs(whole) > EXACT_INTEGERS).any():  # No float holds those.
            return np.array([float(f"{value:.15g}") for value in whole / divisor])
        return whole / divisor + 0.0

    def _places(self, codes: Array) -> Array:
        """In steps from `low`; whole for a value that only a float's noise keeps off the grid."""
        with np.errstate(invalid="ignore", over="ignore"):
            places = (codes - self.low) / self.step
            noise = 1e-9 + 1e-15 * (np.abs(codes) + abs(self.low)) / self.step
            single = np.minimum(1e-7 * np.abs(codes) / self.step, 1e-4)  # once a 32-bit float
            near = np.abs(places - np.round(places)) <= np.maximum(noise, single)
        return np.where(near, np.round(places), places)

    def _places_between(self, low: float, high: float) -> tuple[float, float]:
        first, last = self._places(np.array([low, high], float))
        return float(np.ceil(first)), float(np.floor(last))

    def rounded(self, codes: Array) -> Array:
        places = self._places(codes)
        return np.where(places == np.round(places), self._at(places), codes)

    def options(self) -> Array:
        return super().options() if self.is_listed else self._at(np.arange(self.count))

    def allows(self, codes: Array) -> Array:
        if self.is_listed:
            return super().allows(self.rounded(codes))
        places = self._places(codes)
        return (places >= 0) & (places < self.count) & (places == np.round(places))

    def sample(self, count: int, rng: np.random.Generator) -> Array:
        if self.is_listed:
            return super().sample(count, rng)
        return self._at(rng.integers(int(self.count), size=count))

    def between(self, low: float, high: float) -> Self | None:
        if self.is_listed:
            return super().between(low, high)
        return self._part(*self._places_between(max(low, self.low), min(high, self.high)))

    def below(self, end: float) -> Self | None:
        if self.is_listed:
            return super().below(end)
        return self._part(0, min(np.ceil(self._places(np.array([end]))[0]), self.count) - 1)

    def _part(self, first: float, last: float) -> Self | None:
        if first > last:
            return None
        low, high = self._at(np.array([first, last])).tolist()
        return replace(self, low=low, high=high)

    def among(self, codes: Array) -> Self | None:
        return super().among(self.rounded(codes))

    def _count(self) -> float:
        return round((self.high - self.low) / self.step) + 1.0

    def _nearest(self, codes: Array) -> Array:
        return self._at(np.round((codes - self.low) / self.step))

    def _resolution(self, codes: Array) -> Array | float:
        return self.step

    def _just_below(self, end: float) -> float:
        return end - self.step


def _step_of(known: Array, low: float, high: float) -> float:
    """The widest step that the rows keep to, or else about a hundredth of the range."""
    if low == high:
        return max(1.0, 10.0 ** math.floor(math.log10(abs(low) or 1) - 10))
    some = np.unique(known)
    values = [high, *some[sample_positions(len(some), 200)].tolist()]
    step = float(common_step(meant(value) - meant(low) for value in values))
    if len(some) > 2 and step * _MOST_GUESSED >= high - low:
        return step
    return float(f"1e{math.floor(math.log10(high - low) - 1.5)}")


def _start_of(known: Array, step: float) -> float:
    """Without a lower bound, values are multiples of the step, unless most rows share an offset."""
    distinct = np.unique(known)
    offsets = np.round(distinct / step % 1, 6) % 1
    _, first, counts = np.unique(offsets, return_index=True, return_counts=True)
    shared = counts.max() > max(1, len(distinct) / 2)
    return float(distinct[first[counts.argmax()]]) if shared else 0.0
