"""Which character separates the cells."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import dropwhile, islice

from gapminer.compute.errors import GapMinerError
from gapminer.compute.limits import COLUMNS
from gapminer.studies.tables.numerals import is_number
from gapminer.studies.tables.records import Record, records

# On a tie the earlier wins: commas are common inside cells, tabs are not.
SEPARATORS = {"\t": "tab", ";": "semicolon", ",": "comma"}
_DECLARATION = re.compile(rb'(?i)"?sep=([^\r\n])"?[,;\t ]*(?:\r{0,2}\n|\r|\Z)')
_SAMPLE_ROWS = 200
_MOST_COMMENTS = 10_000


@dataclass(frozen=True)
class Sample:
    """The first records that are not blank, and the number of cells that most of them have."""

    separator: str
    rows: list[Record]
    comments: int
    width: int


def take_sample(text: bytes, shown: str) -> Sample:
    if declared := _DECLARATION.match(text):
        separator = declared[1].decode()
        if separator not in SEPARATORS:
            raise _other_separator(shown, repr(separator))
        samples = [_sample(text, separator, declared.end(), 2)]
    else:
        samples = [_sample(text, separator, 0, 1) for separator in SEPARATORS]
    if not all(sample.rows for sample in samples):
        raise GapMinerError(f"{shown} is empty; give a table with a header and rows.")
    best = max(samples, key=_fit)
    if best.width == 1 and not declared:
        best = next((s for s in samples if len(s.rows[0].cells) > 1), samples[-1])
        _refuse_other_separators(best, shown)
    # One more is allowed for here, since a separator may end each line.
    COLUMNS.check(best.width - 1, shown)
    return best


def _sample(text: bytes, separator: str, start: int, line: int) -> Sample:
    filled = (row for row in records(text, separator, start, line) if any(row.cells))
    comments: list[Record] = []
    table: list[Record] = []
    for row in islice(filled, _MOST_COMMENTS):
        if not text.startswith((b"#", b"//"), row.start):
            table = [row, *islice(filled, _SAMPLE_ROWS)]
            break
        comments.append(row)
    if not table:
        # Every line begins with "#", as colours and ticket numbers do.
        comments, table = [], comments[:_SAMPLE_ROWS]
    widths = Counter(dropwhile(lambda width: width == 1, (len(row.cells) for row in table)))
    width = max(widths, key=widths.__getitem__, default=1)
    return Sample(separator, comments + table, len(comments), width)


def _fit(sample: Sample) -> tuple[bool, float, float]:
    rows = sample.rows[sample.comments :]
    regular = [row for row in rows if len(row.cells) == sample.width and not row.open_quote]
    cells = [cell for row in regular[-20:] for cell in row.cells[:50]]
    numbers = sum(map(is_number, cells)) / max(len(cells), 1)
    return sample.width > 1 and bool(regular), len(regular) / len(rows), numbers


def _refuse_other_separators(sample: Sample, shown: str) -> None:
    rows = sample.rows[sample.comments :]
    if any(row.all_quoted or len(row.cells) > 1 for row in rows):
        return
    lines = [row.cells[0] for row in rows]
    if all("|" in line for line in lines):
        raise _other_separator(shown, "'|'")
    words = [line.split() for line in lines[1:] if not is_number(line)]
    if len(words) > len(lines) / 2 and all(sum(map(is_number, row)) > 1 for row in words):
        raise _other_separator(shown, "spaces")


def _other_separator(shown: str, separator: str) -> GapMinerError:
    return GapMinerError(
        f"The cells of {shown} are separated by {separator}; "
        "save it with commas, semicolons or tabs."
    )
