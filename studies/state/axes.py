"""From a study's parameter columns to the axes of its space, and from cells to codes and back."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.errors import unknown
from gapminer.compute.input_limits import LEVELS
from gapminer.compute.space.axis import Axis, Level
from gapminer.compute.space.kinds import kind_named
from gapminer.compute.space.space import Space
from gapminer.studies.state.cells import finite_numbers, plain
from gapminer.studies.state.settings import Column
from gapminer.studies.storage.records import Value


def axis_of(
    column: Column, values: pd.Series, excluded: pd.Series, more: Sequence[Level] = ()
) -> Axis:
    """Whatever the user left open follows `values`, or `excluded` ones if there are no others.

    `more` are levels that no row need have.
    """
    if not values.notna().any():
        values = excluded
    kind = kind_named(column.kind)
    if kind.is_range:
        return kind.from_column(column, finite_numbers(values))
    LEVELS.check(values.nunique(), f"The parameter {column.name!r}")
    axis = kind.from_column(column, [*levels_of(values), *more])
    LEVELS.check(len(axis.levels), f"The parameter {column.name!r}")
    return axis


def levels_of(values: pd.Series) -> list[Any]:
    """The distinct finite values, ascending."""
    distinct = (plain(value) for value in values.dropna().unique().tolist())
    return sorted(
        value for value in distinct if value is not None and value not in (np.inf, -np.inf)
    )


def axis_codes(axis: Axis, values: pd.Series) -> Array:
    if axis.is_ordered:
        return finite_numbers(values)
    positions, distinct = pd.factorize(values)  # A missing value's position is -1.
    return np.array([axis.code_of(value) for value in (*distinct, None)], float)[positions]


def codes_of(space: Space, table: pd.DataFrame) -> Array:
    """(rows, parameters). A level that the space does not know counts as missing."""
    codes = np.empty((len(table), len(space.axes)), order="F")
    for index, axis in enumerate(space.axes):
        codes[:, index] = axis_codes(axis, table[axis.name])
    return codes


def require_known_levels(space: Space, table: pd.DataFrame) -> None:
    for axis in space.axes:
        if not axis.is_ordered:
            for level in set(levels_of(table[axis.name])) - set(axis.levels):
                raise unknown(f"level of {axis.name!r} called", level, map(str, axis.levels))


def configurations(space: Space, codes: Array) -> list[dict[str, Value]]:
    return [
        {axis.name: axis.value_of(code) for axis, code in zip(space.axes, row, strict=True)}
        for row in codes
    ]
