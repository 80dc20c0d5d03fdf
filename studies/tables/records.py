"""Splitting text into records: slower than Arrow, but it knows lines and doubts quotes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

_LINE = re.compile(rb"([^\r\n]*)(?:\r{0,2}\n|\r|\Z)")


@dataclass(frozen=True)
class Record:
    """A row of trimmed cells, which begins on `line` and spans the bytes from `start` to `end`."""

    cells: list[str]
    line: int
    start: int
    end: int
    all_quoted: bool = False
    open_quote: bool = False

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


def after_lines(text: bytes, count: int) -> int:
    """The byte at which line `count + 1` begins."""
    last = next(islice(_LINE.finditer(text), count - 1, None), None)
    return last.end() if last else len(text)


def records(text: bytes, separator: str, start: int = 0, line: int = 1) -> Iterator[Record]:
    """The records from byte `start` on, which lies on `line`."""
    mark = separator.encode()
    ends = re.escape(mark) + rb"\r\n"
    cell = re.compile(rb' *"((?:[^"]++|"")*+)" *(?=[%b]|\Z)|[^%b]*' % (ends, ends))
    while start < len(text):
        whole = _LINE.match(text, start)
        assert whole
        if b'"' in whole[1]:
            record = _quoted_record(text, cell, mark, start, line)
            line += len(text[start : record.end].rstrip(b"\r\n").splitlines())
        else:
            cells = [part.strip() for part in whole[1].decode().split(separator)]
            record = Record(cells, line, start, whole.end())
            line += 1
        yield record
        start = record.end


def _quoted_record(
    text: bytes, cell: re.Pattern[bytes], mark: bytes, start: int, line: int
) -> Record:
    cells, at, all_quoted, open_quote = [], start, True, False
    while True:
        found = cell.match(text, at)
        assert found
        if found[1] is None:
            content, all_quoted = found[0], False
            open_quote |= content.lstrip().startswith(b'"') and content.count(b'"') % 2 == 1
        else:
            content = found[1].replace(b'""', b'"')
        cells.append(content.decode().strip())
        at = found.end()
        if not text.startswith(mark, at):
            ending = _LINE.match(text, at)
            assert ending
            return Record(cells, line, start, ending.end(), all_quoted, open_quote)
        at += 1
