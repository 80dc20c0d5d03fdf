"""Levels that differ in case alone."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import pandas as pd

from gapminer.compute.errors import listing
from gapminer.studies.tables.parallel import by_column
from gapminer.studies.tables.reading import Reading

_MOST_LEVELS = 2000  # More are ids or free text, in which case may well matter.
_SHOWN = 5


def merge_cases(reading: Reading, known: Mapping[str, Collection[str]]) -> Reading:
    """In each column of `known`, take the spelling that is known, or else the commonest."""
    table, notes = reading.table.copy(deep=False), []
    texts = {name: table[name] for name in known if isinstance(table[name].dtype, pd.StringDtype)}
    for name, to in by_column(lambda n: _merges(texts[n], known[n]), texts, len(table)).items():
        if to:
            table[name] = table[name].replace(to)
            pairs = [f"{old!r:.40} as {new!r:.40}" for old, new in list(to.items())[:_SHOWN]]
            rest = f" and {len(to) - _SHOWN:,} more" * (len(to) > _SHOWN)
            notes.append(
                f"In column {listing([name])}, levels that differ in case alone were merged: "
                f"{', '.join(pairs)}{rest}. The option to keep case undoes this."
            )
    return replace(reading, table=table, notes=(*reading.notes, *notes))


def _merges(values: pd.Series, known: Collection[str]) -> dict[str, str]:
    if values.iloc[: 2 * _MOST_LEVELS].nunique() > _MOST_LEVELS:
        return {}
    levels = values.unique().dropna()
    if len(levels) > _MOST_LEVELS:
        return {}
    if len({level.lower() for level in levels}) < len(levels):
        levels = values.value_counts(sort=False).sort_values(ascending=False, kind="stable").index
    spellings: dict[str, list[str]] = {}
    for level in known:
        spellings.setdefault(level.lower(), []).append(level)
    merges = {}
    for level in levels:
        usual = spellings.setdefault(level.lower(), [level])
        if level not in usual and len(usual) == 1:
            merges[level] = usual[0]
    return merges
