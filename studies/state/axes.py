"""From a study's parameter columns to the axes of its space, and from cells to codes and back."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerError, unknown
from gapminer.compute.input_limits import LEVELS
from gapminer.compute.space.axis import INTEGER_KINDS, LOG_KINDS, RANGE_KINDS, Axis, Level
from gapminer.compute.space.space import Space
from gapminer.studies.state.cells import finite_numbers, plain
from gapminer.studies.state.settings import Column
from gapminer.studies.storage.records import Value

_EXACT_INTEGERS = 2**53


def axis_of(column: Column, values: pd.Series, excluded: pd.Series) -> Axis:
    """Whatever the user left open follows `values`, or `excluded` ones if there are no others."""
    if not values.notna().any():
        values = excluded
    if column.kind in RANGE_KINDS:
        return _range_axis(column, finite_numbers(values))
    return _level_axis(column, values)


def _no_values(column: Column) -> GapMinerError:
    return GapMinerError(
        f"The parameter {column.name!r} has no values to go by; "
        "give its range or its allowed values, or make it a label."
    )


def _range_axis(column: Column, numbers: Array) -> Axis:
    assert column.kind
    name, kind = column.name, column.kind
    known = numbers[numbers > 0] if kind in LOG_KINDS else numbers[~np.isnan(numbers)]
    if not len(known) and None in (column.low, column.high):
        raise _no_values(column)
    low = float(known.min()) if column.low is None else column.low
    high = float(known.max()) if column.high is None else column.high
    if low > high:
        raise GapMinerError(
            f"{name!r} would run from {low:g} down to {high:g}; put the lower bound first."
        )
    if kind in LOG_KINDS and low <= 0:
        raise GapMinerError(
            f"{name!r} is log-scaled, so it cannot start at {low:g}; "
            "raise its lower bound above zero, or make it continuous."
        )
    if not np.isfinite(high - low) or (kind in INTEGER_KINDS and max(-low, high) > _EXACT_INTEGERS):
        raise GapMinerError(
            f"The values of {name!r} are too large; rescale it, or make it a label."
        )
    if kind in INTEGER_KINDS:
        if np.ceil(low) > high:
            raise GapMinerError(
                f"No whole number lies between {low:g} and {high:g}; "
                f"widen the bounds of {name!r}, or make it continuous."
            )
        low, high = float(np.ceil(low)), float(np.floor(high))
    span = (float(known.min(initial=low)), float(known.max(initial=high)))
    return Axis(name, kind, span, low, high)


def levels_of(values: pd.Series) -> list[Any]:
    """The distinct finite values, ascending."""
    distinct = (plain(value) for value in values.dropna().unique().tolist())
    return sorted(
        value for value in distinct if value is not None and value not in (np.inf, -np.inf)
    )


def _level_axis(column: Column, values: pd.Series) -> Axis:
    assert column.kind
    LEVELS.check(values.nunique(), f"The parameter {column.name!r}")
    measured = levels_of(values)
    allowed: Iterable[Level] = measured if column.values is None else column.values
    levels: list[Any] = sorted({*measured, *allowed})
    if not levels:
        raise _no_values(column)
    LEVELS.check(len(levels), f"The parameter {column.name!r}")
    if column.kind == "set":
        span = (float(levels[0]), float(levels[-1]))
        codes = sorted({float(level) for level in allowed})
        return Axis(column.name, "set", span, levels=tuple(levels), allowed=tuple(codes))
    wanted = set(allowed)
    codes = [float(code) for code, level in enumerate(levels) if level in wanted]
    return Axis(column.name, "categorical", levels=tuple(levels), allowed=tuple(codes))


def axis_codes(axis: Axis, values: pd.Series) -> Array:
    if axis.kind != "categorical":
        return finite_numbers(values)
    positions, distinct = pd.factorize(values)
    code = {level: index for index, level in enumerate(axis.levels)}
    return np.array([*(code.get(value, np.nan) for value in distinct), np.nan], float)[positions]


def codes_of(space: Space, table: pd.DataFrame) -> Array:
    """(rows, parameters). A level that the space does not know counts as missing."""
    codes = np.empty((len(table), len(space.axes)), order="F")
    for index, axis in enumerate(space.axes):
        codes[:, index] = axis_codes(axis, table[axis.name])
    return codes


def require_known_levels(space: Space, table: pd.DataFrame) -> None:
    for axis in space.axes:
        if axis.kind == "categorical":
            for level in set(levels_of(table[axis.name])) - set(axis.levels):
                raise unknown(f"level of {axis.name!r} called", level, map(str, axis.levels))


def value_of(axis: Axis, code: float) -> Value:
    if np.isnan(code):
        return None
    if axis.kind == "categorical":
        return axis.levels[int(code)]
    whole = axis.kind in INTEGER_KINDS or (
        axis.kind == "set" and all(float(level).is_integer() for level in axis.levels)
    )
    return int(code) if whole and code % 1 == 0 and abs(code) <= _EXACT_INTEGERS else float(code)


def configurations(space: Space, codes: Array) -> list[dict[str, Value]]:
    return [
        {axis.name: value_of(axis, code) for axis, code in zip(space.axes, row, strict=True)}
        for row in codes
    ]
