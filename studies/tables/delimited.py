"""Delimited or aligned text, from UTF-8 to a typed table."""

import codecs
import gzip
import re
from collections.abc import Collection
from dataclasses import replace
from typing import IO

import pyarrow as pa
import pyarrow.compute as pc

from gapminer.compute.errors import GapMinerError, counted
from gapminer.compute.input_limits import COLUMNS
from gapminer.studies.tables.aligned import as_tabs
from gapminer.studies.tables.blocks import IrregularError
from gapminer.studies.tables.cells import split_cells
from gapminer.studies.tables.columns import type_column
from gapminer.studies.tables.decoding import Text, decode
from gapminer.studies.tables.footers import TAIL_BYTES, find_footer
from gapminer.studies.tables.formulas import QUOTED_GUARD
from gapminer.studies.tables.layout import Layout, find_layout
from gapminer.studies.tables.loading import HEAD_BYTES
from gapminer.studies.tables.names import distinct_names
from gapminer.studies.tables.numerals import PROBE, Convention, is_number, proven_marks
from gapminer.studies.tables.options import SEPARATOR_NAMES, SPACES, Options, Wishes
from gapminer.studies.tables.parallel import by_column
from gapminer.studies.tables.quantities import converted
from gapminer.studies.tables.reading import Column, Reading
from gapminer.studies.tables.records import after_lines
from gapminer.studies.tables.separators import take_sample
from gapminer.studies.tables.tidying import tidy
from gapminer.studies.tables.units import FRACTION

_LEAST_SAMPLE = 20  # rows
_FENCED = re.compile(rb"```\w*([\r\n].*)```", re.DOTALL)  # as it is pasted from Markdown


def read_streaming(file: IO[bytes], head: bytes, shown: str, wishes: Wishes) -> Reading | None:
    """Without holding the file in memory; None unless it is regular, delimited UTF-8."""
    mark = len(codecs.BOM_UTF8) * head.startswith(codecs.BOM_UTF8)
    start = head[mark : head.rfind(b"\n") + 1]
    try:
        text = decode(start, shown, wishes.options.encoding)
        if text != Text(start, "UTF-8") or start.startswith(b"```"):
            return None
        sample = take_sample(start, shown, wishes.options.separator, wishes.options.skip)
    except GapMinerError:
        return None  # The whole file will tell whether that holds.
    if not sample.is_convincing or sample.separator == SPACES or len(sample.rows) < _LEAST_SAMPLE:
        return None
    if find_footer(start + _tail(file), shown, wishes.options):
        return None
    layout = find_layout(sample, wishes.options)
    layout = replace(layout, start=layout.start + mark)
    try:
        return _read(text, file, layout, shown, wishes, typed=False)
    except IrregularError:
        return None


def _tail(file: IO[bytes]) -> bytes:
    """The last lines, unless it takes unpacking the whole file to reach them."""
    if isinstance(file, gzip.GzipFile):
        return b""
    file.seek(max(file.seek(0, 2) - TAIL_BYTES, 0))
    return file.read().partition(b"\n")[2].decode(errors="replace").encode()


def read_delimited(
    text: Text,
    shown: str,
    wishes: Wishes,
    *,
    typed: bool = False,
    percent: Collection[int] = (),
    exported: bool = False,
) -> Reading:
    """`shown` is the file's name as messages give it. The keywords describe a sheet.

    `typed` text spells its floats, the columns at the places in `percent` are shown as
    percentages, and one that is `exported` holds nothing but its table.
    """
    utf8 = text.utf8
    if utf8.startswith(b"```") and (fenced := _FENCED.fullmatch(utf8.rstrip())):
        utf8 = fenced[1]
    footer = None if exported else find_footer(utf8, shown, wishes.options)
    utf8, layout = _laid_out(utf8[: footer.start] if footer else utf8, shown, wishes.options)
    notes = (*layout.notes, footer.note) if footer else layout.notes
    layout = replace(layout, notes=notes, units=layout.units | dict.fromkeys(percent, FRACTION))
    return _read(replace(text, utf8=utf8), None, layout, shown, wishes, typed)


def _read(
    text: Text, file: IO[bytes] | None, layout: Layout, shown: str, wishes: Wishes, typed: bool
) -> Reading:
    header = layout.header or [""] * layout.width
    guards = not layout.first.all_quoted and _guards_text(text.utf8[:HEAD_BYTES])
    convention = Convention(frozenset(), layout.separator, wishes.options.decimal, typed, guards)
    quick = _quick(header, wishes)
    cells, tidied = tidy(header, split_cells(text.utf8, file, layout, shown, convention, quick))
    if not cells:
        raise GapMinerError(f"{shown} is empty; give a table with a header and rows.")
    COLUMNS.check(len(cells), shown)
    names, renamed = distinct_names([header[place] for place in cells])
    notes = [*text.notes, *layout.notes, *tidied, *(renamed if layout.header else ())]

    places = dict(zip(names, cells, strict=True))
    open_to_doubt = (cells[at] for name, at in places.items() if wishes.of(name).kind != "text")
    convention = replace(convention, proven=proven_marks(map(_probe, open_to_doubt)))

    def typed_column(name: str) -> Column:
        wish, unit = wishes.of(name), layout.units.get(places[name], "")
        given = cells.pop(places[name])
        column = type_column(name, given, convention, replace(wish, unit=unit or wish.unit))
        if not column.holds_numbers:
            return column
        return converted(name, replace(column, unit=column.unit or unit), wish.unit)

    columns = by_column(typed_column, names, len(cells[places[names[0]]]))

    separator = SEPARATOR_NAMES.get(SPACES if layout.aligned else layout.separator)
    phrases = [
        f"{(separator or repr(layout.separator)).capitalize()}-separated text",
        text.encoding,
    ]
    if any(column.decimal_comma for column in columns.values()):
        phrases.append("decimal comma")
    return Reading.of(columns, ", ".join(phrases), notes)


def _laid_out(text: bytes, shown: str, options: Options) -> tuple[bytes, Layout]:
    sample = take_sample(text, shown, options.separator, options.skip)
    insist = sample.separator == SPACES
    if insist or not sample.is_convincing:
        skipped = options.skip or 0
        rest = b"\n" * skipped + text[after_lines(text, skipped) :] if skipped else text
        if aligned := as_tabs(rest, has_rival=sample.width > 1, insist=insist):
            skip = aligned.skip if options.skip is None else skipped
            titles = sum(bool(line) for line in aligned.text.split(b"\n", skip or 0)[:-1])
            told = options.model_copy(update={"skip": skip})
            layout = find_layout(take_sample(aligned.text, shown, "\t", skip), told)
            above = [f"Skipped {counted(titles, 'line')} above the table."] * bool(titles)
            notes = (*above, *layout.notes, *aligned.notes)
            return aligned.text, replace(layout, notes=notes, aligned=True)
    return text, find_layout(sample, options)


def _guards_text(head: bytes) -> bool:
    return b"\"'" in head and QUOTED_GUARD.search(head) is not None


def _quick(header: list[str], wishes: Wishes) -> list[int]:
    """The places of the columns that need not be seen as text first."""
    some_text = wishes.options.text_columns or wishes.expected
    names = header if len({*header} - {""}) == len(header) or not some_text else []
    return [
        place
        for place, name in enumerate(names)
        if wishes.of(name.strip()).kind != "text" and not is_number(name)
    ]


def _probe(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    return pc.fill_null(cells[:PROBE].cast(pa.large_string()), "")
