"""Where the table begins, and whether its first row is a header."""

from dataclasses import dataclass

from gapminer.studies.tables.formulas import unguard
from gapminer.studies.tables.numerals import is_missing, is_number
from gapminer.studies.tables.records import Record
from gapminer.studies.tables.separators import SEPARATORS, Sample, take_sample

_MOST_TITLE_LINES = 50


@dataclass(frozen=True)
class Layout:
    """The rows begin at byte `start`; `first` is the header or, without one, the first row."""

    separator: str
    header: list[str] | None
    first: Record
    width: int
    start: int
    notes: tuple[str, ...]


def find_layout(text: bytes, shown: str) -> Layout:
    sample = take_sample(text, shown)
    top = _table_top(sample)
    first, *below = sample.rows[top:]
    notes = [_skipped(sample.rows[:top], sample.separator)] if top else []
    width = len(first.cells)
    if not _is_header(first, below):
        notes.append(
            f"Line {first.line} looks like data, not a header, so it was kept as a row "
            "and the columns were numbered."
        )
        return Layout(sample.separator, None, first, width, first.start, tuple(notes))
    if _is_doubtful_header(first, below):
        notes.append(
            f"Line {first.line} was taken as the header, though it could be data; "
            "if it is, add a line of column names above it."
        )
    width = _row_width(first, below)
    header = [*map(unguard, first.cells), *[""] * width][:width]
    return Layout(sample.separator, header, first, width, first.end, tuple(notes))


def _table_top(sample: Sample) -> int:
    """The index of the table's first record. In doubt it is an early one, which cannot lose data:
    if that is wrong, the rows do not match it and the file is refused."""
    rows, top = sample.rows, sample.comments
    if titles := _count_titles(rows[top:], sample.width):
        return top + titles
    # NumPy writes its header as a comment, and a first column may be called "#".
    if top and len(rows[top - 1].cells) == len(rows[top].cells):
        first, *below = rows[top:]
        if sample.width == 1:
            return top - is_number(first.cells[0])
        if len(rows[top - 1].filled) > 1 and not _heads_numbers(first, below):
            return top - 1
    return top


def _count_titles(rows: list[Record], width: int) -> int:
    titles, fullest, spanned = 0, 0, False
    for index, row in enumerate(rows[:_MOST_TITLE_LINES]):
        above, below = rows[:index], rows[index + 1 :]
        if above and len(row.filled) > fullest and _spans_table(row, width):
            if not spanned:
                titles = index if _are_titles(above, row, below) else 0
            # Lines such as "Author,Ann" could be a header, unless a gap and a fuller one follow.
            elif _is_set_apart(above, row) and _heads_numbers(row, below):
                return index
        spanned |= _spans_table(row, width)
        fullest = max(fullest, len(row.filled))
        if fullest >= width or all(map(is_number, row.filled)):
            break
    return titles


def _spans_table(row: Record, width: int) -> bool:
    """Whether this could be a row of the table. Spreadsheets pad a title with empty cells."""
    filled = len(row.filled)
    return filled >= min(2, width) and filled * 2 >= width


def _is_set_apart(above: list[Record], row: Record) -> bool:
    return row.line > above[-1].line + 1


def _are_titles(above: list[Record], row: Record, below: list[Record]) -> bool:
    if _heads_numbers(row, below):
        return True
    bare = all(
        len(title.filled) == 1 and not any(mark in title.filled[0] for mark in SEPARATORS)
        for title in above
    )
    padded = any(len(title.cells) > 1 for title in above)
    worded = not any(map(is_number, row.cells)) and not (padded and len(row.cells) == 2)
    set_apart = _is_set_apart(above, row) and not padded
    return bare and len(below) >= len(above) and (worded or set_apart)


def _beneath(below: list[Record], place: int) -> list[str]:
    cells = (row.cells[place] for row in below if place < len(row.cells))
    return [cell for cell in cells if not is_missing(cell)]


def _word_above_numbers(row: Record, below: list[Record]) -> bool:
    for place, cell in enumerate(row.cells):
        if not is_missing(cell) and not is_number(cell):
            column = _beneath(below, place)
            if cell not in column and sum(map(is_number, column)) > len(column) / 2:
                return True
    return False


def _heads_numbers(row: Record, below: list[Record]) -> bool:
    return not any(map(is_number, row.cells)) and _word_above_numbers(row, below)


def _recurs(row: Record, below: list[Record]) -> bool:
    """Whether a word of this row is also a level of its column."""
    others = [other for other in below if other.cells != row.cells]
    return any(
        not is_number(cell) and cell in _beneath(others, place)
        for place, cell in enumerate(row.cells)
    )


def _is_header(row: Record, below: list[Record]) -> bool:
    numbers = [cell for cell in row.cells if is_number(cell)]
    if not numbers or _word_above_numbers(row, below):
        return True
    if row.all_quoted and not any(
        other.all_quoted and any(map(is_number, other.cells)) for other in below
    ):
        return True
    if len(numbers) < 2 or not all(cell.isdecimal() and len(cell) < 10 for cell in numbers):
        return False
    counts = [int(cell) for cell in numbers]
    # Counts above fractions, or beside an empty corner, name columns; so do years.
    fractions = all(
        any(not cell.isdecimal() for cell in _beneath(below, place))
        for place, name in enumerate(row.cells)
        if name.isdecimal()
    )
    distinct = fractions or not row.cells[0]
    if len(numbers) == len(row.filled):
        return distinct and counts == list(range(len(counts)))
    years = all(1900 < count < 2100 for count in counts)
    return (distinct or years) and counts == sorted(set(counts)) and not _recurs(row, below)


def _is_doubtful_header(row: Record, below: list[Record]) -> bool:
    if _word_above_numbers(row, below):
        return False
    return _recurs(row, below) or (not row.all_quoted and any(map(is_number, row.cells)))


def _row_width(header: Record, below: list[Record]) -> int:
    """The header's width, unless a separator ends only the header, or only all of the rows."""
    width = len(header.cells)
    widths = {len(row.cells) for row in below}
    if widths == {width - 1} and not header.cells[-1]:
        return width - 1
    if widths == {width + 1} and not any(row.cells[-1] for row in below):
        return width + 1
    return width


def _skipped(rows: list[Record], separator: str) -> str:
    title = separator.join(rows[0].filled)
    title = title if len(title) <= 60 else title[:57] + "..."
    if len(rows) == 1:
        return f"Line {rows[0].line} ({title!r}) stands above the table and was skipped."
    return (
        f"Lines {rows[0].line} to {rows[-1].line} (from {title!r}) "
        "stand above the table and were skipped."
    )
