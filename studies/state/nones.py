"""None as a level beside numbers.

A missing cell is None in a trial and NaN in a table, so a study spells this level "None", and the
numbers beside it as text too. Programs get Python's None and numbers back.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from gapminer.compute.input_limits import LEVELS
from gapminer.compute.space.expression import NONE
from gapminer.studies.state.cells import as_text, cell
from gapminer.studies.state.settings import Column, Settings
from gapminer.studies.storage.records import Value
from gapminer.studies.tables.reading import Reading


def with_nones(table: pd.DataFrame, nones: Mapping[str, pd.Series]) -> pd.DataFrame:
    """Rows of a reading, with text in the columns where None could be a level."""
    table = table.copy(deep=False)
    for name, marks in nones.items():
        if name in table and table[name].dtype.kind == "f":
            values = table[name]
            marks = marks.reindex(table.index, fill_value=False) & values.isna()
            if marks.any() and values.nunique() < LEVELS.value and not np.isinf(values).any():
                spellings = {value: as_text(value) for value in values.dropna().unique().tolist()}
                table[name] = values.map(spellings).astype("str").mask(marks, NONE)
    return table


def noting_levels(reading: Reading, columns: Iterable[Column]) -> Reading:
    """The reader takes None as missing, and its note says so. For these columns that is untrue."""
    notes = list(reading.notes)
    for name in (column.name for column in columns if column.has_none):
        start = f"In column {name!r}, cells were taken as missing: "
        for place, note in enumerate(notes):
            if note.startswith(start) and note[len(start) :].lower().startswith("'none'"):
                notes[place] = note.replace("as missing", "as a level beside the numbers", 1)
    return replace(reading, notes=tuple(notes))


def for_program(value: Value, column: Column) -> Value:
    if not column.has_none or not isinstance(value, str):
        return value
    return None if value == NONE else int(value) if value.lstrip("-").isdecimal() else float(value)


def from_program(value: object, column: Column) -> Value:
    return NONE if column.has_none and value is None else cell(value, column)


def for_programs(table: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """As objects: None for the level, and NaN for a missing cell."""
    table = table.copy(deep=False)
    for column in (c for c in settings.columns if c.has_none and c.name in table):
        values = [for_program(value, column) for value in table[column.name].tolist()]
        table[column.name] = pd.Series(values, table.index, object)
    return table


def for_sheets(table: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """The other way, since a file would leave None blank."""
    table = table.copy(deep=False)
    for column in (c for c in settings.columns if c.has_none and c.name in table):
        values = [from_program(value, column) for value in table[column.name].tolist()]
        table[column.name] = pd.Series(values, table.index, "str")
    return table
