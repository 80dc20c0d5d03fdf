"""Read a table that describes a category's levels, and check it."""

import os
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gapminer.compute.errors import GapMinerError, listing
from gapminer.compute.input_limits import DESCRIPTORS, LEVELS
from gapminer.studies.rows.importing import source_name
from gapminer.studies.state.cells import cell, conform, finite_numbers, type_of
from gapminer.studies.state.settings import Column
from gapminer.studies.storage.records import storable
from gapminer.studies.tables.levels import merge_levels
from gapminer.studies.tables.options import Options, Wish
from gapminer.studies.tables.reader import read
from gapminer.studies.tables.reading import Reading


@dataclass(frozen=True)
class Given:
    """A DataFrame or a file, what its user calls it, and how to read it."""

    source: object
    name: str | None = None
    options: Options | None = None

    @property
    def title(self) -> str:
        return storable(source_name(self.source, self.name))

    def read(self, levels_are_text: bool = False) -> Reading:
        source = self.source
        if not isinstance(source, pd.DataFrame | str | os.PathLike):
            raise GapMinerError(
                f"Descriptors cannot be a {type(source).__name__}; give a DataFrame or a file "
                "with the levels in its first column, or None."
            )
        if isinstance(source, pd.DataFrame):
            self._check_size(source)
            if source.index.name is not None or not pd.api.types.is_numeric_dtype(source.index):
                source = source.reset_index(allow_duplicates=True)
        options = (self.options or Options()).stored()
        reading = read(source, name=self.name, **options)
        self._check_size(reading.table)
        if not len(reading.table) or len(reading.table.columns) < 2:
            raise GapMinerError(
                f"The descriptors in {self.title} describe nothing; give a row for each level, "
                "with its name first and numbers after it."
            )
        if levels_are_text:  # Or 007 would be 7, and NA no level at all.
            wish = {reading.table.columns[0]: Wish("text")}
            reading = read(source, name=self.name, expected=wish, **options)
        return reading

    def _check_size(self, table: pd.DataFrame) -> None:
        LEVELS.check(len(table), "The table of descriptors")
        DESCRIPTORS.check(len(table.columns) - 1, "The table of descriptors")


def cleaned(
    given: Given, column: Column, known: Collection[object]
) -> tuple[pd.DataFrame, list[str]]:
    """A row for each level, spelled as `known` ones are, and its numbers; and notes on the rest."""
    reading = given.read(column.type == "text")
    first = reading.table.columns[0]
    try:
        levels = conform(reading.table[[first]].set_axis([column.name], axis=1), [column])
    except GapMinerError:
        raise wrong_first_column(given, column, reading.table[first].dropna()) from None
    reading = replace(reading, table=reading.table.assign(**{first: levels[column.name]}))
    spellings = {first: {level for level in known if isinstance(level, str)}}
    merged = merge_levels(reading, spellings, keep_case=reading.exact).table
    levels, rest, notes = merged[first], merged.drop(columns=first), []
    if column.type == "number":
        levels = levels.where(np.isfinite(finite_numbers(levels)))
    if levels.isna().any():
        notes.append(f"Rows without a level were left out: {int(levels.isna().sum()):,}.")
    if texts := [name for name in rest if type_of(rest[name]) not in ("number", "boolean")]:
        notes.append(f"Left out, as they hold text or dates: {listing(texts)}.")
    numbers = {name: finite_numbers(rest[name]) for name in rest if name not in texts}
    if not numbers or levels.isna().all():
        raise GapMinerError(
            f"The descriptors in {given.title} have no levels with numbers after them; "
            "put the levels in the first column, and nothing but numbers in another."
        )
    table = pd.DataFrame({first: levels, **numbers})[levels.notna()].drop_duplicates()
    if len(twice := table[first][table[first].duplicated()].unique()):
        raise GapMinerError(
            f"The descriptors in {given.title} have {listing(cell(v, column) for v in twice)} "
            "twice, with different numbers; keep one row for each level."
        )
    return table.reset_index(drop=True), notes + _notes(table.drop(columns=first))


def varying(numbers: pd.DataFrame) -> list[str]:
    return [name for name in numbers if numbers[name].nunique() > 1]


def _notes(numbers: pd.DataFrame) -> list[str]:
    if not (used := varying(numbers)):
        return [
            "No column tells the levels apart, so it cannot help to rank them; check the table."
        ]
    notes = []
    if flat := [name for name in numbers if name not in used]:
        notes.append(f"Left out, as they are empty or the same for every level: {listing(flat)}.")
    if blank := [name for name in used if numbers[name].isna().any()]:
        notes.append(f"Blank cells count as the column's average in {listing(blank)}.")
    return notes


def wrong_first_column(given: Given, column: Column, found: Collection[object]) -> GapMinerError:
    return GapMinerError(
        f"The first column of the descriptors in {given.title} ({listing(found, 3):.100}) has "
        f"none of the levels of {column.name!r}; put those first, spelled as in the study."
    )
