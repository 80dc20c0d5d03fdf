"""A program that prints one sheet of the workbook on its standard input, as JSON Lines.

It runs apart from GapMiner, because a small file with two distant cells makes calamine ask for
gigabytes, and it aborts its whole process if it cannot have them. It imports little, so that it
starts quickly.
"""

import io
import json
import sys
from contextlib import suppress
from datetime import timedelta
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetVisibleEnum

TYPES_SHEET = "gapminer-columns"  # hidden in an export: each column's name, type and unit
_SAMPLED_ROWS = 200


def _fullness(sheet: CalamineSheet) -> float:
    rows = sheet.to_python(nrows=_SAMPLED_ROWS)
    return sum(cell != "" for row in rows for cell in row) / max(len(rows), 1) * sheet.height


def _spelled(value: Any) -> str:
    return f"{value.total_seconds()!r} s" if isinstance(value, timedelta) else str(value)


def _describe(wanted: str | None, most_columns: int) -> tuple[dict[str, Any], list[Any]]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    ranks, types = {}, []
    for about in book.sheets_metadata:
        sheet = book.get_sheet_by_name(about.name)
        if about.name == TYPES_SHEET:
            types = sheet.to_python()
        elif fullness := _fullness(sheet):
            ranks[about.name] = (about.visible == SheetVisibleEnum.Visible, fullness)
    chosen = wanted or max(ranks, key=ranks.__getitem__, default=None)
    facts: dict[str, Any] = {"sheets": list(ranks), "chosen": chosen, "types": types}
    if chosen not in ranks:
        return facts, []
    sheet = book.get_sheet_by_name(str(chosen))
    if sheet.width > most_columns:
        return facts | {"width": sheet.width}, []
    return facts | {"top": (sheet.start or (0, 0))[0]}, sheet.to_python()


def main(wanted: str | None, most_columns: int, most_bytes: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # Not every system has these limits.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
    try:
        facts, rows = _describe(wanted, most_columns)
    except PasswordError:
        facts, rows = {"locked": True}, []
    encoder = json.JSONEncoder(default=_spelled)
    sys.stdout.writelines(encoder.encode(line) + "\n" for line in (facts, *rows))


if __name__ == "__main__":
    main(*json.loads(sys.argv[1]))
