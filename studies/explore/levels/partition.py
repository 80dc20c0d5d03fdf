"""One column divided into a few levels: its values, bins of its numbers, the rare, the missing."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.lazy import cached_property
from gapminer.compute.levels.figures import FEW_ROWS
from gapminer.studies.explore.levels.ordering import natural_key
from gapminer.studies.state.cells import finite_numbers, plain, type_of
from gapminer.studies.state.focus import Bin, Focus
from gapminer.studies.state.numerals import distinct_labels, shown
from gapminer.studies.storage.records import Value

BINS = 5
MOST_LEVELS = 20


@dataclass(frozen=True)
class Level:
    kind: Literal["value", "bin", "rare", "missing"]
    label: str
    members: tuple[Value | Bin, ...]  # what a focus lists to keep it


_MISSING = Level("missing", "(missing)", (None,))


@dataclass(frozen=True)
class Partition:
    name: str
    levels: tuple[Level, ...]
    codes: Array  # each row's level

    @property
    def part(self) -> Literal["levels", "bins"]:
        """The part of a focus that filters it."""
        return "bins" if self.levels and self.levels[0].kind == "bin" else "levels"

    @cached_property
    def _code_of(self) -> dict[Any, int]:
        return {member: code for code, level in enumerate(self.levels) for member in level.members}

    def code_of(self, value: Value) -> int | None:
        """The level that a row with this value would be in."""
        if self.part == "levels" or value is None:
            return self._code_of.get(value)
        starts = [member[0] for member in self._code_of if member and member[0] is not None]
        return int(np.searchsorted(starts, float(value), "right"))

    def kept_by(self, focus: Focus) -> Array | None:
        """A boolean for each level; None if the column's filter may cut through a level."""
        kept, filters = np.zeros(len(self.levels), bool), focus.on(self.name)
        if not filters:
            return ~kept
        if list(filters) != [self.part]:
            return None
        if self.part == "levels":
            listed = set(filters["levels"])
            counts = [len(listed.intersection(level.members)) for level in self.levels]
            whole = [len(level.members) for level in self.levels]
            kept = np.equal(counts, whole)
            return kept if (kept | np.equal(counts, 0)).all() else None
        bins = [member for member in self._code_of if member]
        firsts, lasts = ({ends[side]: code for code, ends in enumerate(bins)} for side in (0, 1))
        for ends in filters["bins"]:
            if ends is None:
                kept[len(bins) :] = True
            elif ends[0] in firsts and ends[1] in lasts:
                kept[firsts[ends[0]] : lasts[ends[1]] + 1] = True
            else:
                return None
        return kept


def partition(
    name: str,
    column: pd.Series,
    allowed: Sequence[Value] = (),
    bins: int = BINS,
    most: int = MOST_LEVELS,
    *,
    percent: bool = False,
) -> Partition:
    """`allowed` values are levels even if no row has them."""
    numeric = type_of(column) == "number"
    if numeric and column.iloc[: 50 * most].nunique() > max(most, bins) + 2:
        return _binned(
            name, finite_numbers(column), bins, percent
        )  # without listing millions of values
    positions, distinct = _factorized(column)
    values = [None if value in (np.inf, -np.inf) else plain(value) for value in distinct]
    counts = np.bincount(positions, minlength=len(values))
    rows: dict[Value, int] = dict.fromkeys(allowed, 0)
    for value, count in zip(values, counts.tolist(), strict=True):
        if count:
            rows[value] = rows.get(value, 0) + count
    missing = rows.pop(None, 0)
    repeated = bool(allowed) or len(column) - missing > 2 * len(rows)
    if numeric and any(rows.values()) and len(rows) > (max(most, bins) if repeated else bins):
        return _binned(name, finite_numbers(column), bins, percent)
    levels = (
        *_listed(rows, len(rows) if numeric else most, percent),
        *([_MISSING] if missing else []),
    )
    code = {member: index for index, level in enumerate(levels) for member in level.members}
    table: Array = np.array([code.get(value, 0) for value in values], _code_type(len(levels)))
    return Partition(name, levels, table.take(positions))


def _factorized(column: pd.Series) -> tuple[Array, list[Any]]:
    if isinstance(column.dtype, pd.CategoricalDtype):
        known = column.cat.categories.tolist()
        return np.add(column.array.codes, 1, dtype=np.intp), [None, *known]
    positions, distinct = pd.factorize(column)
    return positions + 1, [None, *distinct.tolist()]


def _code_type(levels: int) -> type:
    return np.uint8 if levels <= 256 else np.uint32


def _listed(rows: dict[Value, int], most: int, percent: bool) -> list[Level]:
    values, rare = sorted(rows, key=natural_key), []
    if len(values) > most:
        ranked = sorted(values, key=lambda value: -rows[value])
        common = {value for value in ranked[: most - 1] if rows[value] > 1}
        rare = [value for value in values if value not in common]
        values = [value for value in values if value in common]
    numbers = [value for value in values if isinstance(value, float)]
    precise = dict(zip(numbers, distinct_labels(numbers, percent=percent), strict=True))
    levels = [
        Level("value", precise[v] if isinstance(v, float) else shown(v), (v,)) for v in values
    ]
    return levels + [Level("rare", f"({len(rare):,} others)", tuple(rare))] * bool(rare)


def _binned(name: str, numbers: Array, bins: int, percent: bool) -> Partition:
    """Bins of about equal counts, with short numbers for edges. A bin holds its lower edge."""
    known = np.sort(numbers[~np.isnan(numbers)])
    count = max(2, min(bins, len(known) // FEW_ROWS)) if bins > 1 else 1
    marks = known[np.arange(1, count) * len(known) // count]
    # Where most rows hold the lowest value, that value is a bin of its own.
    above = known[min(np.searchsorted(known, known[0], "right"), len(known) - 1)]
    marks = np.unique(np.maximum(marks, above))
    edges = sorted({_short(known, mark, len(known) // (10 * count)) for mark in marks})
    texts = distinct_labels([float(known[0]), *edges, float(known[-1])], percent=percent)
    tops = texts[1:]
    if np.abs(known).max() < 1000 and not (known % 1).any():  # "1 to 4", then "5 to 8"
        tops[:-1] = [shown(edge - 1) for edge in edges]
    levels = [
        Level("bin", low if low == high else f"{low} to {high}", (span,))
        for low, high, span in zip(texts, tops, pairwise([None, *edges, None]), strict=False)
    ]
    codes: Array = np.searchsorted(edges, numbers, "right").astype(_code_type(len(levels) + 1))
    if len(known) < len(numbers):
        codes[np.isnan(numbers)] = len(levels)
        levels.append(_MISSING)
    return Partition(name, tuple(levels), codes)


def _short(known: Array, mark: float, slack: int) -> float:
    """The shortest number that divides the rows as `mark` does, give or take `slack` rows."""
    place = np.searchsorted(known, mark)
    for digits in range(1, 17):
        edge = float(f"{mark:.{digits}g}")
        below = np.searchsorted(known, edge)
        if abs(below - place) <= slack and 0 < below < len(known):
            return edge
    return float(mark)
