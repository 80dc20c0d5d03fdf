"""CSV that is safe to open in a spreadsheet and reads back unchanged."""

import numbers
import re
from typing import TextIO

import pandas as pd

from gapminer.studies.tables.formulas import guard
from gapminer.studies.tables.frames import label_text
from gapminer.studies.tables.numerals import is_missing, is_number

_CHUNK_CELLS = 200_000
# A spreadsheet, or the reader, might take any of these for the separator.
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|[0-9] | [0-9]|  ')


def write_csv(table: pd.DataFrame, stream: TextIO) -> None:
    """Write the table without its index. Open a file for it with `newline=""`."""
    stream.write(_header([label_text(label) for label in table.columns]) + "\n")
    step = max(_CHUNK_CELLS // max(table.shape[1], 1), 1)
    for start in range(0, len(table), step):
        columns = [_cells(values) for _, values in table.iloc[start : start + step].items()]
        lines = (",".join(row) or '""' for row in zip(*columns, strict=True))
        stream.write("\n".join(lines) + "\n")


def _header(names: list[str]) -> str:
    """Quotes around every name mark a header that could pass for data, a comment or a title."""
    misleading = any(is_number(name) or is_missing(name) for name in names) or any(
        not name[0].isalnum() or (len(names) == 1 and not name.isidentifier()) for name in names[:1]
    )
    return ",".join(_quoted(guard(name)) if misleading else _text(name) for name in names)


def _cells(values: pd.Series) -> list[str]:
    spell = str if values.dtype.kind in "biuf" else _any
    gaps = values.isna().tolist()
    return ["" if gap else spell(value) for value, gap in zip(values.tolist(), gaps, strict=True)]


def _any(value: object) -> str:
    if isinstance(value, str):
        return _text(value)
    return str(value) if isinstance(value, numbers.Number) else _text(str(value))


def _text(text: str) -> str:
    text = guard(text)
    return _quoted(text) if _NEEDS_QUOTES.search(text) else text


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
