"""Giving a column of text its type."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gapminer.compute.errors import GapMinerError, listing
from gapminer.studies.tables import durations, numerals, quantities, units
from gapminer.studies.tables.failures import split_failures
from gapminer.studies.tables.formulas import unguard_column
from gapminer.studies.tables.names import rows_phrase
from gapminer.studies.tables.numerals import PROBE, Convention
from gapminer.studies.tables.options import Wish
from gapminer.studies.tables.reading import Column

_STATE = re.compile(r"(?i)stat(e|us)|stage|phase|progress|note|comment|remark")


@dataclass(frozen=True)
class _Numbers:
    spelled: pa.ChunkedArray
    values: pa.ChunkedArray
    mark: str


def type_column(name: str, cells: pa.ChunkedArray, convention: Convention, wish: Wish) -> Column:
    """Numbers or truth values if every one of these trimmed cells allows it, else text."""
    if not pa.types.is_large_string(cells.type):
        return Column(_series(cells))
    cells = _without(cells, pc.equal(pc.binary_length(cells), 0))
    if wish.kind == "text":
        return _text(cells)
    if wish.may_fail:
        cells, failures = split_failures(cells)
        rest = type_column(name, cells, convention, replace(wish, may_fail=False))
        return replace(rest, failures=failures)
    column = _typed(name, cells, convention, wish) if not wish.forced else None
    if column is None or column.values.dtype.kind == "O":
        column = _respelled(name, cells, convention, wish) or column
    column = column or _typed(name, cells, convention, wish)
    if column.holds_numbers and column.values.hasnans:
        nones = pd.Series(numerals.among(cells, ["none"]).to_numpy())
        return replace(column, nones=nones) if nones.any() else column
    return column


def _respelled(
    name: str, cells: pa.ChunkedArray, convention: Convention, wish: Wish
) -> Column | None:
    """As numbers, if they are so but for a guarding apostrophe or the colons of a duration."""
    guarded = pc.starts_with(cells, "'-")
    if pc.any(guarded).as_py() and (wish.kind == "number" or not convention.guards_text):
        said = f"In column {name!r}, an apostrophe before a sign was dropped"
        spelled, notes = unguard_column(cells), [f"{said}: {_found(cells, guarded)}."]
    elif found := durations.as_seconds(name, cells, wish.unit * units.counts_time(wish.unit)):
        spelled, notes = found[0], [*found[1]]
        convention = replace(convention, typed=True)
    else:
        return None
    column = _typed(name, spelled, convention, wish)
    return replace(column, notes=(*notes, *column.notes)) if column.holds_numbers else None


def _typed(name: str, cells: pa.ChunkedArray, convention: Convention, wish: Wish) -> Column:
    column = _without_units(name, cells, convention)
    if column.holds_numbers or (column.values.dtype.kind == "b" and not wish.forced):
        return column
    missing = numerals.among(cells, numerals.MISSING)
    found = _with_units(name, _without(cells, missing), convention, wish)
    if found is None and wish.kind == "number":
        found = _numbers_only(name, _without(cells, missing), convention, wish.forced)
    if isinstance(found, Column):
        return replace(found, notes=found.notes + _missing_note(name, cells, missing))
    if found and wish.forced:
        raise GapMinerError(f"Column {name!r} cannot be read as numbers, since {found}; mend that.")
    return _text(cells, f"Column {name!r} was read as text, since {found}.") if found else column


def _with_units(
    name: str, cells: pa.ChunkedArray, convention: Convention, wish: Wish
) -> Column | str | None:
    """None if the cells are no quantities. Text says why they still make no numbers."""
    parts = quantities.split(cells, leniently=wish.forced)
    if parts is None:
        return None
    # Before a unit, a comma makes no list. Dollars and pounds group their thousands with it.
    convention = replace(convention, separator=convention.separator.replace(",", "\t"))
    if {"$", "£"} & {*parts.symbols} and _first_with(cells, ","):
        convention = replace(convention, proven=frozenset("."))
    numbers = _numbers_or_text(name, parts.numbers, convention)
    if not numbers.holds_numbers:
        return None
    numbers = replace(numbers, notes=numbers.notes + _missing_note(name, cells, parts.strays))
    return quantities.in_one_unit(name, numbers, parts, wish.unit)


def _numbers_only(
    name: str, cells: pa.ChunkedArray, convention: Convention, forced: bool
) -> Column | str | None:
    """For a column that is known to hold numbers, where 007 is 7."""
    usual = numerals.usual_spelling(cells)
    words = pc.invert(pc.match_substring_regex(usual, numerals.ANY_NUMBER))
    if pc.any(words).as_py() and not forced:
        return None
    present = _without(usual, pc.fill_null(words, False))
    convention = replace(convention, separator=convention.separator.replace(",", "\t"))
    if (numbers := _parse(present, convention)) is None:
        return "its commas and points follow no one way of writing numbers" if forced else None
    notes = _missing_note(name, cells, words) + _mark_note(name, present, numbers, convention)
    return Column(_series(numbers.values), notes)


def _series(numbers: pa.ChunkedArray) -> pd.Series:
    if numbers.null_count:
        numbers = pc.cast(numbers, pa.float64(), safe=False)
    # A copy, since the memory that Arrow lends is read-only.
    parts = [part.to_numpy(zero_copy_only=False) for part in numbers.chunks]
    return pd.Series(np.concatenate(parts or [numbers.to_numpy()]), copy=False)


def _without_units(name: str, cells: pa.ChunkedArray, convention: Convention) -> Column:
    probe = pc.drop_null(cells)[:PROBE]
    absent = numerals.FAILURES + (() if _STATE.search(name) else numerals.AWAITED)
    if _only(probe, absent) and _only(cells, absent):
        gaps = pd.Series(np.full(len(cells), np.nan))
        return Column(gaps, _missing_note(name, cells, pc.is_valid(cells)))
    if _only(probe, ("true", "false")) and _only(cells, ("true", "false")):
        truth = pc.equal(pc.ascii_lower(cells), "true").to_pandas()
        return Column(truth.astype("boolean" if cells.null_count else "bool"))
    words = pc.invert(pc.match_substring_regex(numerals.usual_spelling(probe), numerals.ANY_NUMBER))
    odd = pc.sum(pc.and_not(words, numerals.among(probe, numerals.MISSING))).as_py()
    if odd > len(probe) / 2:
        return _text(cells)
    return _numbers_or_text(name, cells, convention)


def _numbers_or_text(name: str, cells: pa.ChunkedArray, convention: Convention) -> Column:
    present = cells
    notes: list[str] = []
    numbers = _parse_plain(cells) if convention.marks[0] == "." else None
    if numbers is None:
        missing = numerals.among(cells, numerals.MISSING)
        present = _without(cells, missing)
        if present.null_count == len(present):
            return _text(cells)
        numbers = _parse(present, convention)
        if numbers is None:
            usual = numerals.usual_spelling(present)
            numbers = _parse(usual, convention)
            if numbers is None:
                return _text(cells, *_why_not_numbers(name, usual))
            notes += _respelled_note(name, present, usual)
            present = usual
        notes += _missing_note(name, cells, missing)
    if code := numerals.first_code(numbers.spelled):
        return _text(cells, f"Column {name!r} was kept as text, since {code!r} looks like a code.")
    if long := numerals.first_too_long(numbers.spelled, numbers.values):
        return _text(
            cells, f"Column {name!r} was kept as text, since {long[:40]!r} is too long a number."
        )
    comma = numbers.mark == "," and _first_with(present, ",") is not None
    notes += _mark_note(name, present, numbers, convention)
    return Column(_series(numbers.values), tuple(notes), comma)


def _parse_plain(cells: pa.ChunkedArray) -> _Numbers | None:
    values = numerals.cast_plain(cells)
    if values is None:
        return None
    # Arrow takes "nan(1)" for a number, and "+1" for a float only.
    if values.type == pa.float64() and (
        pc.any(pc.is_nan(values)).as_py() or pc.any(pc.starts_with(cells, "+")).as_py()
    ):
        return None
    return _Numbers(cells, values, ".")


def _parse(cells: pa.ChunkedArray, convention: Convention) -> _Numbers | None:
    marks = "." if convention.typed and not _first_with(cells, ",") else convention.marks
    if marks[0] == ".":
        if plain := _parse_plain(cells):
            return plain
        if convention.separator == ";" and convention.doubts_points and _first_with(cells, ","):
            marks = ",."
        if convention.separator == "," and "." in convention.proven and numerals.are_sizes(cells):
            marks = "."
    for mark in marks:
        if numerals.all_fit(cells, mark):
            spelled = numerals.plain_spelling(cells, mark)
            values = numerals.cast_plain(spelled)
            return None if values is None else _Numbers(spelled, values, mark)
    return None


def _text(cells: pa.ChunkedArray, *notes: str) -> Column:
    return Column(pd.Series(pd.array(unguard_column(cells), dtype="str")), notes)


def _without(cells: pa.ChunkedArray, unwanted: pa.ChunkedArray) -> pa.ChunkedArray:
    if not pc.any(unwanted).as_py():
        return cells
    return pc.if_else(unwanted, pa.scalar(None, cells.type), cells)


def _only(cells: pa.ChunkedArray, words: tuple[str, ...]) -> bool:
    return bool(pc.all(numerals.among(pc.drop_null(cells), words), min_count=0).as_py())


def _first_with(cells: pa.ChunkedArray, mark: str) -> str | None:
    place = pc.index(pc.match_substring(cells, mark), True).as_py()
    return None if place < 0 else cells[place].as_py()


def _found(cells: pa.ChunkedArray, where: pa.ChunkedArray) -> str:
    places = np.flatnonzero(pc.fill_null(where, False).to_numpy())
    if not len(places):
        return ""
    examples = [cell[:40] for cell in pc.unique(cells.take(places[:PROBE])).to_pylist()]
    return f"{listing(examples, 4)} in {rows_phrase(places.tolist())}"


def _missing_note(name: str, cells: pa.ChunkedArray, missing: pa.ChunkedArray) -> tuple[str, ...]:
    if not pc.any(missing).as_py():
        return ()
    pending, none = (numerals.among(cells, words) for words in (numerals.PENDING, ["none"]))
    parts = (
        ("missing", _found(cells, pc.and_not(missing, pc.or_(pending, none)))),
        ("missing", _found(cells, pc.and_(missing, none))),  # apart, as a study may overrule it
        (numerals.NOT_YET, _found(cells, pc.and_(missing, pending))),
    )
    return tuple(f"In column {name!r}, cells were taken as {s}: {at}." for s, at in parts if at)


def _respelled_note(name: str, given: pa.ChunkedArray, usual: pa.ChunkedArray) -> tuple[str, ...]:
    changed = pc.not_equal(given, usual)
    example = usual.filter(changed)[0].as_py()
    return (
        f"In column {name!r}, cells were taken as numbers such as {example}: "
        f"{_found(given, changed)}.",
    )


def _why_not_numbers(name: str, cells: pa.ChunkedArray) -> tuple[str, ...]:
    words = pc.invert(pc.match_substring_regex(cells, numerals.ANY_NUMBER))
    if pc.sum(words).as_py() > (len(cells) - cells.null_count) / 2:
        return ()
    if found := _found(cells, words):
        return (f"Column {name!r} holds numbers, but was read as text because of {found}.",)
    return (
        f"Column {name!r} was read as text, since its commas and points follow "
        "no one way of writing numbers in this file.",
    )


def _mark_note(
    name: str, cells: pa.ChunkedArray, numbers: _Numbers, convention: Convention
) -> tuple[str, ...]:
    """Says which way a comma or point was read, where the other way was also plausible."""
    mark = numbers.mark
    other = "," if mark == "." else "."
    unusual_point = convention.doubts_points
    list_like = mark == "," and convention.separator == ","
    if convention.stated or (numbers.spelled is cells and not unusual_point):
        return ()
    if not list_like and not numerals.all_fit(cells, other):
        return ()
    example = _first_with(cells, ",") or (_first_with(cells, ".") if unusual_point else None)
    if example is None:
        return ()
    plain = numerals.plain_spelling(pa.array([example]), mark)[0].as_py()
    sign = "comma" if "," in example else "point"
    role = "a decimal mark" if mark in example else "a thousands separator"
    return (f"In column {name!r} the {sign} was taken as {role}, so {example!r} is {plain}.",)
