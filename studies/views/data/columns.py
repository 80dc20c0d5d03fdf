"""Each column's role, kind and values, in words."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from gapminer.compute.errors import GapMinerError
from gapminer.compute.goals import Goal
from gapminer.compute.space.axis import Level
from gapminer.compute.space.stepped import SteppedAxis
from gapminer.studies.rows.importing import cells_for
from gapminer.studies.setup.guessing.columns import first_columns
from gapminer.studies.setup.guessing.kinds import infer_kind
from gapminer.studies.setup.trackers.recognising import recognised
from gapminer.studies.state.axes import axis_of
from gapminer.studies.state.cells import finite_numbers, type_of
from gapminer.studies.state.lists import with_list
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.nones import noting_levels
from gapminer.studies.state.numerals import shown
from gapminer.studies.state.settings import Column, Settings
from gapminer.studies.storage.home import Location
from gapminer.studies.tables.reader import read

_BINS = 20
_LISTED = 6
_CLASSES = 50


@dataclass(frozen=True)
class ColumnView:
    name: str
    type: str
    role: str  # a derived column's is "derived"
    why: str
    goal: Goal | None
    goal_text: str
    weight: float
    weighed: bool  # whether its goal is one of several
    measured: str
    missing: int
    histogram: tuple[int, ...]
    kind: str | None = None
    allowed: str = ""
    bounds: tuple[float, float] | None = None  # in force, for a range
    step: float | None = None  # in force
    levels: tuple[Level, ...] = ()  # allowed, for a set or a category; or a class label's
    stored: Column | None = None
    known_levels: tuple[Level, ...] = ()  # allowed or not


def _listed(values: list[Any], total: int, percent: bool = False) -> str:
    rest = f" and {total - _LISTED:,} more" if total > _LISTED else ""
    return ", ".join(shown(value, percent=percent)[:40] for value in values[:_LISTED]) + rest


def summary(values: pd.Series, percent: bool = False) -> tuple[str, int, tuple[int, ...]]:
    """What the column holds, how many cells are missing or infinite, and a small histogram."""
    if type_of(values) != "number":
        counts = values.value_counts()
        text = _listed([str(level) for level in counts.index[:_LISTED]], len(counts))
        return text, int(values.isna().sum()), tuple(counts.iloc[:_BINS].tolist())
    numbers = finite_numbers(values)
    known = numbers[~np.isnan(numbers)]
    if not len(known):
        return "", len(values), ()
    low, high = float(known.min()), float(known.max())
    ends = [shown(end, percent=percent) for end in (low, high)]
    if low == high:
        return ends[0], len(values) - len(known), (len(known),)
    bins = ((known / 2 - low / 2) / (high / 2 - low / 2 or 1) * _BINS).astype(int)
    histogram = np.bincount(np.minimum(bins, _BINS - 1), minlength=_BINS)
    return " to ".join(ends), len(values) - len(known), tuple(histogram.tolist())


def _space_of(measured: Measured, column: Column, extent: pd.DataFrame) -> dict[str, Any]:
    try:
        left_out = measured.table[column.name][measured.excluded]
        axis = axis_of(
            column, extent[column.name], left_out, measured.settings.described_levels(column.name)
        )
    except GapMinerError as error:  # The page that mends it must still open.
        return {"kind": column.kind, "allowed": str(error)}
    if axis.is_range:
        step = axis.step if isinstance(axis, SteppedAxis) else None
        spelled = partial(shown, digits=12 if step else 4, percent=column.is_percent)
        text = f"{spelled(axis.low)} to {spelled(axis.high)}"
        text += f" in steps of {spelled(step)}" if step else ""
        return {"kind": axis.kind, "allowed": text, "bounds": (axis.low, axis.high), "step": step}
    levels = [axis.value_of(code) for code in axis.allowed]
    return {
        "kind": axis.kind,
        "allowed": _listed(levels, len(levels), column.is_percent),
        "levels": tuple(levels),
        "known_levels": axis.levels,
    }


def column_views(measured: Measured, part: slice = slice(None)) -> list[ColumnView]:
    settings, goals, views = measured.settings, measured.settings.goals, []
    extent = with_list(settings, measured.rows, measured.candidates)
    for name in [*settings.names(), *settings.derived][part]:
        facts = (
            goals.get(name),
            settings.goal_text(name) if name in goals else "",
            settings.weights.get(name, 1.0),
            name in goals and len(goals) > 1,
            *summary(measured.rows[name], settings.is_percent(name)),
        )
        if name in settings.derived:
            views.append(ColumnView(name, "number", "derived", settings.derived[name], *facts))
            continue
        column = settings.column(name)
        space = _space_of(measured, column, extent) if column.role == "parameter" else {}
        if (column.role, column.type) == ("outcome", "text"):
            space = {"levels": tuple(sorted(measured.rows[name].value_counts().index[:_CLASSES]))}
        views.append(
            ColumnView(name, column.type, column.role, column.why, *facts, stored=column, **space)
        )
    return views


def inspected(path: Location, options: Mapping[str, Any]) -> dict[str, Any]:
    """How a file is read, and the roles that its columns would start with."""
    runs = recognised(read(path, **options))
    columns, typical, described = first_columns(runs), runs.typical, []
    runs = replace(runs, reading=noting_levels(runs.reading, columns))
    table = cells_for(runs.reading, Settings(columns=tuple(columns)))
    for column in columns:
        varies = column.role == "parameter"
        text, missing, _ = summary(table[column.name])
        described.append(
            {
                "name": column.name,
                "type": column.type,
                "unit": column.unit or None,
                "role": column.role,
                "kind": (column.kind or infer_kind(typical[column.name])) if varies else None,
                "missing": missing,
                "measured": text,
                "why": column.why,
                "doubtful": column.doubtful,
            }
        )
    return {
        "format": runs.reading.format,
        "rows": len(table),
        "sheets": list(runs.reading.sheets),
        "tool": runs.tool,
        "unfinished": int(runs.unfinished.sum()),
        "notes": list(runs.notes("which a study keeps, but excludes")),
        "columns": described,
    }
