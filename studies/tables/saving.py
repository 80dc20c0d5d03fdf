"""A table as a CSV, xlsx or Parquet file that reads back unchanged."""

import codecs
import io
import os
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import pandas as pd

from gapminer.compute.errors import GapMinerError, unknown
from gapminer.studies.tables.arrays import EXPORT_MARK
from gapminer.studies.tables.cell_writer import write_cell
from gapminer.studies.tables.printed_form import FORM, write_form
from gapminer.studies.tables.units import FRACTION
from gapminer.studies.tables.workbook_process import TYPES_SHEET
from gapminer.studies.tables.writer import PERCENT, write_csv

MEDIA_TYPES = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "parquet": "application/vnd.apache.parquet",
}
_NOT_WRITTEN = ("xls", "ods", "json", "jsonl", "npy", "gz")
_SHEET_ROWS = 1_048_575
_CHUNK_ROWS = 10_000


def format_of(path: Path, asked: str | None = None) -> str:
    """The one asked for, or else the one that the name ends in, or else CSV."""
    suffix = path.suffix.lower().removeprefix(".")
    chosen = asked or (suffix if suffix in (*MEDIA_TYPES, *_NOT_WRITTEN) else "csv")
    if chosen not in MEDIA_TYPES:
        raise unknown("export format", chosen, MEDIA_TYPES)
    return chosen


def save(
    table: pd.DataFrame,
    path: str | os.PathLike[str],
    units: Mapping[str, str],
    format: str | None = None,
) -> None:
    format = format_of(Path(path), format)
    with replacing(Path(path)) as stream:
        write(table, stream, format, units)


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A file is replaced only once the whole of the new one is written."""
    try:
        with _draft_of(path.expanduser()) as draft, draft.open("wb") as stream:
            yield stream
    except OSError as error:
        raise GapMinerError(
            f"Cannot write {path} ({error.strerror}); choose another place."
        ) from None


@contextmanager
def _draft_of(output: Path) -> Iterator[Path]:
    """Where to write. A link, a pipe or a device is written through, never replaced."""
    if output.is_symlink() or (output.exists() and not output.is_file()):
        yield output
        return
    draft = output.with_name(f".gapminer-{secrets.token_hex(4)}")
    try:
        yield draft
        if output.exists():
            shutil.copymode(output, draft)
        draft.replace(output)
    finally:
        draft.unlink(missing_ok=True)


def write(
    table: pd.DataFrame,
    stream: IO[bytes],
    format: str,
    units: Mapping[str, str],
    *,
    for_excel: bool = False,
) -> None:
    """Excel needs a byte-order mark to read UTF-8; other programs trip on it, so ASCII has none."""
    if form := table.attrs.get(FORM):
        units, for_excel = form.units, True
    if format == "xlsx":
        _write_workbook(table, stream, units)
    elif format == "parquet":
        marked = table.copy(deep=False)
        marked.attrs = {EXPORT_MARK: True, "units": {n: units[n] for n in table if n in units}}
        marked.to_parquet(stream, index=False)
    else:
        if for_excel and not _is_ascii(table):
            stream.write(codecs.BOM_UTF8)
        text = io.TextIOWrapper(stream, encoding="utf-8", newline="")
        write_csv(table, text)
        text.detach()


def _is_ascii(table: pd.DataFrame) -> bool:
    texts = (values.dropna().unique() for _, values in table.items() if values.dtype.kind == "O")
    return all(str(cell).isascii() for cells in (table.columns, *texts) for cell in cells)


def _write_workbook(table: pd.DataFrame, stream: IO[bytes], units: Mapping[str, str]) -> None:
    import xlsxwriter  # Slow to import, and most commands write no workbook.
    from xlsxwriter.exceptions import FileCreateError

    if len(table) > _SHEET_ROWS:
        raise GapMinerError(
            f"A sheet holds {_SHEET_ROWS:,} rows, not {len(table):,}; export CSV or Parquet."
        )
    try:
        with xlsxwriter.Workbook(stream, {"constant_memory": True}) as book:
            sheet, types = book.add_worksheet("table"), book.add_worksheet(TYPES_SHEET)
            types.hide()
            for place, (name, values) in enumerate(table.items()):
                kind = {"O": "text", "M": "time", "f": "float"}.get(values.dtype.kind, "other")
                for at, fact in enumerate((name, kind, units.get(name, ""))):
                    write_cell(types, place, at, fact)
            if FORM in table.attrs:
                write_form(book, sheet, table, table.attrs[FORM])
            else:
                _write_plainly(book, sheet, table, units)
    except FileCreateError as error:
        raise error.args[0] from None


def _write_plainly(book: Any, sheet: Any, table: pd.DataFrame, units: Mapping[str, str]) -> None:
    sheet.freeze_panes(1, 0)
    bold = book.add_format({"bold": True})
    shares = {*table.attrs.get(PERCENT, ()), *(n for n in units if units[n] == FRACTION)}
    percent = book.add_format({"num_format": "0.0#%"}) if shares else None
    for place, name in enumerate(table.columns):
        # A column's style holds for the cells still to be filled in, so 11.5 becomes 11.5%.
        style = percent if name in shares else None
        sheet.set_column(place, place, min(40, max(10, len(name) + 2)), style)
        write_cell(sheet, 0, place, name, bold)
    for start in range(0, len(table), _CHUNK_ROWS):
        part = table.iloc[start : start + _CHUNK_ROWS]
        for number, row in enumerate(part.itertuples(False, None), start + 1):
            for place, value in enumerate(row):
                write_cell(sheet, number, place, value)
