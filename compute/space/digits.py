"""Whether measured rows meet a rule, allowing for the digits that were typed.

Three thirds typed as 0.333 add up to 1. Each number stands for the interval that rounds to it, and
interval arithmetic carries those through the rule.
"""

from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.space.expression import OPERATIONS, Expression

_MOST_DECIMALS = 12
_SINGLE = 2e-7  # the relative error of a number that was once a 32-bit float
_LEAST_ROUNDED = 3  # rows that must miss before whole numbers count as rounded


def decimals_of(values: Array) -> Array:
    """How many decimals each number was written with; 0 for a missing one."""
    decimals, left = np.zeros(len(values), int), np.flatnonzero(np.abs(values) < 1e15)
    for count in range(_MOST_DECIMALS):
        scaled = values[left] * 10.0**count
        left = left[np.abs(scaled - np.round(scaled)) > 1e-14 * np.abs(scaled)]
        decimals[left] += 1
    return decimals


def half_steps(values: Array, *, coarse_too: bool = False) -> Array:
    """How far each number of a column may be from the one that it was rounded from.

    0.5 among thousandths is 0.500, but 0.33 may be a third. Zero is exact. So is a coarse column,
    of whole numbers or of single digits such as 0.1 and 0.2: those are the steps of a grid.
    """
    own = decimals_of(values)
    size = np.abs(np.nan_to_num(values))
    fine = (own > 0) & (size * 10.0**own > 9.5)
    if not (coarse_too or fine.any()):
        return np.zeros(len(values))
    half = 0.5 * 10.0 ** -np.where(fine, own, own.max(initial=0))
    return np.where(size > 0, np.maximum(half, _SINGLE * size * (own > 6)), 0.0)


def clearly_rounded(exact: Array, close: Array, columns: int) -> bool:
    """Whether coarse columns are rounded shares, as when percentages add up to 99, 100 and 101.

    `exact` and `close` mark the rows that meet an equation without and with that allowance.
    """
    several = (close & ~exact).sum() >= max(_LEAST_ROUNDED, len(exact) / 10)
    return bool(columns > 2 and several and exact.mean() >= 0.4 and close.mean() >= 0.95)


def breaks(rule: Expression, columns: Mapping[str, Array], violation: Array) -> Array:
    """For each row, whether no rounding explains its `violation`. NaN breaks nothing."""
    broken = violation > 0
    if not broken.any():
        return broken
    still = _still_broken(rule, columns, broken, coarse_too=False)
    if rule.steps[-1] == ("apply", "==") and still.sum() >= _LEAST_ROUNDED:
        loosely, known = _still_broken(rule, columns, still, coarse_too=True), violation >= 0
        if clearly_rounded(~still[known], ~loosely[known], len(rule.columns)):
            return loosely
    return still


def _still_broken(
    rule: Expression, columns: Mapping[str, Array], rows: Array, *, coarse_too: bool
) -> Array:
    # Each entry is a value with its least and its most; a condition's least is its lenient one.
    stack: list[tuple[Any, Any, Any]] = []
    with np.errstate(all="ignore"):
        for kind, item in rule.steps:
            if kind == "apply":
                count = OPERATIONS[item][0]
                stack[-count:] = [_applied(item, stack[-count:])]
            elif kind == "value":
                value = np.asarray(item, object if isinstance(item, str) else float)
                stack.append((value, value, value))
            elif (cells := columns[item]).dtype == object:
                stack.append((cells[rows], cells[rows], cells[rows]))
            else:
                # A half rounds up, so the upper end belongs to the next number.
                half = half_steps(cells, coarse_too=coarse_too)[rows]
                stack.append((cells[rows], cells[rows] - half, cells[rows] + 0.999 * half))
    still = rows.copy()
    still[rows] = stack[0][1] != 0
    return still


def _applied(name: str, operands: list[tuple[Any, Any, Any]]) -> tuple[Any, Any, Any]:
    operation = OPERATIONS[name][1]
    exact = operation(*(operand[0] for operand in operands))
    if name in ("not", "count", "!=", "same", "share", "limit", "%"):
        return exact, exact, exact
    if name in ("and", "or"):
        return exact, operation(*(operand[1] for operand in operands)), exact
    if name in ("==", "<=", ">=", "<", ">"):
        (a, a_low, a_high), (b, b_low, b_high) = operands
        if name == "==":
            least = OPERATIONS["<="][1](a_low, b_high) + OPERATIONS[">="][1](a_high, b_low)
        else:
            least = operation(a_low, b_high) if "<" in name else operation(a_high, b_low)
        return exact, np.where(a == b, exact, least), exact  # 0.25 is never below 0.25.
    low = high = exact
    for corner in product(*(operand[1:] for operand in operands)):
        value = operation(*corner)
        low, high = np.fmin(low, value), np.fmax(high, value)
    return exact, low, high
