"""The rows under the header, as columns of text."""

import io
from collections.abc import Collection
from itertools import islice
from typing import IO

import pyarrow as pa

from gapminer.compute.errors import GapMinerError, counted
from gapminer.compute.input_limits import COLUMNS, ROWS
from gapminer.studies.tables.blocks import TEXT, IrregularError, split_regular
from gapminer.studies.tables.layout import Layout
from gapminer.studies.tables.numerals import Convention
from gapminer.studies.tables.options import SEPARATOR_NAMES, SPACES
from gapminer.studies.tables.records import Record, records
from gapminer.studies.tables.tidying import blank, is_rule

_BATCH_CELLS = 500_000


def split_cells(
    text: bytes,
    file: IO[bytes] | None,
    layout: Layout,
    shown: str,
    convention: Convention,
    quick: Collection[int],
) -> list[pa.ChunkedArray]:
    """One array of trimmed text for each column; an empty cell is an empty string.

    Those at the places in `quick` come as numbers instead, if all their cells are plainly such.
    With a `file`, `text` is only its start, and what is irregular raises `IrregularError`.
    """
    if layout.first.open_quote:
        raise _open_quote(layout.first, shown)
    edges = (not layout.first.cells[0]) + (not layout.first.cells[-1])
    COLUMNS.check(layout.width - edges, shown)
    try:
        columns = split_regular(file or io.BytesIO(text), layout, shown, convention, quick)
    except IrregularError:
        if file:
            raise
        columns = _split_carefully(text, layout, shown)
    if layout.header and layout.width > len(layout.first.cells) and not blank(columns[-1]).all():
        if file:
            raise IrregularError
        rows = records(text, layout.separator, layout.first.start, layout.first.line)
        stray = next(row for row in rows if any(row.cells[len(layout.first.cells) :]))
        raise _ragged(stray, layout, shown)
    return columns


def _split_carefully(text: bytes, layout: Layout, shown: str) -> list[pa.ChunkedArray]:
    schema = pa.schema([(str(place), TEXT) for place in range(layout.width)])
    rows = records(text, layout.separator, layout.first.start, layout.first.line)
    filled = (r for r in rows if r.start >= layout.start and any(r.cells) and not is_rule(r.cells))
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
    return list(pa.Table.from_batches(batches, schema).columns)


def _open_quote(row: Record, shown: str) -> GapMinerError:
    return GapMinerError(
        f"Line {row.line:,} of {shown} opens a quote that does not close at the end of its cell; "
        'close it, and write a quote inside a cell as "".'
    )


def _ragged(row: Record, layout: Layout, shown: str) -> GapMinerError:
    separator = SEPARATOR_NAMES.get(SPACES if layout.aligned else layout.separator, "separator")
    expected, model = layout.width, "the other rows have"
    if len(row.cells) == layout.width or layout.width == len(layout.first.cells):
        expected = len(layout.first.cells)
        model = f"{'the header on ' if layout.header else ''}line {layout.first.line:,} has"
    if len(row.cells) > expected:
        remedy = f"remove what is extra, or put quotes around a cell that holds a {separator}"
    elif layout.aligned:
        remedy = "write NA for each missing cell, or remove the line"
    else:
        remedy = f"add the missing cells (an empty one needs its {separator}), or remove the line"
    return GapMinerError(
        f"Line {row.line:,} of {shown} has {counted(len(row.cells), 'cell')} "
        f"where {model} {expected:,}; {remedy}."
    )
