"""Where the table begins, and whether its first row is a header."""

from dataclasses import dataclass, field, replace

from gapminer.studies.tables.formulas import unguard
from gapminer.studies.tables.headers import (
    Header,
    beneath,
    forced,
    is_numbered,
    is_value,
    two_rows,
    units_row,
)
from gapminer.studies.tables.numerals import is_missing, is_number
from gapminer.studies.tables.options import SEPARATORS, Options
from gapminer.studies.tables.records import Record
from gapminer.studies.tables.separators import Sample
from gapminer.studies.tables.tidying import is_rule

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
    units: dict[int, str] = field(default_factory=dict)  # by the column's place
    aligned: bool = False  # The file has spaces, which were respelled as the separator.


def find_layout(sample: Sample, options: Options) -> Layout:
    rows = [row for row in sample.rows if not is_rule(row.cells)] or sample.rows
    sample = replace(sample, rows=rows, comments=min(sample.comments, len(rows) - 1))
    top = _table_top(sample) if options.skip is None else 0
    if (
        top
        and options.header in (None, 2)
        and _is_group_row(rows[top - 1], rows[top], rows[top + 1 :])
    ):
        top -= 1
    first, *below = rows[top:]
    notes = [_skipped(rows[:top], sample.separator)] if top else []
    if options.header == 0 or (options.header is None and not _is_header(first, below)):
        if options.header is None:
            notes.append(
                f"Line {first.line} looks like data, not a header, so it was kept as a row "
                "and the columns were numbered."
            )
        return Layout(sample.separator, None, first, len(first.cells), first.start, tuple(notes))

    header, last = None, first
    if below and options.header == 2 and len(below[0].cells) == len(first.cells):
        header = forced(first, below[0])
    elif below and options.header is None:
        header = two_rows(first, below[0], below[1:])
    if header:
        last, below = below[0], below[1:]
        may_have_third = options.header is None and not header.units and len(below) > 1
        if may_have_third and (units := units_row(below[0], below[1:])):
            last, below = below[0], below[1:]
            note = f"Line {last.line} was taken as a row of units."
            header = Header(header.names, units, (*header.notes, note))
    elif options.header is None and _is_doubtful_header(first, below):
        notes.append(
            f"Line {first.line} was taken as the header, though it could be data; "
            "if it is, read the file with no header."
        )
    header = header or Header(first.cells)
    if _has_row_names(first, below):
        notes.append("Each row begins with its number, which the header has no name for.")
        header = Header(["", *header.names], {at + 1: unit for at, unit in header.units.items()})
        first = replace(first, cells=header.names)
    width = _row_width(first, below)
    names = [*map(unguard, header.names), *[""] * width][:width]
    said = (*notes, *header.notes)
    return Layout(sample.separator, names, first, width, last.end, said, header.units)


def _is_group_row(above: Record, names: Record, below: list[Record]) -> bool:
    """What looks like a title may be needed to tell repeated names apart, or to fill gaps."""
    if len(above.cells) != len(names.cells) or above.line + 1 != names.line:
        return False
    if any(map(is_value, names.cells)):
        return is_numbered(above, names, below)
    repeated = len({*names.filled}) < len(names.filled)
    fills = any(
        top and cell in ("", top) for top, cell in zip(above.cells, names.cells, strict=True)
    )
    return len(above.filled) > 1 and (repeated or fills)


def _has_row_names(header: Record, below: list[Record]) -> bool:
    """R writes each row's number before it, with nothing above."""
    counted = [row.cells[0] for row in below if len(row.cells) == len(header.cells) + 1]
    numbers = [str(number) for number in range(1, len(below) + 1)]
    return len(below) > 2 and header.all_quoted and counted == numbers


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


def _word_above_numbers(row: Record, below: list[Record]) -> bool:
    for place, cell in enumerate(row.cells):
        if not is_missing(cell) and not is_value(cell):
            column = beneath(below, place)
            if cell not in column and sum(map(is_value, column)) > len(column) / 2:
                return True
    return False


def _heads_numbers(row: Record, below: list[Record]) -> bool:
    return not any(map(is_value, row.cells)) and _word_above_numbers(row, below)


def _recurs(row: Record, below: list[Record]) -> bool:
    """Whether a word of this row is also a level of its column."""
    others = [other for other in below if other.cells != row.cells]
    return any(
        not is_number(cell) and cell in beneath(others, place)
        for place, cell in enumerate(row.cells)
    )


def _is_header(row: Record, below: list[Record]) -> bool:
    numbers = [cell for cell in row.cells if is_value(cell)]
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
        any(not cell.isdecimal() for cell in beneath(below, place))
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
