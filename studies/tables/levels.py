"""Levels that are one, though they were typed or saved in different ways."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import replace
from decimal import Decimal

import pandas as pd

from gapminer.compute.errors import listing
from gapminer.studies.tables.parallel import by_column
from gapminer.studies.tables.reading import Reading

_MOST_LEVELS = 2000  # More are ids or free text, in which case may well matter.
_SHOWN = 5
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
# Not all of NFKC, which would make x2 of x².
_ALIKE = {
    **{wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)},
    **dict.fromkeys((0x2010, 0x2011, 0x2013, 0x2212), ord("-")),
    **dict.fromkeys((0xAD, 0x200B, 0x2060, 0xFEFF)),
    0x2019: ord("'"),
    0x3002: ord("."),
    0xB5: 0x3BC,
}


def merge_levels(
    reading: Reading, known: Mapping[str, Collection[str]], *, keep_case: bool = False
) -> Reading:
    """In each column of `known`, take the spelling that is known, or else the commonest."""
    table, notes = reading.table.copy(deep=False), []
    texts = {name: table[name] for name in known if isinstance(table[name].dtype, pd.StringDtype)}
    merges = by_column(lambda n: _merges(texts[n], known[n], keep_case), texts, len(table))
    for name, to in merges.items():
        if to:
            table[name] = table[name].replace(to)
            notes += _notes(name, to)
    return replace(reading, table=table, notes=(*reading.notes, *notes))


def _notes(name: str, merges: Mapping[str, str]) -> list[str]:
    visible = {old: new for old, new in merges.items() if _cleaned(old) != _cleaned(new)}
    cases = {old: new for old, new in visible.items() if old.lower() == new.lower()}
    others = {old: new for old, new in visible.items() if old not in cases}
    said, notes = f"In column {listing([name])}, levels that differ in", []
    if cases:
        notes.append(
            f"{said} case alone were merged: {_pairs(cases)}. The option to keep case undoes this."
        )
    if others:
        notes.append(f"{said} spelling alone were merged: {_pairs(others)}.")
    return notes


def _pairs(merges: Mapping[str, str]) -> str:
    pairs = [f"{old!r:.40} as {new!r:.40}" for old, new in list(merges.items())[:_SHOWN]]
    return ", ".join(pairs) + f" and {len(merges) - _SHOWN:,} more" * (len(merges) > _SHOWN)


def _cleaned(level: str) -> str:
    """Without a terminal's colours, and with each accent joined to its letter."""
    return unicodedata.normalize("NFC", _COLOUR.sub("", level) or level)


def _key(level: str, keep_case: bool) -> str:
    plain = " ".join(_cleaned(level).translate(_ALIKE).split())
    plain = plain[:-1] if plain[-1:] in ".,;" and plain[-2:-1].isalnum() else plain
    return plain if keep_case else plain.lower()


def _merges(values: pd.Series, known: Collection[str], keep_case: bool) -> dict[str, str]:
    if values.iloc[: 2 * _MOST_LEVELS].nunique() > _MOST_LEVELS:
        return {}
    levels = values.unique().dropna().tolist()
    if len(levels) > _MOST_LEVELS:
        return {}
    keys = {level: _key(level, keep_case) for level in (*levels, *known)}
    if len({keys[level] for level in levels}) < len(levels):
        counts = values.value_counts().to_dict()
        levels.sort(key=lambda level: (-counts[level], level.lower() != keys[level].lower()))
    spellings: dict[str, list[str]] = {}
    codes: dict[Decimal, list[str]] = {}
    for level in known:
        spellings.setdefault(keys[level], []).append(level)
        if _NUMBER.fullmatch(level):
            codes.setdefault(Decimal(level), []).append(level)
    merges, present = {}, {*levels}
    for level in levels:
        key = keys[level]
        if key not in spellings and _NUMBER.fullmatch(key):
            # A spreadsheet makes 7 of 007, and 1.1 of 1.10, but not if it has kept a 1.10 too.
            same = codes.get(Decimal(key), [])
            if same and not ("." in key and present.intersection(same)):
                spellings[key] = same
        usual = spellings.setdefault(key, [_cleaned(level)])
        if level not in usual and len(usual) == 1:
            merges[level] = usual[0]
    return merges
