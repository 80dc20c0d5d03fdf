"""xlsx, xls and ods. A sheet is spelled out as text, and then read as any text is."""

import csv
import io
import json
import re
import subprocess
import sys
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from gapminer.compute.errors import GapMinerError, counted, listing, unknown
from gapminer.compute.input_limits import COLUMNS, MEGABYTE, WORKBOOK_MB
from gapminer.studies.tables.decoding import Text
from gapminer.studies.tables.delimited import read_delimited
from gapminer.studies.tables.formulas import GUARDED_NUMBER, guard
from gapminer.studies.tables.loading import whole
from gapminer.studies.tables.names import rows_phrase
from gapminer.studies.tables.options import Wishes
from gapminer.studies.tables.quantities import converted
from gapminer.studies.tables.reading import Column, Reading
from gapminer.studies.tables.units import FRACTION
from gapminer.studies.tables.workbook_process import OPENING

_PROGRAM = Path(__file__).with_name("workbook_process.py")
_MEMORY_PER_BYTE = 4  # of the limit on the unpacked size
_NOTED_COLUMNS = 5
_MOST_VAST_SHEETS = 5


def read_workbook(stream: IO[bytes], shown: str, wishes: Wishes) -> Reading:
    kind = _checked_kind(stream, shown)
    facts, *rows = _extract(whole(stream, shown), shown, wishes.options.sheet)
    if facts.get("locked"):
        raise GapMinerError(f"{shown} is locked with a password; save a copy without one.")
    sheets, chosen = facts["sheets"], facts["chosen"]
    if facts["vast"] and (not sheets or chosen in facts["vast"]):
        raise _too_vast(shown)
    if not sheets:
        raise GapMinerError(f"{shown} is empty; give a table with a header and rows.")
    if chosen not in sheets:
        raise unknown("sheet with data called", chosen, sheets)
    COLUMNS.check(facts.get("width", 0), shown)

    types = _exported_types(facts["types"], rows[0])
    update: dict[str, Any] = {"separator": "\t"}
    if types:
        texts = [name for name, (type, _) in types.items() if type in ("text", "time")]
        texts = [name for name in texts if wishes.of(name).kind != "number"]
        update |= {"skip": facts["top"], "header": 1}
        update["text_columns"] = (*wishes.options.text_columns, *texts)
    told = replace(wishes, options=wishes.options.model_copy(update=update))
    typed = any(isinstance(cell, float) and not cell.is_integer() for row in rows for cell in row)
    text, percent = Text(_as_text(rows, facts["top"], bool(types)), ""), facts["percent"]
    reading = read_delimited(text, shown, told, typed=typed, percent=percent, exported=bool(types))
    notes = [*reading.notes, *(() if types else _sheet_notes(reading, facts))]
    if len(sheets) > 1 and not wishes.options.sheet:
        others = listing(sheet for sheet in sheets if sheet != chosen)
        notes.insert(0, f"The fullest sheet, {chosen!r}, was read; there is also {others}.")
    format = f"{kind}, sheet {chosen!r}"
    reading = replace(reading, format=format, notes=tuple(notes), sheets=tuple(sheets))
    return _restored(reading, types, wishes) if types else reading


def _checked_kind(stream: IO[bytes], shown: str) -> str:
    packed = stream.read(2) == b"PK"
    WORKBOOK_MB.check(stream.seek(0, io.SEEK_END) / MEGABYTE, shown)
    if not packed:
        return "Excel workbook"
    try:
        members = {each.filename: each.file_size for each in zipfile.ZipFile(stream).infolist()}
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        raise _damaged(shown) from None
    WORKBOOK_MB.check(sum(members.values()) / MEGABYTE, shown)
    if "content.xml" in members:
        return "OpenDocument spreadsheet"
    if not any(name.lower().startswith("xl") for name in members):
        raise GapMinerError(f"{shown} is a zip archive, but no workbook; unpack the table in it.")
    return "Excel workbook"


def _damaged(shown: str) -> GapMinerError:
    return GapMinerError(f"{shown} is damaged, or is no workbook; save it again, or as CSV.")


def _too_vast(shown: str) -> GapMinerError:
    return WORKBOOK_MB.refusal(f"{shown}, with all the empty cells between its values,")


def _extract(
    content: bytes, shown: str, sheet: str | None, skipped: Sequence[int] = ()
) -> list[Any]:
    """It tries again without a sheet that takes too much memory, which may not be wanted."""
    memory = (200 + _MEMORY_PER_BYTE * WORKBOOK_MB.value) * MEGABYTE
    arguments = json.dumps([sheet, COLUMNS.value, memory, skipped])
    command = [sys.executable, "-P", str(_PROGRAM), arguments]
    done = subprocess.run(command, input=content, capture_output=True, check=False)
    if re.search(rb"memory allocation of|MemoryError|Cell limit exceeded", done.stderr):
        last = [b"", *re.findall(OPENING.encode() + rb"(\d*)", done.stderr)][-1]
        if not last or len(skipped) == _MOST_VAST_SHEETS:
            raise _too_vast(shown)
        return _extract(content, shown, sheet, [*skipped, int(last)])
    if done.returncode:
        raise _damaged(shown)
    return [json.loads(line) for line in done.stdout.splitlines()]


def _as_text(rows: list[list[Any]], top: int, exported: bool) -> bytes:
    """Lines keep the numbers of the sheet's rows."""
    text = io.StringIO(newline="")
    text.write("\n" * top)
    csv.writer(text, delimiter="\t").writerows(
        [_cell(value, exported) for value in row] for row in rows
    )
    return text.getvalue().replace("\0", "").encode(errors="backslashreplace")


def _cell(value: Any, exported: bool) -> str:
    if isinstance(value, str):
        own = value.lstrip().startswith("'") and (exported or not GUARDED_NUMBER.match(value))
        return guard(value) if own else value
    whole_number = isinstance(value, float) and value.is_integer() and abs(value) < 2**53
    return str(int(value)) if whole_number else str(value)


def _sheet_notes(reading: Reading, facts: Mapping[str, Any]) -> list[str]:
    notes = []
    if vast := [name for name, visible in facts["vast"].items() if visible]:
        notes.append(
            f"The sheet {listing(vast)} was not read, since its cells lie too far apart; "
            "if it holds the table, delete its stray cells."
        )
    if count := facts["merged"]:
        notes.append(f"Took {counted(count, 'merged cell')} to count for each row covered.")
    if percent := [name for name, unit in reading.units.items() if unit == FRACTION]:
        notes.append(f"Percentages are kept as fractions, so 50% is 0.5: {listing(percent)}.")
    return notes + _gap_notes(reading)


def _gap_notes(reading: Reading) -> list[str]:
    """calamine gives an error, or a formula that was never worked out, as an empty cell."""
    table = reading.table
    gaps = {
        name: np.flatnonzero(
            values.isna() & (~reading.nones[name] if name in reading.nones else True)
        )
        for name, values in table.select_dtypes("number").items()
    }
    found = [
        f"{n!r} in {rows_phrase(at.tolist())}" for n, at in gaps.items() if 0 < len(at) < len(table)
    ]
    rest = f"; and {len(found) - _NOTED_COLUMNS:,} more columns" * (len(found) > _NOTED_COLUMNS)
    said = f"Cells that are empty or hold an error are missing: {'; '.join(found[:_NOTED_COLUMNS])}"
    return [f"{said}{rest}."] if found else []


def _exported_types(listed: list[list[Any]], first_row: list[Any]) -> dict[str, tuple[str, str]]:
    """By name, the type and unit that an export gave, if the sheet still begins with its header."""
    types = {str(row[0]): (row[1], str([*row, ""][2])) for row in listed if len(row) > 1}
    return types if types and types.keys() <= set(map(str, first_row)) else {}


def _restored(reading: Reading, types: Mapping[str, tuple[str, str]], wishes: Wishes) -> Reading:
    table, units, notes = reading.table, dict(reading.units), [*reading.notes]
    for name in (name for name in types if name in table):
        (type, unit), values = types[name], table[name]
        if type == "float" and values.dtype.kind == "i":
            table[name] = values.astype(float)
        elif type == "time" and wishes.of(name).kind != "text":
            times = pd.to_datetime(values, errors="coerce", format="ISO8601", utc=True)
            table[name] = times.dt.tz_localize(None) if times.count() == values.count() else values
        if unit and name not in units and values.dtype.kind in "if":
            column = converted(name, Column(table[name], unit=unit), wishes.of(name).unit)
            table[name], units[name] = column.values, column.unit
            notes += column.notes
    return replace(reading, units=units, notes=tuple(notes), exported=True)
