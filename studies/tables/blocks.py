"""Regular text, parsed by Arrow in blocks, side by side on all cores."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, repeat
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from gapminer.compute.input_limits import ROWS
from gapminer.studies.tables.layout import Layout
from gapminer.studies.tables.numerals import Convention, proven_marks
from gapminer.studies.tables.parallel import side_by_side
from gapminer.studies.tables.plain import is_ordinary, joined, may_hold_codes, plain_numbers

TEXT = pa.large_string()
_BLOCK_BYTES = 1 << 22
_BLOCK_BYTES_A_COLUMN = 1 << 15


class IrregularError(Exception):
    """The text needs slower and more careful reading."""


def _blocks(stream: IO[bytes], layout: Layout) -> Iterator[bytes]:
    """Whole lines. The first block is short, since the others wait for what it tells."""
    size = max(_BLOCK_BYTES, _BLOCK_BYTES_A_COLUMN * layout.width)
    stream.seek(layout.start)
    for step in chain([size // 32], repeat(size)):
        lines = [stream.read(step), stream.readline()]
        if not lines[0]:
            return
        # An odd quote suggests a line break inside a cell.
        odd = sum(part.count(b'"') for part in lines if b'"' in part) % 2
        while odd and (line := stream.readline()):
            lines.append(line)
            odd ^= line.count(b'"') % 2
        yield b"".join(lines)


class _Block:
    def __init__(self, text: bytes, layout: Layout) -> None:
        self.text, self.layout, self.quoted = text, layout, b'"' in text
        if b"\0" in text or text.endswith(b"\x1a"):
            raise IrregularError
        if self.quoted and not _quotes_are_regular(pa.py_buffer(text), layout.separator):
            raise IrregularError

    def parsed(self, types: Mapping[int, pa.DataType]) -> list[pa.Array]:
        """The columns at these places, with text trimmed."""
        names = [str(place) for place in range(self.layout.width)]
        size = min(len(self.text) + 1, 2**31 - 1)
        table = csv.read_csv(
            pa.BufferReader(self.text),
            csv.ReadOptions(use_threads=False, block_size=size, column_names=names),
            csv.ParseOptions(delimiter=self.layout.separator, newlines_in_values=self.quoted),
            csv.ConvertOptions(
                column_types={names[place]: kind for place, kind in types.items()},
                include_columns=[names[place] for place in types],
                null_values=[""],
                check_utf8=not self.text.isascii(),
            ),
        )
        columns = (c.chunk(0) if c.num_chunks == 1 else c.combine_chunks() for c in table.columns)
        return [_trimmed(each) if each.type == TEXT else each for each in columns]

    def texts(self, places: Iterable[int]) -> list[pa.Array]:
        return self.parsed(dict.fromkeys(places, TEXT))

    def like(self, types: Sequence[pa.DataType]) -> list[pa.Array]:
        """As numbers where `types` are, if they are plainly written, and otherwise as text."""
        if not may_hold_codes(self.text, self.layout.separator):
            with suppress(pa.ArrowInvalid):
                columns = self.parsed(dict(enumerate(types)))
                if all(each.type == TEXT or is_ordinary(each) for each in columns):
                    return columns
        return [*map(_converted, self.texts(range(len(types))), types)]


def _trimmed(cells: pa.Array) -> pa.Array:
    content = np.frombuffer(cells.buffers()[2] or b"", np.int8)  # What is not ASCII is negative.
    return cells if content.min(initial=127) > ord(" ") else pc.utf8_trim_whitespace(cells)


def _quotes_are_regular(body: pa.Buffer, separator: str) -> bool:
    """Arrow lets an unclosed quote swallow the rows after it, and keeps a quote after a space."""
    end = rf"\x{{{ord(separator):x}}}\r\n"
    cell = rf'(?:"(?:[^"]|"")*"| *(?:[^" {end}][^{end}]*)?)'
    offsets = pa.array([0, body.size], pa.int64()).buffers()[1]
    whole = pa.Array.from_buffers(pa.large_binary(), 1, [None, offsets, body])
    return bool(pc.match_substring_regex(whole, rf"\A{cell}(?:[{end}]{cell})*\z")[0].as_py())


def _converted(cells: pa.Array, first: pa.DataType) -> pa.Array:
    numbers = None if first == TEXT else plain_numbers(cells, first == pa.float64())
    return cells if numbers is None else numbers


def split_regular(
    stream: IO[bytes], layout: Layout, shown: str, convention: Convention, quick: Collection[int]
) -> list[pa.ChunkedArray]:
    """As `split_cells`, but it raises `IrregularError` where that would look more closely."""
    try:
        return _split(stream, layout, shown, convention, quick)
    except pa.ArrowInvalid:
        raise IrregularError from None


def _split(
    stream: IO[bytes], layout: Layout, shown: str, convention: Convention, quick: Collection[int]
) -> list[pa.ChunkedArray]:
    texts, places = _blocks(stream, layout), range(layout.width)
    head = _Block(next(texts, b""), layout).texts(places)
    proven = proven_marks(head)
    numeric = set() if replace(convention, proven=proven).doubts_points else {*quick}
    first = [_converted(head[p], pa.int64() if p in numeric else TEXT) for p in places]

    def convert(text: bytes) -> list[pa.Array]:
        return _Block(text, layout).like([cells.type for cells in first])

    blocks, rows = [], 0
    for block in chain([first], side_by_side(convert, texts)):
        blocks.append(block)
        ROWS.check(rows := rows + len(block[0]), shown)
    # Where a late block holds more than plain numbers, the others are needed as text after all.
    late = [p for p in places if first[p].type != TEXT and any(b[p].type == TEXT for b in blocks)]
    if late:
        again = side_by_side(lambda t: _Block(t, layout).texts(late), _blocks(stream, layout))
        for block, columns in zip(blocks, again, strict=True):
            for place, cells in zip(late, columns, strict=True):
                block[place] = cells
    return [joined([block[place] for block in blocks]) for place in places]
