"""The focus that all pages share: a filter on rows, and a choice of columns."""

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel, ConfigDict, ValidationError

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerError, unknown
from gapminer.studies.state.cells import finite_numbers, plain, type_of
from gapminer.studies.storage.records import Value

Bin = tuple[float | None, float | None]
_FILTERS = ("ranges", "levels", "bins")


class Focus(BaseModel):
    """A row is in focus if it passes every filter.

    Attributes:
        ranges: by column, the lowest and highest value; None leaves an end open.
        levels: by column, the values to keep; None stands for a missing value.
        bins: by column, stretches to keep, each up to but without its end; None is missing.
        rows: the ids to keep.
        columns: the parameters that a search may vary.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    ranges: dict[str, tuple[float | None, float | None]] = {}
    levels: dict[str, tuple[Value, ...]] = {}
    bins: dict[str, tuple[Bin | None, ...]] = {}
    rows: tuple[int, ...] | None = None
    columns: tuple[str, ...] | None = None

    @classmethod
    def of(cls, given: "Focus | Mapping[str, Any] | None") -> "Focus":
        try:
            return cls.model_validate({} if given is None else given)
        except ValidationError as error:
            first = error.errors()[0]
            where = ".".join(str(part) for part in ("focus", *first["loc"][:2]))
            raise GapMinerError(
                f"{where} is wrong ({first['msg']}); "
                "a focus has ranges, levels, bins, rows and columns."
            ) from None

    @property
    def filtered(self) -> set[str]:
        """The columns that have a filter."""
        return {*self.ranges, *self.levels, *self.bins}

    def spelled(self, spell: Callable[[str], str]) -> "Focus":
        """With `spell(name)` for each column's name."""
        parts = {part: {spell(n): f for n, f in getattr(self, part).items()} for part in _FILTERS}
        columns = self.columns and tuple(map(spell, self.columns))
        return self.model_copy(update={**parts, "columns": columns})

    def on(self, name: str) -> dict[str, Any]:
        """A column's filters, by the part that holds each."""
        return {part: getattr(self, part)[name] for part in _FILTERS if name in getattr(self, part)}

    def only(self, names: Collection[str]) -> "Focus":
        """The filters on these columns, and nothing else."""
        parts = {part: getattr(self, part).items() for part in _FILTERS}
        return Focus.model_construct(
            None, **{part: {n: f for n, f in kept if n in names} for part, kept in parts.items()}
        )

    def without(self, names: Iterable[str]) -> "Focus":
        rest = self.only(self.filtered.difference(names))
        return rest.model_copy(update={"rows": self.rows, "columns": self.columns})

    def within(self, table: pd.DataFrame) -> "Focus":
        """Without the filters that `table` has no column for, as in a link that has aged."""
        named = {*self.ranges, *self.bins}.intersection(table.columns)
        numbers = self.only([name for name in named if type_of(table[name]) == "number"])
        levels = {name: kept for name, kept in self.levels.items() if name in table}
        columns = tuple(name for name in self.columns or () if name in table) or None
        return numbers.model_copy(update={"levels": levels, "rows": self.rows, "columns": columns})

    def mask(self, table: pd.DataFrame) -> Array:
        for name in [*self.ranges, *self.levels, *self.bins, *(self.columns or ())]:
            if name not in table:
                raise unknown("column", name, table.columns)
        kept = np.ones(len(table), bool) if self.rows is None else table.index.isin(self.rows)
        for name, (low, high) in self.ranges.items():
            values = _numbers(table, name)
            kept &= values >= (-np.inf if low is None else low)
            kept &= values <= (np.inf if high is None else high)
        for name, levels in self.levels.items():
            kept &= _at_levels(table[name], levels)
        for name, bins in self.bins.items():
            kept &= in_bins(_numbers(table, name), bins)
        return kept


def _numbers(table: pd.DataFrame, name: str) -> Array:
    if type_of(table[name]) != "number":
        raise GapMinerError(f"{name!r} does not hold numbers; filter it by levels.")
    return finite_numbers(table[name])


def _at_levels(cells: pd.Series, levels: Collection[Value]) -> Array:
    named = [level for level in levels if level is not None]
    if type_of(cells) == "time":
        wanted = set(named)
        named = [moment for moment in cells.dropna().unique() if plain(moment) in wanted]
    missing = np.isnan(finite_numbers(cells)) if type_of(cells) == "number" else cells.isna()
    return np.asarray(cells.isin(named) | (missing & (None in levels)), bool)


def joined(bins: Iterable[Bin | None]) -> list[tuple[float, float]]:
    """In order, with those that touch as one, and with infinite ends for open ones."""
    spans: list[tuple[float, float]] = []
    for low, end in sorted(
        (-np.inf if low is None else low, np.inf if end is None else end)
        for low, end in filter(None, bins)
    ):
        if spans and low <= spans[-1][1]:
            spans[-1] = (spans[-1][0], max(end, spans[-1][1]))
        elif low < end:
            spans.append((low, end))
    return spans


def in_bins(values: Array, bins: Collection[Bin | None]) -> Array:
    # Inside a bin, an odd number of edges lie at or below a value. NaN sorts after them all.
    inside = np.searchsorted(np.ravel(joined(bins)), values, side="right") % 2 == 1
    return inside | (np.isnan(values) & (None in bins))
