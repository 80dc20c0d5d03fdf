"""Which character separates the cells."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import dropwhile, islice

from gapminer.compute.errors import GapMinerError
from gapminer.compute.input_limits import COLUMNS
from gapminer.studies.tables.numerals import is_number
from gapminer.studies.tables.options import SEPARATORS, is_separator
from gapminer.studies.tables.records import Record, after_lines, records

_DECLARATION = re.compile(rb'(?i)"?sep=([^\r\n])"?[,;\t ]*(?:\r{0,2}\n|\r|\Z)')
_WIDE_GAP = re.compile(" {2,}")
_SAMPLE_ROWS = 200
_MOST_COMMENTS = 10_000


@dataclass(frozen=True)
class Sample:
    """The first records that are not blank, and the number of cells that most of them have."""

    separator: str
    rows: list[Record]
    comments: int
    width: int
    certain: bool = False  # of the separator

    @property
    def is_packed(self) -> bool:
        """Whether spaces set most columns apart, and a tab only some."""
        rows = [row.cells for row in self.rows[self.comments :] if len(row.cells) == self.width]
        if self.certain or self.separator != "\t" or len(rows) < 2:
            return False
        for first, *others in zip(*rows, strict=True):
            # Under a name, "64 32" is one value, unless both it and the name have wide gaps.
            gap = re.compile(" +") if all(map(is_number, first.split())) else _WIDE_GAP
            parts = [gap.split(cell) for cell in others if not is_number(cell)]
            several = sum(len(each) > 1 and any(map(is_number, each)) for each in parts)
            if len(gap.split(first)) > 1 and several >= 0.9 * len(others):
                return True
        return False

    @property
    def is_convincing(self) -> bool:
        """Whether the separator splits a first row or a header, and nearly all below alike."""
        rows = self.rows[self.comments :]
        table = list(dropwhile(lambda row: len(row.cells) != self.width, rows))
        if self.certain or self.width == 1 or not table:
            return self.certain
        if self.is_packed:
            return False
        headed = len(table) == len(rows) or not any(map(is_number, table[0].cells))
        regular = sum(len(row.cells) == self.width for row in table)
        return headed and 2 * len(table) > len(rows) and regular >= 0.9 * len(table)


def take_sample(text: bytes, shown: str, separator: str | None, skip: int | None) -> Sample:
    """With the separator that is given or declared, or else the one that fits best."""
    start, line = 0, 1
    if declared := _DECLARATION.match(text):
        separator, start, line = (
            separator or declared[1].decode(errors="replace"),
            declared.end(),
            2,
        )
        if not is_separator(separator):
            raise GapMinerError(
                f"The cells of {shown} are separated by {separator!r}; "
                "save it with commas, semicolons or tabs."
            )
    if skip is not None and skip >= line:
        start, line = after_lines(text, skip), skip + 1
    marks = [separator] if separator else SEPARATORS
    samples = [_sample(text, mark, start, line, skip is None) for mark in marks]
    if not all(sample.rows for sample in samples):
        below = f" below line {skip:,}" if skip else ""
        raise GapMinerError(f"{shown} is empty{below}; give a table with a header and rows.")
    best = max(samples, key=_fit)
    if best.width == 1 or (best.separator == "|" and not _fit(best)[0]):
        split = (s for s in samples if len(s.rows[0].cells) > 1 and s.separator != "|")
        best = next(split, samples[-1])
    # Two more are allowed for here, since a separator may begin and end each line.
    COLUMNS.check(best.width - 2, shown)
    return replace(best, certain=bool(separator))


def _sample(text: bytes, separator: str, start: int, line: int, commented: bool) -> Sample:
    filled = (row for row in records(text, separator, start, line) if any(row.cells))
    comments: list[Record] = []
    table: list[Record] = []
    for row in islice(filled, _MOST_COMMENTS):
        if not (commented and text.startswith((b"#", b"//"), row.start)):
            table = [row, *islice(filled, _SAMPLE_ROWS)]
            break
        comments.append(row)
    if not table:
        # Every line begins with "#", as colours and ticket numbers do.
        comments, table = [], comments[:_SAMPLE_ROWS]
    widths = Counter(dropwhile(lambda width: width == 1, (len(row.cells) for row in table)))
    width = max(widths, key=widths.__getitem__, default=1)
    return Sample(separator, comments + table, len(comments), width)


def _fit(sample: Sample) -> tuple[bool, float, float, bool]:
    rows = sample.rows[sample.comments :]
    regular = [row for row in rows if len(row.cells) == sample.width and not row.open_quote]
    cells = [cell for row in regular[-20:] for cell in row.cells[:50]]
    numbers = sum(map(is_number, cells)) / max(len(cells), 1)
    is_bar = sample.separator == "|"  # A few bars are likelier to be text.
    splits = sample.width > 1 and len(regular) > is_bar * len(rows) / 2
    return splits, len(regular) / len(rows), numbers, not is_bar
