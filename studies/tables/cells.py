"""The rows under the header, as columns of text."""

from itertools import islice

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from gapminer.compute.errors import GapMinerError, counted
from gapminer.compute.limits import COLUMNS, ROWS
from gapminer.studies.tables.layout import Layout
from gapminer.studies.tables.records import Record, records
from gapminer.studies.tables.separators import SEPARATORS

_BLOCK_BYTES = 1 << 22
_BATCH_CELLS = 500_000


def split_cells(text: bytes, layout: Layout, shown: str) -> list[pa.ChunkedArray]:
    """One array of trimmed text for each column; an empty cell is an empty string."""
    if layout.first.open_quote:
        raise _open_quote(layout.first, shown)
    COLUMNS.check(layout.width - (not layout.first.cells[-1]), shown)
    schema = pa.schema([(str(place), pa.large_string()) for place in range(layout.width)])
    batches = _split_regular(text, layout, schema, shown)
    if batches is None:
        batches = _split_carefully(text, layout, schema, shown)
    columns = pa.Table.from_batches(batches, schema).columns
    if layout.header and layout.width > len(layout.first.cells) and _any_text(columns[-1]):
        rows = records(text, layout.separator, layout.first.start, layout.first.line)
        stray = next(row for row in rows if any(row.cells[len(layout.first.cells) :]))
        raise _ragged(stray, layout, shown)
    return columns


def _any_text(column: pa.ChunkedArray) -> bool:
    return bool(pc.any(pc.not_equal(column, "")).as_py())


def _split_regular(
    text: bytes, layout: Layout, schema: pa.Schema, shown: str
) -> list[pa.RecordBatch] | None:
    """The fast way, or None if the text is irregular."""
    body = pa.py_buffer(text).slice(layout.start)
    quoted = text.find(b'"', layout.start) >= 0
    if quoted and not _quotes_are_regular(body, layout.separator):
        return None
    batches, rows = [], 0
    try:
        for batch in csv.open_csv(
            pa.BufferReader(body),
            csv.ReadOptions(column_names=schema.names, block_size=_BLOCK_BYTES, use_threads=False),
            csv.ParseOptions(delimiter=layout.separator, newlines_in_values=quoted),
            csv.ConvertOptions(column_types=schema, check_utf8=False),
        ):
            rows += batch.num_rows
            ROWS.check(rows, shown)
            trimmed = [pc.utf8_trim_whitespace(column) for column in batch.columns]
            batches.append(pa.record_batch(trimmed, schema=schema))
    except pa.ArrowInvalid:
        return None
    return batches


def _quotes_are_regular(body: pa.Buffer, separator: str) -> bool:
    """Arrow lets an unclosed quote swallow the rows after it, and keeps a quote after a space."""
    end = rf"{separator}\r\n"
    cell = rf'(?:"(?:[^"]|"")*"| *(?:[^" {end}][^{end}]*)?)'
    offsets = pa.array([0, body.size], pa.int64()).buffers()[1]
    whole = pa.Array.from_buffers(pa.large_binary(), 1, [None, offsets, body])
    return bool(pc.match_substring_regex(whole, rf"\A{cell}(?:[{end}]{cell})*\z")[0].as_py())


def _split_carefully(
    text: bytes, layout: Layout, schema: pa.Schema, shown: str
) -> list[pa.RecordBatch]:
    rows = records(text, layout.separator, layout.first.start, layout.first.line)
    filled = (row for row in rows if row.start >= layout.start and any(row.cells))
    batches, count = [], 0
    while batch := list(islice(filled, max(_BATCH_CELLS // layout.width, 1))):
        for row in batch:
            if row.open_quote:
                raise _open_quote(row, shown)
            if len(row.cells) != layout.width:
                raise _ragged(row, layout, shown)
        count += len(batch)
        ROWS.check(count, shown)
        columns = zip(*(row.cells for row in batch), strict=True)
        batches.append(pa.record_batch([list(column) for column in columns], schema=schema))
    return batches


def _open_quote(row: Record, shown: str) -> GapMinerError:
    return GapMinerError(
        f"Line {row.line:,} of {shown} opens a quote that does not close at the end of its cell; "
        'close it, and write a quote inside a cell as "".'
    )


def _ragged(row: Record, layout: Layout, shown: str) -> GapMinerError:
    separator = SEPARATORS[layout.separator]
    expected, model = layout.width, "the other rows have"
    if len(row.cells) == layout.width or layout.width == len(layout.first.cells):
        expected = len(layout.first.cells)
        model = f"{'the header on ' if layout.header else ''}line {layout.first.line:,} has"
    if len(row.cells) > expected:
        remedy = f"remove what is extra, or put quotes around a cell that holds a {separator}"
    else:
        remedy = f"add the missing cells (an empty one needs its {separator}), or remove the line"
    return GapMinerError(
        f"Line {row.line:,} of {shown} has {counted(len(row.cells), 'cell')} "
        f"where {model} {expected:,}; {remedy}."
    )
