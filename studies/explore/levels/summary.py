"""`summarize_levels`."""

import numbers
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from gapminer.compute.errors import GapMinerError, unknown, whole_number
from gapminer.compute.levels.advice import effect
from gapminer.compute.levels.figures import QUANTILES, Figures
from gapminer.studies.explore.given import Table, column_names, table_of
from gapminer.studies.explore.levels.explorer import Explorer
from gapminer.studies.explore.levels.partition import BINS, MOST_LEVELS, Level, Partition, partition
from gapminer.studies.state.cells import finite_numbers, plain, type_of
from gapminer.studies.state.focus import Focus
from gapminer.studies.tables.parallel import by_column

_FIRST = ["count", "min", "p25", "median", "p75", "max", "mean", "std", "p5", "p10", "p90", "p95"]


def summarize_levels(
    table: Table,
    target: str,
    keep: Mapping[str, Any] | None = None,
    *,
    parameters: Iterable[str] | None = None,
    bins: int = BINS,
    most_levels: int = MOST_LEVELS,
) -> pd.DataFrame:
    """The exact distribution of `target` at every level of every parameter.

    Args:
        table: a DataFrame or the path of a table. Rows with no finite target are left out.
        keep: by column, a list of the levels to keep, or a tuple (low, high) of numbers.
        parameters: the columns to summarize; by default all but the target.
        bins: how many bins of about equal counts a column of many numbers gets.
        most_levels: past this many, numbers are binned and the rarest texts are folded together.

    Returns:
        A row for each level: parameter, level, count, min, p25, median, p75, max, mean, std, p5,
        p10, p90, p95, kept, and the parameter's effect. A level is a value, a `pandas.Interval`,
        a text such as "(481 others)", or None for missing. One that `keep` drops has no rows.
    """
    frame = table_of(table)
    (target,) = column_names(frame, [target])
    if type_of(frame[target]) not in ("number", "boolean"):
        raise GapMinerError(f"{target!r} does not hold numbers; choose a column that does.")
    sizes = whole_number("bins", bins, 1), whole_number("most_levels", most_levels, 2)
    names = [name for name in column_names(frame, parameters) if name != target]
    if not isinstance(keep, Mapping | None):
        raise GapMinerError(f"keep cannot be {keep!r:.60}; give a dict such as {{'fs': ['ext4']}}.")
    filtered = column_names(frame, keep or ())
    parts = by_column(
        lambda name: partition(name, frame[name], (), *sizes), {*names, *filtered}, len(frame)
    )
    focus: dict[str, dict[str, Any]] = {"ranges": {}, "levels": {}, "bins": {}}
    for name, wanted in zip(filtered, (keep or {}).values(), strict=True):
        part, members = _filter(parts[name], wanted, type_of(frame[name]) == "number")
        focus[part][name] = members
    explorer = Explorer.of(frame, finite_numbers(frame[target]), [parts[name] for name in names])
    return summary_of(explorer, Focus.of(focus))


def _public(level: Level) -> Any:
    if level.kind == "rare":
        return level.label
    (member,) = level.members
    if not isinstance(member, tuple):
        return member
    low, high = member
    return pd.Interval(-np.inf if low is None else low, np.inf if high is None else high, "left")


def _filter(column: Partition, wanted: Any, numeric: bool) -> tuple[str, list[Any]]:
    pair = isinstance(wanted, tuple) and len(wanted) == 2
    if pair and numeric and all(isinstance(end, numbers.Real | None) for end in wanted):
        return "ranges", [None if end in (np.inf, -np.inf) else plain(end) for end in wanted]
    listed = list(wanted) if pd.api.types.is_list_like(wanted) else [wanted]
    if column.part == "bins" and all(isinstance(each, numbers.Real) for each in listed):
        return "levels", [plain(each) for each in listed]
    known = {member: (member,) for level in column.levels for member in level.members}
    known |= {_public(level): level.members for level in column.levels}
    members: list[Any] = []
    for each in listed:
        key: Any = each if isinstance(each, pd.Interval) else plain(each)
        if key not in known:
            options = (str(_public(level)) for level in column.levels)
            raise unknown(f"level of {column.name!r} called", key, options)
        members += known[key]
    return column.part, members


def summary_of(explorer: Explorer, focus: Focus) -> pd.DataFrame:
    rows, levels, nothing = [], [], Figures.of(np.empty(0))
    filtered = explorer.under(focus)
    parts = (explorer.partitions, filtered.kept, filtered.selection.levels()[0])
    for column, kept, figures in zip(*parts, strict=True):
        found = [each if keep else nothing for keep, each in zip(kept, figures, strict=True)]
        share = effect(found)
        for level, keep, each in zip(column.levels, kept, found, strict=True):
            rows.append(
                (column.name, each.count, *each.quantiles, each.mean, each.std, keep, share)
            )
            levels.append(_public(level))
    names = ["parameter", "count", *QUANTILES, "mean", "std", "kept", "effect"]
    result = pd.DataFrame(rows, columns=names).assign(level=pd.Series(levels, dtype=object))
    return result[["parameter", "level", *_FIRST, "kept", "effect"]]
