"""Leaving out rows and columns that hold no data."""

from collections.abc import Collection

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gapminer.compute.errors import counted, listing
from gapminer.studies.tables.names import rows_phrase
from gapminer.studies.tables.numerals import is_missing, is_number

_SUMMARY = r"(?i)^(grand total|totals?|sum|summe|gesamt|average):?$"


def tidy(
    header: list[str] | None, columns: list[pa.ChunkedArray], text_columns: Collection[str]
) -> tuple[list[str], list[pa.ChunkedArray], list[str]]:
    """The names, cells and notes. A named column stays even when empty: it may await results."""
    names = header or [""] * len(columns)
    notes = []
    kept = [
        place
        for place, column in enumerate(columns)
        if names[place] or pc.any(pc.not_equal(column, "")).as_py()
    ]
    if dropped := len(columns) - len(kept):
        notes.append(f"Left out {counted(dropped, 'column')} with no name and no values.")
        names, columns = [names[place] for place in kept], [columns[place] for place in kept]

    empty = _rows_equal_to([""] * len(columns), columns)
    if empty.any():
        notes.append(f"Left out {counted(int(empty.sum()), 'empty row')}.")
        columns = [column.filter(~empty) for column in columns]
    # In a single column, a level may well share the column's name.
    if header and len(columns) > 1:
        repeats = _rows_equal_to(names, columns)
        if repeats.any():
            notes.append(f"Left out {counted(int(repeats.sum()), 'line')} repeating the header.")
            columns = [column.filter(~repeats) for column in columns]
        if units := _units(names, columns, text_columns):
            notes.append(f"Left out the row under the header as a row of units: {listing(units)}.")
            columns = [column[1:] for column in columns]
    return names, columns, notes + _summary_row(columns)


def _rows_equal_to(cells: list[str], columns: list[pa.ChunkedArray]) -> np.ndarray:
    equal = np.ones(len(columns[0]), dtype=bool)
    for cell, column in zip(cells, columns, strict=True):
        equal &= pc.equal(column, cell).to_numpy()
        if not equal.any():
            break
    return equal


def _units(
    names: list[str], columns: list[pa.ChunkedArray], text_columns: Collection[str]
) -> list[str]:
    """The first row's cells, if it has only dashes and words that stand above numbers."""
    if len(columns[0]) < 3:
        return []
    units = []
    for name, column in zip(names, columns, strict=True):
        if first := column[0].as_py():
            if name in text_columns or is_number(first) or (is_missing(first) and first != "-"):
                return []
            beneath = [cell for cell in column[1:100].to_pylist() if not is_missing(cell)]
            if first != "-" and not (beneath and all(map(is_number, beneath))):
                return []
            units.append(first)
    return units


def _summary_row(columns: list[pa.ChunkedArray]) -> list[str]:
    first = columns[0]
    if len(first) < 3 or not pc.match_substring_regex(first[-1], _SUMMARY).as_py():
        return []
    if pc.any(pc.equal(first[:-1], first[-1])).as_py():
        return []
    return [
        f"The last row begins with {first[-1].as_py()!r} and was kept as "
        f"{rows_phrase([len(first) - 1])}; if it sums up the others, remove it."
    ]
