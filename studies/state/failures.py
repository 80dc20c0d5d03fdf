"""Outcomes that are no measurements: those stated to mean a failure, and those that plainly are."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.odd_values import Odd, odd_values
from gapminer.studies.state.cells import finite_numbers, type_of
from gapminer.studies.state.settings import Settings


def stated_failures(settings: Settings) -> dict[str, tuple[float, ...]]:
    outcomes = (column for column in settings.columns if column.role == "outcome")
    return {c.name: c.failure_values for c in outcomes if c.failure_values and c.type == "number"}


def with_failures(settings: Settings, values: Mapping[str, Sequence[float]]) -> Settings:
    """Each list replaces that of its column."""
    columns = tuple(
        c.model_copy(update={"failure_values": tuple(values[c.name])}) if c.name in values else c
        for c in settings.columns
    )
    return settings.model_copy(update={"columns": columns})


def emptied(table: pd.DataFrame, failures: Mapping[str, Sequence[float]]) -> pd.DataFrame:
    table = table.copy(deep=False)
    for name, values in failures.items():
        table[name] = table[name].mask(np.isin(finite_numbers(table[name]), values))
    return table


def lacking(rows: pd.DataFrame, names: Sequence[str]) -> Array:
    """Which rows have no finite value in any of these columns; none, if there is no column."""
    result = np.full(len(rows), bool(names))
    for name in names:
        cells = rows[name]
        result &= (
            cells.isna().to_numpy() if type_of(cells) == "text" else np.isnan(finite_numbers(cells))
        )
        if not result.any():
            break
    return result


def value_key(settings: Settings, name: str, value: float) -> str:
    """What `dismiss` takes to say that this value is real."""
    return f"value:{settings.first_names.get(name, name)}={value:.12g}"


def unexplained(settings: Settings, rows: pd.DataFrame, name: str) -> list[Odd]:
    """The odd values of a column of numbers, without those that its owner has vouched for."""
    chosen = settings.column(name).role == "parameter"
    found = odd_values(finite_numbers(rows[name]), chosen=chosen)
    return [odd for odd in found if value_key(settings, name, odd.value) not in settings.dismissed]


def is_set_aside(settings: Settings, name: str, odd: Odd) -> bool:
    """Whether the search does without it unasked. A result that may be a breakthrough stays."""
    goal = settings.goals.get(name)
    best = goal is not None and all(goal.prefers(odd.value, end) for end in odd.usual)
    return odd.is_code or (odd.is_far and not best)
