"""Whether a value that came back is one that went out, though a spreadsheet has rounded it."""

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import TypeGuard

from gapminer.compute.space.space import Space
from gapminer.studies.evaluators.base import Value

Cells = Mapping[str, Value]


def _is_number(value: Value) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def same(first: Value, second: Value) -> bool:
    """Equal, but for the last digits of a float."""
    if _is_number(first) and _is_number(second):
        whole = isinstance(first, int) and isinstance(second, int)
        return first == second if whole else math.isclose(first, second, rel_tol=1e-9)
    return first == second


def _decimals(value: float) -> int:
    return max(0, -int(Decimal(repr(value)).normalize().as_tuple().exponent))


class Rounding:
    """A column is taken to be rounded to the most decimals that any of its cells has."""

    def __init__(self, rows: Sequence[Cells], space: Space) -> None:
        self.levels = {axis.name: set(axis.levels) for axis in space.axes}
        self.decimals: dict[str, int] = {}
        for row in rows:
            for name, value in row.items():
                if _is_number(value):
                    self.decimals[name] = max(self.decimals.get(name, 0), _decimals(value))

    def could_be(self, name: str, exact: Value, given: Value) -> bool:
        if same(exact, given):
            return True
        if not (_is_number(exact) and _is_number(given)) or given in self.levels.get(name, ()):
            return False
        if abs(exact - given) <= 0.5000001 * 10.0 ** -self.decimals.get(name, 0):
            return True
        # Scientific notation keeps three digits or more, whatever the size.
        shortened = exact % 1 != 0 or abs(exact) >= 1e6
        return shortened and any(float(f"{exact:.{digits}e}") == given for digits in range(2, 15))

    def is_just(self, name: str, exact: Value, given: Value) -> bool:
        """Whether rounding is the likeliest cause. 3 for 3.4 may well be what was really set."""
        if not self.could_be(name, exact, given):
            return False
        small = _is_number(exact) and 0.05 <= abs(exact) < 10
        return same(exact, given) or not small or self.decimals.get(name, 0) > 0

    def fits(self, exact: Cells, given: Cells, names: Sequence[str]) -> bool:
        return all(self.could_be(name, exact.get(name), given.get(name)) for name in names)
