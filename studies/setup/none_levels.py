"""Which parameters have None as a level: those whose cells say so, and those stated so."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from gapminer.compute.space.expression import NONE
from gapminer.compute.space.kinds import kind_named
from gapminer.compute.space.numbers_or_none import NumbersOrNoneAxis
from gapminer.studies.setup.conditions import inferred_conditions
from gapminer.studies.setup.guessing.kinds import infer_kind
from gapminer.studies.state.cells import as_text, is_none
from gapminer.studies.state.nones import with_nones
from gapminer.studies.state.settings import Column, Settings
from gapminer.studies.tables.numerals import is_number

_WITH_NONE = {
    "type": "text",
    "kind": NumbersOrNoneAxis.kind,
    "low": None,
    "high": None,
    "step": None,
}
_WITHOUT_NONE = {"type": "number", "kind": None}


def varying_by_none(rows: pd.DataFrame, nones: Mapping[str, pd.Series]) -> pd.DataFrame:
    """For guessing roles: one number and None make no constant, so None counts as a second."""
    rows = rows.copy(deep=False)
    for name, marks in nones.items():
        if name in rows and rows[name].dtype.kind == "f" and rows[name].nunique() == 1:
            marks = marks.reindex(rows.index, fill_value=False)
            rows[name] = rows[name].mask(marks, 2 * abs(rows[name].max()) + 1)
    return rows


def guessed_nones(
    columns: list[Column],
    rows: pd.DataFrame,
    nones: Mapping[str, pd.Series],
    when: Mapping[str, Any],
) -> list[Column]:
    """None is a level, unless it stands just where the parameter does not apply."""
    spelled, parameters = with_nones(rows, nones), [c for c in columns if c.role == "parameter"]
    names = {c.name for c in parameters if c.type == "number" and spelled[c.name].dtype.kind == "O"}
    if names:
        kinds = (
            c.model_copy(update={"kind": c.kind or infer_kind(rows[c.name])}) for c in parameters
        )
        idle = {*inferred_conditions(Settings(columns=tuple(kinds)), rows)} - {*when}
        names -= idle | {name for name in names if when.get(name) and not spelled[name].hasnans}
    return [c.model_copy(update=_WITH_NONE) if c.name in names else c for c in columns]


def stated_none(column: Column, values: pd.Series, allowed: object, kind: str | None) -> Column:
    """The column with None as a level or without, as its role, its space and its kind ask."""
    wanted = column.has_none and not isinstance(allowed, tuple)
    if isinstance(allowed, list) and column.type == "number":
        wanted = any(value is None or is_none(value) for value in allowed)
    elif isinstance(allowed, list) and any(value is None for value in allowed):
        wanted = _are_limits([*allowed, *values.dropna().unique()])
    if kind is not None and (column.type == "number" or _are_limits(values.dropna().unique())):
        wanted = kind_named(kind).has_none or (wanted and not kind_named(kind).needs_numbers)
    wanted = wanted and column.role == "parameter"
    if wanted == column.has_none:
        return column
    listed = [value for value in column.values or () if value != NONE]
    if wanted and not _are_limits(listed):
        listed = []
    kept = tuple(as_text(value) if wanted else float(value) for value in listed) or None
    return column.model_copy(update={**(_WITH_NONE if wanted else _WITHOUT_NONE), "values": kept})


def _are_limits(values: Iterable[object]) -> bool:
    return all(value is None or is_none(value) or is_number(str(value)) for value in values)
