"""A header of two rows: names over units, or groups over names."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise

from gapminer.compute.errors import listing
from gapminer.studies.tables.numerals import is_missing, is_number
from gapminer.studies.tables.quantities import is_quantity
from gapminer.studies.tables.records import Record
from gapminer.studies.tables.units import is_plainly_a_unit, is_unit

_DASHES = ("-", "--", "\N{EN DASH}", "\N{EM DASH}", "\N{MINUS SIGN}", "/")
_NO_UNIT = ("", "[]", "()", *(form.format(d) for d in _DASHES for form in ("{}", "[{}]", "({})")))
_UNITS_LABEL = re.compile(r"(?i)(units?|einheit(en)?):?")


@dataclass(frozen=True)
class Header:
    names: list[str]
    units: dict[int, str] = field(default_factory=dict)  # by the column's place
    notes: tuple[str, ...] = ()


def is_value(cell: str) -> bool:
    """A number, with a unit or without."""
    return is_number(cell) or is_quantity(cell)


def beneath(below: list[Record], place: int) -> list[str]:
    cells = (row.cells[place] for row in below if place < len(row.cells))
    return [cell for cell in cells if not is_missing(cell)]


def _bare(cell: str) -> str:
    return cell[1:-1].strip() if cell[:1] + cell[-1:] in ("()", "[]") else cell


def are_units(cells: list[str]) -> bool:
    """Whether most of these are bracketed, or known as units."""
    given = [cell for cell in cells if cell not in _NO_UNIT]
    known = sum(cell != _bare(cell) or is_unit(cell) for cell in given)
    return bool(given) and 2 * known >= len(given) + (len(given) > 2)


def _has_groups(cells: list[str]) -> bool:
    """A merged cell is saved as one name and then blanks; pandas repeats the name."""
    return len({*cells[1:], cells[0] or None} - {""}) < len(cells)


def _own_cells(upper: Record, lower: Record) -> Record:
    """Without the names that are merged down from above, and without a label such as "Units"."""
    cells = [
        "" if cell == top else cell for top, cell in zip(upper.cells, lower.cells, strict=True)
    ]
    return replace(lower, cells=["-", *cells[1:]] if _UNITS_LABEL.fullmatch(cells[0]) else cells)


def _groups(upper: Record) -> list[tuple[str, list[int]]]:
    """Each name, with its own place and those of the blanks or repeats that follow it."""
    names = list(upper.cells)
    for place in range(1, len(names)):
        names[place] = names[place] or names[place - 1]
    return [(name, [*places]) for name, places in groupby(range(len(names)), names.__getitem__)]


def _are_steps(cells: list[str]) -> bool:
    """Whether these rise, as 1, 2, 3 and 7 d, 28 d do."""
    wholes = [float(found[0]) for cell in cells if (found := re.search("[0-9]+", cell))]
    return len({*cells}) == len(cells) > 1 and all(a <= b for a, b in pairwise(wholes))


def is_numbered(upper: Record, lower: Record, below: list[Record]) -> bool:
    """Whether the lower row tells a group's columns apart by numbers, as of repeats or days."""
    if len(lower.cells) != len(upper.cells) or any(map(is_value, upper.cells)) or not below:
        return False
    cells, unlike_data = _own_cells(upper, lower).cells, False
    for name, places in _groups(upper):
        run = [cells[place] for place in places if is_value(cells[place])]
        if run and not (name and _are_steps(run)):
            return False
        for place in (place for place in places if not is_value(cells[place])):
            cell, column = cells[place], beneath(below, place)
            numeric = sum(map(is_value, column)) > len(column) / 2
            if cell not in _NO_UNIT and (cell in column or (upper.cells[place] and not numeric)):
                return False
            unlike_data |= len(column) == len(below) and (cell in _NO_UNIT or not is_missing(cell))
    return unlike_data and any(map(is_value, cells))


def units_row(row: Record, below: list[Record]) -> dict[int, str] | None:
    """The units by place, if that is plainly all that this row holds."""
    given = {place: cell for place, cell in enumerate(row.cells) if cell not in _NO_UNIT}
    plain = not any(is_value(c) or c in beneath(below, place) for place, c in given.items())
    if not plain or not all(are_units([cell]) for cell in given.values()):
        return None
    return {place: _bare(cell) for place, cell in given.items()}


def two_rows(upper: Record, lower: Record, below: list[Record]) -> Header | None:
    """The header that the two make, if the lower is no data."""
    if len(lower.cells) != len(upper.cells) or lower.cells == upper.cells:
        return None
    lower = _own_cells(upper, lower)
    if is_numbered(upper, lower, below):
        return joined(upper, lower)
    if lower.filled and all(cell in _NO_UNIT for cell in lower.cells):
        return _with_units(upper, lower)
    if any(is_value(cell) or (is_missing(cell) and cell not in _NO_UNIT) for cell in lower.cells):
        return None
    over_numbers: list[str] = []
    over_text: list[str] = []
    for place, cell in enumerate(lower.cells):
        column = beneath(below, place)
        if cell not in _NO_UNIT and cell in column:
            return None
        if cell not in _NO_UNIT and column:
            numeric = sum(map(is_value, column)) > len(column) / 2
            (over_numbers if numeric else over_text).append(cell)
    if not over_numbers:
        return None
    named = all(top or cell in _NO_UNIT for top, cell in zip(upper.cells, lower.cells, strict=True))
    if named and are_units(over_numbers):
        return _with_units(upper, lower)
    if _has_groups(upper.cells):
        return joined(upper, lower)
    # Other words may be units too, but one that is repeated, such as "failed", is a result.
    unknown_units = not over_text and len(below) > 1 and len({*over_numbers}) > 1
    return _with_units(upper, lower) if unknown_units else None


def forced(upper: Record, lower: Record) -> Header:
    lower = _own_cells(upper, lower)
    only_units = all(are_units([cell]) for cell in lower.cells if cell not in _NO_UNIT)
    return _with_units(upper, lower) if only_units else joined(upper, lower, always=True)


def _with_units(upper: Record, lower: Record) -> Header:
    units = {place: _bare(cell) for place, cell in enumerate(lower.cells) if cell not in _NO_UNIT}
    note = f"Line {lower.line} was taken as a row of units: {listing(lower.filled)}."
    return Header(upper.cells, units, (note,))


def joined(upper: Record, lower: Record, always: bool = False) -> Header:
    """The lower names if they are enough to tell the columns apart, and otherwise both.

    A number is never enough. Beside numbers, a word that occurs once is.
    """
    cells = ["" if cell in _NO_UNIT else cell for cell in lower.cells]
    groups, units = _groups(upper), {}
    for name, (place, *others) in groups:
        cell = cells[place]
        if name and not others and (cell != _bare(cell) or is_plainly_a_unit(cell)):
            units[place], cells[place] = _bare(cell), ""
    names = [cell or top for top, cell in zip(upper.cells, cells, strict=True)]
    said = f"Lines {upper.line} and {lower.line} were taken as one header"
    counts, numbered = Counter(filter(None, names)), any(map(is_value, cells))
    if len(counts) == counts.total() and not (always or numbered):
        dropped = listing(dict.fromkeys(top for top in upper.filled if top not in names))
        return Header(
            names, units, (said + f", without the groups {dropped}" * bool(dropped) + ".",)
        )
    example = names[-1]
    for group, places in groups:
        for place in places:
            cell = cells[place]
            if cell not in ("", group) and (not numbered or is_value(cell) or counts[cell] > 1):
                names[place] = example = f"{group} {cell}".strip()
    return Header(names, units, (f"{said}, with names such as {example!r:.60}.",))
