"""One value into one cell of a workbook."""

import math
from typing import Any

import pandas as pd

from gapminer.compute.errors import GapMinerError

_CELL_CHARACTERS = 32_767


class _Exact(float):
    """XlsxWriter formats a number to 16 digits, and some floats need 17."""

    def __format__(self, _: str) -> str:
        return float.__repr__(self)


def write_cell(sheet: Any, row: int, column: int, value: Any, style: Any = None) -> None:
    """Text is written as text, so a spreadsheet never runs it."""
    if pd.isna(value):
        sheet.write_blank(row, column, None, style)  # Without a style, nothing is written.
    elif pd.api.types.is_bool(value):
        sheet.write_boolean(row, column, bool(value), style)
    elif isinstance(value, float) and math.isfinite(value):
        sheet.write_number(row, column, _Exact(value), style)
    elif pd.api.types.is_integer(value) and abs(int(value)) < 2**53:
        sheet.write_number(row, column, value, style)
    elif len(text := str(value)) > _CELL_CHARACTERS:
        raise GapMinerError(
            f"A cell of a sheet holds {_CELL_CHARACTERS:,} characters, and one in row {row:,} has "
            "more; export CSV or Parquet."
        )
    elif text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for markup of its own.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *filter(None, [style]))
    else:
        sheet.write_string(row, column, text, style)
