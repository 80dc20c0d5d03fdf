"""A parsed constraint or derived column, evaluated on whole columns at once.

A condition evaluates to its violation: zero where it holds, and larger the further it is from
holding. That lets a search step towards a feasible region that sampling would never hit.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.lazy import cached_property

Type = Literal["number", "text", "condition"]
# ("value", a number or text), ("column", its name) or ("apply", a key of OPERATIONS)
Step = tuple[Literal["value", "column", "apply"], Any]

TOLERANCE = 1e-9
NONE = "None"  # as a level beside numbers


def _slack(a: Array, b: Array) -> Array:
    """So that 0.1 + 0.2 equals 0.3."""
    return TOLERANCE * np.minimum(np.abs(a), np.abs(b))


def _sum(a: Array, b: Array) -> Array:
    """So that 0.1 + 0.2 - 0.3 equals 0, where a relative tolerance cannot help."""
    total = np.add(a, b, dtype=float)
    return np.where(np.abs(total) < 1e-15 * np.abs(a), 0.0, total)


def _at_most(a: Array, b: Array) -> Array:
    return np.where(a - b <= _slack(a, b), 0.0, a - b)


def _below(a: Array, b: Array) -> Array:
    return np.where(b - a > _slack(a, b), 0.0, np.abs(a - b) + TOLERANCE)


def _equal(a: Array, b: Array) -> Array:
    return np.where((a == b) | (np.abs(a - b) <= _slack(a, b)), 0.0, np.abs(a - b))


def _differs(a: Array, b: Array) -> Array:
    missing = [np.equal(side, None) | np.not_equal(side, side) for side in (a, b)]  # type: ignore[call-overload]
    return np.where(missing[0] | missing[1], np.nan, np.not_equal(a, b))


def _holds(violation: Array) -> Array:
    return np.where(np.isnan(violation), np.nan, violation == 0)


def as_limits(levels: Array) -> Array:
    """Numbers that may be spelled as text. None is no limit, and so lies above them all."""
    return np.where(levels == NONE, np.inf, levels).astype(float)


OPERATIONS: dict[str, tuple[int, Callable[..., Any]]] = {
    "+": (2, _sum),
    "-": (2, lambda a, b: _sum(a, -b)),
    "*": (2, np.multiply),
    "/": (2, np.divide),
    "%": (2, np.mod),
    "^": (2, np.power),
    "limit": (1, lambda levels: as_limits(np.asarray(levels, object))),
    "negate": (1, np.negative),
    "abs": (1, np.abs),
    "sqrt": (1, np.sqrt),
    "exp": (1, np.exp),
    "log": (1, np.log),
    "log2": (1, np.log2),
    "log10": (1, np.log10),
    "min": (2, np.minimum),
    "max": (2, np.maximum),
    "<=": (2, _at_most),
    ">=": (2, lambda a, b: _at_most(b, a)),
    "<": (2, _below),
    ">": (2, lambda a, b: _below(b, a)),
    "==": (2, _equal),
    "!=": (2, lambda a, b: _holds(_equal(a, b))),
    "same": (2, _differs),
    "share": (1, lambda differs: 1 - differs),
    "and": (2, np.add),
    "or": (2, np.fmin),
    "not": (1, _holds),
    "count": (1, _holds),
}


@dataclass(frozen=True)
class Expression:
    text: str
    type: Type
    steps: tuple[Step, ...]  # in postfix order

    @cached_property
    def columns(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for kind, name in self.steps if kind == "column"))

    def evaluate(self, columns: Mapping[str, Array]) -> Array:
        """The value, or a condition's violation, for each row; NaN where it is undefined."""
        result = self.raw(columns)
        return np.where(np.isfinite(result), result, np.nan)

    def raw(self, columns: Mapping[str, Array]) -> Array:
        """The same with its infinities, as a longer expression would see it."""
        stack: list[Any] = []
        with np.errstate(all="ignore"):
            for kind, item in self.steps:
                if kind == "apply":
                    count, operation = OPERATIONS[item]
                    stack[-count:] = [operation(*stack[-count:])]
                elif kind == "column":
                    values = np.asarray(columns[item])
                    # Integers wrap around and refuse negative powers; booleans refuse a minus.
                    stack.append(values.astype(float) if values.dtype.kind in "biu" else values)
                else:
                    stack.append(np.asarray(item, object if isinstance(item, str) else float))
        return np.asarray(stack[0], float)
