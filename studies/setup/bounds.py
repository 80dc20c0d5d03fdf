"""Each parameter's kind, and the values that proposals may give it."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from gapminer.compute.errors import GapMinerError
from gapminer.compute.space.axis import Axis
from gapminer.compute.space.decimals import without_noise
from gapminer.compute.space.kinds import kind_named, list_kind, range_kind
from gapminer.compute.space.stepped import SteppedAxis
from gapminer.studies.setup.guessing.kinds import infer_kind
from gapminer.studies.setup.none_levels import stated_none
from gapminer.studies.state.cells import cell, conform, finite_numbers
from gapminer.studies.state.nones import from_program
from gapminer.studies.state.settings import Column, Settings

# A tuple is a range, (low, high) or (low, high, step), in which an end that is None follows the
# rows; a list is the allowed values; None resets.
Allowed = tuple[float | None, ...] | Iterable[Any] | None


def with_space(
    settings: Settings, rows: pd.DataFrame, space: Mapping[str, Allowed], kinds: Mapping[str, str]
) -> Settings:
    columns = []
    for column in settings.columns:
        name, before = column.name, column
        if column.has_none or name in space or name in kinds:
            column = stated_none(column, rows[name], space.get(name), kinds.get(name))
        if column.role == "parameter":
            values = rows[name] if column.type == before.type else conform(rows, [column])[name]
            if column.kind is None:
                column = column.model_copy(update={"kind": infer_kind(values)})
            if column.name in space:
                column = _with_allowed(column, values, space[column.name])
            if column.name in kinds:
                column = _with_kind(column, kinds[column.name], column.name in space)
        columns.append(column)
    return settings.model_copy(update={"columns": tuple(columns)})


def _with_kind(column: Column, kind: str, bounded: bool) -> Column:
    wanted = kind_named(kind)
    if column.has_none:
        return column
    if wanted.needs_numbers and column.type != "number":
        raise GapMinerError(f"{column.name!r} does not hold numbers, so its kind is categorical.")
    if column.step is not None and not wanted.has_step:
        if bounded and wanted.is_range:
            return _keeping_step(column, wanted)
        column = column.model_copy(update={"step": None})
    if wanted.is_range == kind_named(column.kind).is_range:
        return column.model_copy(update={"kind": kind})
    if bounded and (column.low, column.high, column.values) != (None, None, None):
        needs = "a (low, high) tuple" if wanted.is_range else "a list of values"
        raise GapMinerError(f"{column.name!r} is of the kind {kind}; give it {needs} in space.")
    low, high = (min(column.values), max(column.values)) if column.values else (None, None)
    return column.model_copy(update={"kind": kind, "low": low, "high": high, "values": None})


def _keeping_step(column: Column, wanted: type[Axis]) -> Column:
    """A step that comes with another kind of range holds, unless the two disagree."""
    if wanted.is_log or (wanted.is_whole and any((x or 0) % 1 for x in (column.low, column.step))):
        raise GapMinerError(
            f"{column.name!r} cannot be of the kind {wanted.kind} and go in steps of "
            f"{column.step:g}; leave out the kind or the step."
        )
    return column


def _tidy(levels: tuple[Any, ...], values: pd.Series) -> tuple[Any, ...]:
    """Without a float's noise, except where the rows have it too and would be proposed again."""
    measured = set(values.dropna().unique().tolist())
    pairs = zip(levels, without_noise(levels), strict=True)
    return tuple(dict.fromkeys(a if a in measured and b not in measured else b for a, b in pairs))


def _with_allowed(column: Column, values: pd.Series, allowed: Allowed) -> Column:
    update: dict[str, Any] = {"low": None, "high": None, "step": None, "values": None}
    if allowed is None and kind_named(column.kind).has_step:
        update["kind"] = infer_kind(values)
    if isinstance(allowed, tuple):
        update |= _range(column, values, allowed)
    elif isinstance(allowed, Iterable) and not isinstance(allowed, str | Mapping):
        levels = tuple(dict.fromkeys(from_program(value, column) for value in allowed))
        if not levels or {None, math.inf, -math.inf} & set(levels):
            raise GapMinerError(
                f"The allowed values of {column.name!r} are empty or hold a missing one; "
                "list one real value at least."
            )
        levels = _tidy(levels, values) if column.type == "number" else levels
        ordered = column.type == "number" and kind_named(column.kind).is_ordered
        kind = column.kind if column.has_none else list_kind(ordered=ordered).kind
        update |= {"values": levels, "kind": kind}
    elif allowed is not None:
        raise GapMinerError(
            f"space[{column.name!r}] must be a (low, high) tuple or a list of allowed values, "
            f"not {allowed!r}."
        )
    return column.model_copy(update=update)


def _range(column: Column, values: pd.Series, given: tuple[Any, ...]) -> dict[str, Any]:
    if len(given) not in (2, 3) or column.type != "number":
        raise GapMinerError(
            f"A tuple in space is the (low, high) or (low, high, step) of a column of numbers, "
            f"which {given!r} for {column.name!r} is not; give allowed values as a list."
        )
    low, high, step = [cell(end, column) for end in (*given, None)[:3]]
    ends = (low, high)
    if {math.inf, -math.inf} & {low, high, step}:
        raise GapMinerError(f"The bounds of {column.name!r} must be finite, not {given!r}.")
    if step is not None:
        return {"kind": SteppedAxis.kind, "low": low, "high": high, "step": step}
    known, before = finite_numbers(values), kind_named(column.kind)
    whole = all(type(end) is int for end in ends if end is not None)
    if low is None and high is None:
        whole = before.is_whole
    whole = whole and not np.any(known % 1 > 0)
    log = before.is_log and (low is None or float(low) > 0)
    return {"kind": range_kind(whole=whole, log=log).kind, "low": low, "high": high}
