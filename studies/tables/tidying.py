"""Leaving out rows and columns that hold no data."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gapminer.compute.errors import counted
from gapminer.studies.tables.names import rows_phrase

_SUMMARY = r"(?i)^(grand total|totals?|sum|summe|gesamt|average):?$"
_RULE = r"^(:?[-=+]{3,}:?)$"
_ONE_RULE = re.compile(_RULE)


def is_rule(cells: list[str]) -> bool:
    """Whether this is a line drawn across the table, as Markdown and SQL shells draw them."""
    return any(cells) and all(_ONE_RULE.match(cell) for cell in cells if cell)


def _is_text(column: pa.ChunkedArray) -> bool:
    return bool(pa.types.is_large_string(column.type))


def blank(column: pa.ChunkedArray) -> np.ndarray:
    if not _is_text(column) and not column.null_count:
        return np.zeros(len(column), bool)
    return (pc.equal(column, "") if _is_text(column) else pc.is_null(column)).to_numpy()


def tidy(
    names: list[str], columns: list[pa.ChunkedArray]
) -> tuple[dict[int, pa.ChunkedArray], list[str]]:
    """The cells by their place, and notes. A named column stays if empty: it may await results."""
    notes = []
    places = [p for p, column in enumerate(columns) if names[p] or not blank(column).all()]
    if dropped := len(columns) - len(places):
        notes.append(f"Left out {counted(dropped, 'column')} with no name and no values.")
        names, columns = [names[place] for place in places], [columns[place] for place in places]
    if not columns:
        return {}, notes

    unwanted = _rows_equal_to([""] * len(columns), columns)
    if unwanted.any():
        notes.append(f"Left out {counted(int(unwanted.sum()), 'empty row')}.")
    # In a single column, a level may well share the column's name, or be dashes.
    if len(columns) > 1 and any(names):
        repeats = _rows_equal_to(names, columns)
        if repeats.any():
            notes.append(f"Left out {counted(int(repeats.sum()), 'line')} repeating the header.")
        unwanted |= repeats | _rules(columns)
    if unwanted.any():
        columns = [column.filter(~unwanted) for column in columns]
    return dict(zip(places, columns, strict=True)), notes + _summary_row(columns[0])


def _rows_equal_to(cells: list[str], columns: list[pa.ChunkedArray]) -> np.ndarray:
    equal = np.ones(len(columns[0]), dtype=bool)
    for cell, column in zip(cells, columns, strict=True):
        if not cell:
            equal &= blank(column)
        else:
            equal &= pc.equal(column, cell).to_numpy() if _is_text(column) else False
        if not equal.any():
            break
    return equal


def _rules(columns: list[pa.ChunkedArray]) -> np.ndarray:
    ruled = np.full(len(columns[0]), all(map(_is_text, columns)))
    for column in columns:
        if ruled.any():
            ruled &= pc.match_substring_regex(column, _RULE).to_numpy()
    return ruled


def _summary_row(first: pa.ChunkedArray) -> list[str]:
    if len(first) < 3 or not _is_text(first):
        return []
    if not pc.match_substring_regex(first[-1], _SUMMARY).as_py():
        return []
    if pc.any(pc.equal(first[:-1], first[-1])).as_py():
        return []
    return [
        f"The last row begins with {first[-1].as_py()!r} and was kept as "
        f"{rows_phrase([len(first) - 1])}; if it sums up the others, exclude it."
    ]
