"""Where the table ends, if a legend or notes stand under it after blank rows."""

import re
from dataclasses import dataclass
from typing import Literal

from gapminer.compute.errors import GapMinerError
from gapminer.studies.tables.aligned import split_loosely
from gapminer.studies.tables.headers import is_value
from gapminer.studies.tables.numerals import is_missing
from gapminer.studies.tables.options import SPACES, Options
from gapminer.studies.tables.records import records
from gapminer.studies.tables.separators import take_sample
from gapminer.studies.tables.tidying import is_rule

TAIL_BYTES = 1 << 16  # What is longer is no legend.
_HEAD_BYTES = 1 << 18
_MOST_GAPS = 12
_GAP = re.compile(rb'(?>\r{0,2}\n|\r)(?:(?:[ \t,;|]|"")*+(?>\r{0,2}\n|\r))++')
_FAILURE = re.compile(r"(?i)fail|error|crash|time.?out|timed|abort|lost|broke|oom$|[<>] ?\d")
_REMARK = re.compile(
    r"(?i)[*#†]|(legend|key|notes?|sources?|remarks?|comments?)\b|.*[:=]( |$)|(\S+ ){3}"
)
_SUMMARY = re.compile(
    r"(?i)((grand )?totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?|best|count|sd|std"
    r"|st(andard|d)?\.? ?dev(iation)?|variance|summe|gesamt|mittelwert)[.:]?"
)

Row = list[str]
Verdict = Literal["data", "heading", "remark", "unclear"]


@dataclass(frozen=True)
class Footer:
    start: int  # the byte at which the blank rows begin
    note: str


@dataclass(frozen=True)
class _Shape:
    """What the rows above a gap are like."""

    names: frozenset[str]
    rows: list[Row]
    numeric: frozenset[int]
    always: frozenset[int]  # the places that every row fills

    @classmethod
    def of(cls, rows: list[Row]) -> "_Shape | None":
        valued = [row for row in rows if any(map(is_value, row))] or rows[1:]
        body = [row for row in valued if len(row) == len(valued[-1])]
        if len(rows) < 2 or not body:
            return None
        names = {cell.casefold() for row in rows[: rows.index(body[0])][-2:] for cell in row}
        numeric, always = set(), set()
        for place, column in enumerate(zip(*body, strict=True)):
            known = [cell for cell in column if not is_missing(cell)]
            if 2 * sum(map(is_value, known)) > len(known):
                numeric.add(place)
            if all(column):
                always.add(place)
        return cls(frozenset(names - {""}), body, frozenset(numeric), frozenset(always))

    def judge(self, row: Row) -> Verdict:
        filled = {place: cell for place, cell in enumerate(row) if cell}
        at, first = next(iter(filled.items()))
        if len(filled) > 1 and 2 * sum(c.casefold() in self.names for c in row) > len(filled):
            return "data"  # The header comes again.
        values = sum(map(is_value, filled.values()))
        words = [
            place
            for place, cell in filled.items()
            if place in self.numeric or place >= len(self.rows[0])
            if not (is_value(cell) or is_missing(cell) or _FAILURE.match(cell))
        ]
        known = any(first in other[at : at + 1] for other in self.rows)
        if values and _SUMMARY.fullmatch(first) and not known:
            return "remark"
        if words and not values:
            return "heading" if len({filled[place] for place in words}) > 1 else "remark"
        if len(filled) == 1 and not values:
            remark = len(row) != len(self.rows[0]) or (len(row) > 1 and _REMARK.match(first))
            return "remark" if remark and not known else "unclear"
        lacking = not self.always <= filled.keys() or len(row) != len(self.rows[0])
        worded = len(words) > values or at in words or (first.endswith(":") and not known)
        return "remark" if lacking and worded else "data"

    def ends_before(self, rest: list[Row]) -> bool:
        verdicts = [self.judge(row) for row in rest]
        if "data" not in verdicts:
            return bool({*verdicts} - {"unclear"})
        # Rows under a heading of their own are another table, which must be the lesser one.
        own, other = ([sum(map(is_value, row)) for row in rows] for rows in (self.rows, rest))
        lesser = max(other) < max(own) or (sum(other) < sum(own) and max(other) <= max(*own, 2))
        resumed = any({*map(str.casefold, row)} >= self.names for row in rest if self.names)
        return "heading" in verdicts[: verdicts.index("data")] and lesser and not resumed


def find_footer(text: bytes, shown: str, options: Options) -> Footer | None:
    """Blank rows end the table only if what follows them is unlike the rows above."""
    found = _GAP.finditer(text, max(len(text) - TAIL_BYTES, 0))
    gaps = [gap for gap in found if gap.end() < len(text)]
    for gap in gaps[-_MOST_GAPS:]:
        above, below = text[: min(gap.start(), _HEAD_BYTES)], text[gap.end() :]
        if gap.start() > _HEAD_BYTES:
            above = above[: max(above.rfind(b"\n"), above.rfind(b"\r"), 0)]
        if below.count(b'"') % 2:
            continue  # The blank line may lie inside a cell.
        rows, rest = _rows(above, below, shown, options)
        if rest and (shape := _Shape.of(rows)) and shape.ends_before(rest):
            return Footer(gap.start(), _note(text, gap.end(), rest[0]))
    return None


def _rows(above: bytes, below: bytes, shown: str, options: Options) -> tuple[list[Row], list[Row]]:
    try:
        sample = take_sample(above, shown, options.separator, options.skip)
    except GapMinerError:
        return [], []
    found = sample.rows[sample.comments :], list(records(below, sample.separator))
    rows, rest = ([record.cells for record in part] for part in found)
    if sample.separator == SPACES or sample.width == 1 or sample.is_packed:
        rows, rest = (
            [split_loosely(text[record.start : record.end].decode()) for record in part]
            for text, part in zip((above, below), found, strict=True)
        )
        if not any(is_value(cell) for row in rows for cell in row[1:] or row):
            return [], []
    rows, rest = ([row for row in part if any(row) and not is_rule(row)] for part in (rows, rest))
    return rows, rest


def _note(text: bytes, start: int, first: Row) -> str:
    line = (text.count(b"\n", 0, start) or text.count(b"\r", 0, start)) + 1
    return (
        f"The table ends at the blank row above line {line:,} "
        f"({' '.join(filter(None, first))[:60]!r}), since what follows is unlike its rows; "
        "if that is data, remove the blank rows."
    )
