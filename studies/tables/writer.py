"""CSV that is safe to open in a spreadsheet and reads back unchanged."""

import numbers
import re
from collections.abc import Callable
from typing import Any, TextIO

import pandas as pd

from gapminer.studies.tables.formulas import GUARDED_NUMBER, guard
from gapminer.studies.tables.frames import label_text
from gapminer.studies.tables.numerals import is_missing, is_number

PERCENT = "percent"  # in a table's `attrs`: the columns of fractions to write as 11.5%
_CHUNK_CELLS = 200_000
# A spreadsheet, or the reader, might take any of these for the separator.
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|[0-9] | [0-9]|  ')


def write_csv(table: pd.DataFrame, stream: TextIO) -> None:
    """Write the table without its index. Open a file for it with `newline=""`."""
    stream.write(_header([label_text(label) for label in table.columns]) + "\n")
    step = max(_CHUNK_CELLS // max(table.shape[1], 1), 1)
    shares = table.attrs.get(PERCENT, ())
    spellings = [_spelling(values, name in shares) for name, values in table.items()]
    for start in range(0, len(table), step):
        part = table.iloc[start : start + step].items()
        columns = [_cells(values, each) for (_, values), each in zip(part, spellings, strict=True)]
        lines = (",".join(row) or '""' for row in zip(*columns, strict=True))
        stream.write("\n".join(lines) + "\n")


def _header(names: list[str]) -> str:
    """Quotes around every name mark a header that could pass for data, a comment or a title."""
    misleading = any(is_number(name) or is_missing(name) for name in names) or any(
        not name[0].isalnum() or (len(names) == 1 and not name.isidentifier()) for name in names[:1]
    )
    return ",".join(_quoted(guard(name)) if misleading else _text(name) for name in names)


def _is_whole_with_gaps(values: pd.Series) -> bool:
    """Only the gaps make floats of these, and they do so again when the file is read."""
    if values.dtype.kind != "f" or not values.hasnans:
        return False
    known = values.dropna()
    return bool(((known.abs() < 2**53) & (known == known.round())).all())


def _spelling(values: pd.Series, percent: bool) -> Callable[[Any], str]:
    if percent and values.dtype.kind in "if":
        return lambda share: f"{100 * share:.15g}%"
    if _is_whole_with_gaps(values):
        return "{:.0f}".format
    return str if values.dtype.kind in "biuf" else _any


def _cells(values: pd.Series, spell: Callable[[Any], str]) -> list[str]:
    gaps = values.isna().tolist()
    return ["" if gap else spell(value) for value, gap in zip(values.tolist(), gaps, strict=True)]


def _any(value: object) -> str:
    if isinstance(value, str):
        return _text(value)
    return str(value) if isinstance(value, numbers.Number) else _text(str(value))


def _text(text: str) -> str:
    text = guard(text)
    return _quoted(text) if _NEEDS_QUOTES.search(text) or GUARDED_NUMBER.match(text) else text


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
