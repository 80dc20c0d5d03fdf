"""Whether a value that came back is one that went out, though a spreadsheet has rounded it."""

import math
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import TypeGuard

from gapminer.compute.lazy import cached_property
from gapminer.compute.space.space import Space
from gapminer.studies.storage.records import Value

Cells = Mapping[str, Value]
_SAME = 1e-9  # the relative difference that the last digits of a float make
_LEAST_DIGITS = 3  # that scientific notation keeps, whatever the size


def is_number(value: Value) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def same(first: Value, second: Value) -> bool:
    """Equal, but for the last digits of a float."""
    if is_number(first) and is_number(second):
        whole = isinstance(first, int) and isinstance(second, int)
        return first == second if whole else math.isclose(first, second, rel_tol=_SAME)
    return first == second


def _decimals(value: float) -> int:
    return max(0, -int(Decimal(repr(value)).normalize().as_tuple().exponent))


def _shortened(exact: float, given: float) -> bool:
    """Whether scientific notation makes `given` of `exact`."""
    if (exact % 1 == 0 and abs(exact) < 1e6) or abs(exact - given) > abs(exact) / 100:
        return False
    return any(float(f"{exact:.{digits - 1}e}") == given for digits in range(_LEAST_DIGITS, 16))


class Rounding:
    """A column is taken to be rounded to the most decimals that any of its cells has."""

    def __init__(self, rows: Sequence[Cells], space: Callable[[], Space]) -> None:
        """`space` is asked for only if a value is close to another and not the same."""
        self._rows, self._space = rows, space
        self._decimals: dict[str, int] = {}

    @cached_property
    def _levels(self) -> dict[str, set[Value]]:
        return {axis.name: set(axis.levels) for axis in self._space().axes}

    def decimals(self, name: str) -> int:
        if name not in self._decimals:
            numbers = filter(is_number, {row.get(name) for row in self._rows})
            self._decimals[name] = max(map(_decimals, numbers), default=0)
        return self._decimals[name]

    def _half_step(self, name: str) -> float:
        return 0.5000001 * 10.0 ** -self.decimals(name)

    def reach(self, name: str, given: float) -> float:
        """No value that is further from `given` could have been rounded to it."""
        written = Decimal(repr(given)).normalize()
        digits = max(len(written.as_tuple().digits), _LEAST_DIGITS)
        shortened = 0.5000001 * 10.0 ** (written.adjusted() - digits + 1) if given else 0.0
        return max(self._half_step(name), shortened) + 2 * _SAME * abs(given)

    def could_be(self, name: str, exact: Value, given: Value) -> bool:
        if same(exact, given):
            return True
        if not (is_number(exact) and is_number(given)):
            return False
        close = abs(exact - given) <= self._half_step(name) or _shortened(exact, given)
        return close and given not in self._levels.get(name, ())

    def is_just(self, name: str, exact: Value, given: Value) -> bool:
        """Whether rounding is the likeliest cause. 3 for 3.4 may well be what was really set."""
        if not self.could_be(name, exact, given):
            return False
        small = is_number(exact) and 0.05 <= abs(exact) < 10
        return same(exact, given) or not small or self.decimals(name) > 0

    def fits(self, exact: Cells, given: Cells, names: Sequence[str]) -> bool:
        return all(self.could_be(name, exact.get(name), given.get(name)) for name in names)
