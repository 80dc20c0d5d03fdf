"""A header of two rows: names over units, or groups over names."""

from dataclasses import dataclass, field

from gapminer.compute.errors import listing
from gapminer.studies.tables.numerals import is_missing, is_number
from gapminer.studies.tables.quantities import is_quantity
from gapminer.studies.tables.records import Record
from gapminer.studies.tables.units import is_unit

_NO_UNIT = ("", "-", "[-]", "(-)")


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


def two_rows(upper: Record, lower: Record, below: list[Record]) -> Header | None:
    """The header that the two make, if the lower is no data."""
    if len(lower.cells) != len(upper.cells) or lower.cells == upper.cells:
        return None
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
    only_units = all(are_units([cell]) for cell in lower.cells if cell not in _NO_UNIT)
    return _with_units(upper, lower) if only_units else joined(upper, lower, always=True)


def _with_units(upper: Record, lower: Record) -> Header:
    units = {place: _bare(cell) for place, cell in enumerate(lower.cells) if cell not in _NO_UNIT}
    note = f"Line {lower.line} was taken as a row of units: {listing(lower.filled)}."
    return Header(upper.cells, units, (note,))


def joined(upper: Record, lower: Record, always: bool = False) -> Header:
    """The lower names if they are enough to tell the columns apart, and otherwise both."""
    names = [cell or top for top, cell in zip(upper.cells, lower.cells, strict=True)]
    said = f"Lines {upper.line} and {lower.line} were taken as one header"
    if len({*filter(None, names)}) == len([*filter(None, names)]) and not always:
        return Header(names, notes=(f"{said}, without the groups {listing(upper.filled)}.",))
    group, names = "", []
    for top, cell in zip(upper.cells, lower.cells, strict=True):
        group = top or group
        names.append(f"{group} {cell}".strip() if cell and cell != group else top)
    return Header(names, notes=(f"{said}, with names such as {names[-1]!r:.60}.",))
