"""Text whose cells are set apart by spaces, respelled with tabs, line for line."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice

import numpy as np

from gapminer.compute.errors import listing
from gapminer.studies.tables.headers import are_units, is_value
from gapminer.studies.tables.numerals import is_number
from gapminer.studies.tables.quantities import is_quantity

Splitter = Callable[[str], list[str]]

_LINE_END = re.compile(r"\r{0,2}\n|\r")
_WORD = re.compile(r'"(?:[^"]|"")*"(?=[ \t]|$)|[^ \t]+')
_WIDE_GAP = re.compile(r"[ \t]{2,}|\t")
_RULE = re.compile(r"[ \t]*[-=_+]{3}[-=_+ \t]*")
_COMMENT = re.compile(r"[ \t]*(#|//|%)")
_HEAD_BYTES = 1 << 20
_SAMPLE_LINES = 250


@dataclass(frozen=True)
class Aligned:
    text: bytes
    skip: int | None  # the lines above its header, if it has one
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Plan:
    split: Splitter
    header: int | None
    index: bool  # The header has no name for the first column.
    regular: bool


def _words(line: str) -> list[str]:
    return _WORD.findall(line)


def _phrases(line: str) -> list[str]:
    return _WIDE_GAP.split(line.strip(" \t"))


def _words_then_tabs(line: str) -> list[str]:
    first, *others = line.strip(" \t").split("\t")
    return [*_words(first), *filter(None, map(str.strip, others))]


def split_loosely(line: str) -> list[str]:
    """For a look at a line, before the table's plan is known."""
    return [line.strip()] if is_quantity(line.strip()) else _words_then_tabs(line.strip())


def as_tabs(raw: bytes, *, has_rival: bool = False, insist: bool = False) -> Aligned | None:
    """None if this does not look like such a table, unless the caller `insist`s that it is one.

    It takes more evidence where a separator splits some lines too, and so is a rival.
    """
    head = _LINE_END.split(raw[:_HEAD_BYTES].decode(errors="ignore"))
    filled = ((n, line) for n, line in enumerate(head[: -1 if raw[_HEAD_BYTES:] else None]))
    sample = dict(islice(((n, line) for n, line in filled if _holds_cells(line)), _SAMPLE_LINES))
    tabbed = (_words_then_tabs,) * all("\t" in line.strip() for line in sample.values())
    plans = [plan for split in (_phrases, *tabbed, _words) if (plan := _plan(sample, split))]
    plan = max(plans, key=lambda plan: (plan.regular, plan.header is not None), default=None)
    if not insist and (plan is None or (has_rival and not plan.regular and plan.header is None)):
        return None
    plan = plan or _Plan(_words, None, False, True)
    lines = [line if _holds_cells(line) else "" for line in _LINE_END.split(raw.decode())]
    top = plan.header or 0
    if plan.header is not None:
        lines[top] = _uncommented(lines[top])
    rows = [plan.split(line) if line else [] for line in lines[top:]]
    if plan.index:
        rows[0].insert(0, "")
    notes: tuple[str, ...] = ()
    if len({len(row) for row in rows if row}) > 1 and (by_place := _by_place(lines[top:])):
        rows = by_place
        short = [top + n + 1 for n, row in enumerate(rows) if n and row and not all(row)]
        said = f"Cells were matched to columns by place, with blanks on line {listing(short)}."
        notes = (said,) if short else ()
    above = [line.replace("\t", " ").replace('"', "'") for line in lines[:top]]
    text = "\n".join([*above, *("\t".join(row) for row in rows)])
    return Aligned(text.encode(), plan.header, notes)


def _holds_cells(line: str) -> bool:
    return bool(line.strip()) and not _RULE.fullmatch(line)


def _uncommented(line: str) -> str:
    """NumPy and gnuplot write the header as a comment."""
    mark = _COMMENT.match(line)
    return " " * mark.end() + line[mark.end() :] if mark else line


def _plan(sample: dict[int, str], split: Splitter) -> _Plan | None:
    rows = {n: split(line) for n, line in sample.items() if not _COMMENT.match(line)}
    numeric = [n for n, row in rows.items() if any(map(is_value, row))]
    if not numeric and (split is not _phrases or len(rows) < 2):
        return None
    width = Counter(len(rows[n]) for n in reversed(numeric or [*rows])).most_common(1)[0][0]
    fitting = [n for n in numeric or [*rows][1:] if len(rows[n]) == width]
    if width < 2 or not fitting or not _are_cells([sample[n] for n in fitting], split):
        return None
    # A line that is mostly numbers is data even if it is short, so nothing after it is a header.
    first = min(n for n in rows if n in fitting or 2 * sum(map(is_value, rows[n])) > len(rows[n]))
    above = [n for n in sample if n < first]
    if len(above) > 1 and above[-2] + 1 == above[-1] and _is_unit_row(sample, above, split):
        above.pop()
    header, index, has_blanks = None, False, False
    if above:
        line = _uncommented(sample[above[-1]])
        labels = [rows[n][0] for n in fitting]
        count = len(split(line))
        index = count == width - 1 and _is_index(labels, sample[above[-1]])
        matrix = all(map(is_number, rows[fitting[0]])) and not is_number(sample[fitting[0]].strip())
        if count == 1 and not index and not matrix:
            return None  # one column, of cells such as "run 1" or "1 234,5"
        has_blanks = count > width and split is _phrases
        header = above[-1] if count == width or index or has_blanks else None
    regular = all(len(row) == width for n, row in rows.items() if n >= first)
    return _Plan(split, header, index, regular and not has_blanks)


def _is_unit_row(sample: dict[int, str], above: list[int], split: Splitter) -> bool:
    names, units = (split(_uncommented(sample[n])) for n in above[-2:])
    return len(names) == len(units) and are_units(units)


def _is_index(labels: list[str], header: str) -> bool:
    bare = [label.strip('"') for label in labels]
    counting = any(bare == [str(n + start) for n in range(len(bare))] for start in (0, 1))
    return len({*bare}) == len(bare) and (header[0] in " \t" or (counting and len(bare) > 2))


def _are_cells(lines: list[str], split: Splitter) -> bool:
    """Not so for "12 ms" as a whole line, nor for "1, 2"."""
    if all(is_quantity(line.strip()) for line in lines):
        return False
    cells = [cell for line in lines[:20] for cell in split(line)]
    return not any(map(_holds_several, cells)) and (
        sum(cell.endswith((",", ";", "|")) for cell in cells) < len(cells) / 4
    )


def _holds_several(cell: str) -> bool:
    words = cell.split(" ")
    return not is_number(cell) and cell[:1] != '"' and sum(map(is_number, words)) > 1


def _by_place(lines: list[str]) -> list[list[str]] | None:
    """Cut where every line has two spaces, if that leaves no two values in one cell."""
    used = np.zeros(max(map(len, lines)), bool)
    for shape in {re.sub(r"[^ ]", "x", line) for line in lines}:
        used[: len(shape)] |= np.frombuffer(shape.encode(), np.uint8) == ord("x")
    spans = [found.span() for found in re.finditer(rb"\x01+(?:\x00\x01+)*", used.tobytes())]
    rows = [[line[a:b].strip() for a, b in spans] if line else [] for line in lines]
    cells = {cell for row in rows[1:] for cell in row if " " in cell}
    sound = len(spans) > 1 and all(rows[0][1:]) and not any("\t" in line for line in lines)
    return rows if sound and not any("  " in c or _holds_several(c) for c in cells) else None
