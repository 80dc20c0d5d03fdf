"""A program that prints one sheet of the workbook on its standard input, as JSON Lines.

It runs apart from GapMiner, because a small file with two distant cells makes calamine ask for
gigabytes, and it aborts its whole process if it cannot have them. It imports little, so that it
starts quickly.
"""

import io
import json
import runpy
import sys
from contextlib import suppress
from datetime import time, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetVisibleEnum

if TYPE_CHECKING:
    from gapminer.studies.tables.workbook_looks import Looks, Place

TYPES_SHEET = "gapminer-columns"  # hidden in an export: each column's name, type and unit
OPENING = "opening sheet "  # on standard error, so that an abort can be traced to its sheet
_SAMPLED_ROWS = 200

Rows = list[list[Any]]


def _fullness(sheet: CalamineSheet) -> float:
    """About how many cells are filled. Rows that have ended are not taken to go on."""
    counts = [sum(cell != "" for cell in row) for row in sheet.to_python(nrows=_SAMPLED_ROWS)]
    goes_on = any(counts[-_SAMPLED_ROWS // 10 :])
    return sum(counts) * (sheet.height / len(counts) if goes_on else 1)


def _spelled(value: Any) -> str:
    return f"{value.total_seconds()!r} s" if isinstance(value, timedelta) else str(value)


def _looks(content: bytes, sheet: str) -> "Looks":
    module = runpy.run_path(str(Path(__file__).with_name("workbook_looks.py")))
    looks: Looks = module["Looks"]()
    # The values stand without their looks, which xls and xlsb keep in a form of their own.
    with suppress(BadZipFile, ExpatError, KeyError, ValueError, IndexError):
        looks = module["looks_of"](ZipFile(io.BytesIO(content)), sheet)
    return looks


def _is_number(value: Any) -> bool:
    return type(value) in (int, float)


def _as_shown(rows: Rows, corner: "Place", looks: "Looks") -> dict[str, Any]:
    """Spell minutes as seconds and fill merged cells. It tells which columns are percentages."""
    height, width = len(rows), len(rows[0])

    def inside(places: "set[Place]") -> "list[Place]":
        moved = ((row - corner[0], column - corner[1]) for row, column in places)
        return [(row, column) for row, column in moved if 0 <= row < height and 0 <= column < width]

    for row, column in inside(looks.minutes):
        if isinstance(value := rows[row][column], time):
            seconds = 3600 * value.hour + 60 * value.minute + value.second
            rows[row][column] = f"{seconds + value.microsecond / 1e6:.15g} s"
    shares = [0] * width
    for row, column in inside(looks.percent):
        shares[column] += _is_number(rows[row][column])
    percent = [
        column
        for column, count in enumerate(shares)
        if count and 2 * count >= sum(_is_number(row[column]) for row in rows)
    ]
    merged = 0
    for first, last in looks.merged:
        for top, left in inside({first}):
            value, lines = rows[top][left], rows[top : last[0] - corner[0] + 1]
            # Words across columns are a title, a group's name or a remark, and count once.
            stop = min(last[1] - corner[1] + 1, width) if _is_number(value) else left + 1
            merged += value != "" and len(lines) > 1 and any(map(_is_number, rows[top]))
            for line in lines:
                line[left:stop] = [value] * (stop - left)
    return {"percent": percent, "merged": merged}


def _describe(wanted: str | None, most_columns: int, skipped: list[int]) -> tuple[Any, Rows]:
    content = sys.stdin.buffer.read()
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    ranks, types, vast = {}, [], {}
    for number, about in enumerate(book.sheets_metadata):
        visible = about.visible == SheetVisibleEnum.Visible
        if number in skipped:
            vast[about.name] = visible
            continue
        print(f"{OPENING}{number}", file=sys.stderr, flush=True)
        sheet = book.get_sheet_by_name(about.name)
        if about.name == TYPES_SHEET:
            types = sheet.to_python()
        elif fullness := _fullness(sheet):
            ranks[about.name] = (visible, fullness)
    print(OPENING, file=sys.stderr, flush=True)
    chosen = wanted or max(ranks, key=ranks.__getitem__, default=None)
    facts: dict[str, Any] = {"sheets": list(ranks), "chosen": chosen, "types": types, "vast": vast}
    if chosen not in ranks:
        return facts, []
    sheet = book.get_sheet_by_name(str(chosen))
    if sheet.width > most_columns:
        return facts | {"width": sheet.width}, []
    rows, corner, looks = sheet.to_python(), sheet.start or (0, 0), _looks(content, str(chosen))
    looks.merged += sheet.merged_cell_ranges or []
    return facts | {"top": corner[0]} | _as_shown(rows, corner, looks), rows


def main(wanted: str | None, most_columns: int, most_bytes: int, skipped: list[int]) -> None:
    with suppress(ImportError, ValueError, OSError):  # Not every system has these limits.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
    try:
        facts, rows = _describe(wanted, most_columns, skipped)
    except PasswordError:
        facts, rows = {"locked": True}, []
    encoder = json.JSONEncoder(default=_spelled)
    sys.stdout.writelines(encoder.encode(line) + "\n" for line in (facts, *rows))


if __name__ == "__main__":
    main(*json.loads(sys.argv[1]))
