"""Cells such as "12 ms" and "$1,200", as numbers in one unit."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gapminer.compute.errors import GapMinerError, listing
from gapminer.studies.tables import units
from gapminer.studies.tables.names import rows_phrase
from gapminer.studies.tables.numerals import PROBE, is_number
from gapminer.studies.tables.reading import Column

_SPACES = " \N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}"
_SIGN = "[+\N{MINUS SIGN}-]?"
_LETTER = "A-Za-zµμΩ%‰°℃" + units.CURRENCIES
_QUANTITY = (
    f"^(?P<sign>{_SIGN})(?:(?P<before>[{units.CURRENCIES}])[{_SPACES}]?)?"
    f"(?P<number>{_SIGN}[.,]?[0-9](?:[0-9.,'{_SPACES}]{{0,40}}[0-9])?(?:[eE][+-]?[0-9]+)?)"
    f"(?:(?P<gap>[{_SPACES}]?)(?P<after>[{_LETTER}][{_LETTER}/²³]{{0,11}}))?$"
)
_ONE_QUANTITY = re.compile(_QUANTITY)
_MOST_SYMBOLS = 20


@dataclass(frozen=True)
class Split:
    """Each cell's number, still as text, and its unit, as a place in `symbols`."""

    numbers: pa.ChunkedArray
    places: np.ndarray
    symbols: list[str]
    strays: pa.ChunkedArray  # whether the cell is something else


def is_quantity(cell: str) -> bool:
    found = _ONE_QUANTITY.match(cell)
    if not found or not is_number(found["number"]):
        return False
    return bool(found["before"]) or units.is_plainly_a_unit(found["after"] or "")


def split(cells: pa.ChunkedArray, *, leniently: bool) -> Split | None:
    """None unless some cells have a unit and, if not `leniently`, all others are numbers."""
    probe = pc.match_substring_regex(pc.drop_null(cells)[:PROBE], _QUANTITY)
    if not leniently and not pc.all(probe).as_py():
        return None
    found = pc.extract_regex(cells, _QUANTITY)
    part = {name: pc.struct_field(found, name) for name in _ONE_QUANTITY.groupindex}
    nothing = pa.scalar("", cells.type)
    symbol = pc.binary_join_element_wise(part["before"], part["after"], nothing)
    given = [each for each in pc.unique(symbol).to_pylist() if each]
    if not given or len(given) > _MOST_SYMBOLS:
        return None
    touching = pc.unique(symbol.filter(pc.equal(part["gap"], ""))).to_pylist()
    # Any word will do as the unit of a whole column, if a space sets it apart.
    taken = [s for s in given if units.is_plainly_a_unit(s) or s not in touching]
    if len(given) > 1 and units.sizes_of(given):
        taken = given if any(map(units.is_plainly_a_unit, given)) else taken
    symbols = ["", *taken]
    places = pc.index_in(symbol, pa.array(symbols, cells.type))
    strays = pc.and_(pc.is_null(places), pc.is_valid(cells))
    if not taken or (pc.any(strays).as_py() and not leniently):
        return None
    numbers = pc.binary_join_element_wise(part["sign"], part["number"], nothing)
    numbers = pc.if_else(strays, pa.scalar(None, cells.type), numbers)
    return Split(numbers, pc.fill_null(places, 0).to_numpy(), symbols, strays)


def in_one_unit(name: str, column: Column, parts: Split, wanted: str) -> Column | str:
    """`column` holds the numbers of `parts`. A result that is text says why there is no one unit.

    The unit is `wanted`, or else the one in the column's name, or else the smallest that occurs.
    """
    values, given = column.values.to_numpy(float), parts.symbols[1:]
    named = units.unit_in_name(name)
    target = wanted or (named if units.sizes_of({*given, named}) else "")
    doubling = _all_powers_of_two(values)
    bare = np.flatnonzero((parts.places == 0) & (np.abs(values) > 0))
    if len(bare) and not target and _are_multipliers(given, doubling):
        sizes = units.sizes_of({*given, ""}, doubling=doubling)
    else:
        sizes = units.sizes_of({*given, target} - {""}, doubling=doubling)
    if sizes is None:
        if wanted:
            raise _other_unit(name, given, wanted)
        return f"it mixes the units {listing(given)}"
    target = target or min(sorted(sizes), key=sizes.__getitem__)
    notes = []
    if len(bare) and target not in ("", units.FRACTION):
        doubtful = len(given) > 1 or target == "%" or units.counts_bytes(target)
        if doubtful and target not in (wanted, named):
            return f"no unit is given in {rows_phrase(bare.tolist())}"
        notes.append(
            f"Numbers without a unit were taken as {target}: {rows_phrase(bare.tolist())}."
        )
    ratios = {s: sizes[s] / sizes[target] for s in given if sizes[s] != sizes[target]}
    for symbol, ratio in ratios.items():
        values = np.where(
            parts.places == parts.symbols.index(symbol), _times(values, ratio), values
        )
    note = " ".join([_conversion_note(name, target, ratios), *notes])
    series = _series(values) if ratios else column.values
    signed = pd.Series(parts.places > 0) if target == units.FRACTION else None
    return replace(column, values=series, notes=(note, *column.notes), unit=target, signed=signed)


def converted(name: str, column: Column, wanted: str) -> Column:
    """A column whose unit is stated apart from its cells, in the unit that is wanted."""
    if not wanted or column.unit in ("", wanted):
        return column
    values = column.values.to_numpy(float)
    sizes = units.sizes_of({column.unit, wanted}, doubling=_all_powers_of_two(values))
    if sizes is None and column.unit == units.FRACTION:  # A cell's format cannot say "wt%".
        sizes = {column.unit: Fraction(100 if "%" in wanted else 1), wanted: Fraction(1)}
    if sizes is None:
        raise _other_unit(name, [column.unit], wanted)
    ratio = sizes[column.unit] / sizes[wanted]
    notes = (*column.notes, _conversion_note(name, wanted, {column.unit: ratio}))
    return replace(column, values=_series(_times(values, ratio)), notes=notes, unit=wanted)


def _are_multipliers(symbols: list[str], doubling: bool) -> bool:
    """As in 900 and 1.2k. A lone K or M may as well be kelvin or molar."""
    fit = units.sizes_of({*symbols, ""}, doubling=doubling) is not None
    return fit and (len(symbols) > 1 or symbols == ["k"] or (doubling and symbols == ["K"]))


def _all_powers_of_two(values: np.ndarray) -> bool:
    return bool((np.frexp(values[values > 0])[0] == 0.5).all())


def _times(values: np.ndarray, ratio: Fraction) -> np.ndarray:
    """Rounded to the digits that were written, so that 1.1 s is 1100 ms exactly."""
    distinct, places = np.unique(values, return_inverse=True)
    scaled = (value * ratio.numerator / ratio.denominator for value in distinct.tolist())
    return np.array([float(f"{value:.15g}") for value in scaled])[places]


def _series(values: np.ndarray) -> pd.Series:
    whole = (np.abs(values) < 2**53).all() and (values % 1 == 0).all()
    return pd.Series(values.astype(np.int64) if whole else values)


def _conversion_note(name: str, unit: str, ratios: dict[str, Fraction]) -> str:
    if unit == units.FRACTION:
        return f"Column {name!r} holds percentages, which are kept as fractions: 50% is 0.5."
    rules = ", ".join(f"1 {s} = {float(r):,.15g} {unit}".strip() for s, r in ratios.items())
    said = f"Column {name!r} was read as numbers" + f" in {unit}" * bool(unit)
    return f"{said}, with {rules}." if rules else f"{said}."


def _other_unit(name: str, given: list[str], wanted: str) -> GapMinerError:
    return GapMinerError(
        f"Column {name!r} is given in {listing(given)}, but the study has it in {wanted!r}; "
        "convert it."
    )
