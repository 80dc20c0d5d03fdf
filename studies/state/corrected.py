"""Rows with their corrections, and the values that those replaced."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from gapminer.compute.errors import GapMinerError
from gapminer.studies.state.cells import cell, frame_of
from gapminer.studies.state.settings import Column, Settings
from gapminer.studies.storage.corrections import Correction
from gapminer.studies.storage.records import Value

# By row and column, every value that a cell has had. The last is the present one.
Versions = Mapping[int, Mapping[str, Sequence[Value]]]


def versions_of(corrections: Iterable[Correction], settings: Settings) -> Versions:
    """Under today's names and types. What a column can no longer hold is left out."""
    columns, renames = {c.name: c for c in settings.columns}, settings.present_names
    result: dict[int, dict[str, list[Value]]] = {}
    for each in corrections:
        if each.name and (column := columns.get(renames.get(each.name, each.name))):
            with suppress(GapMinerError):
                new = cell(each.change[1], column)
                values = result.setdefault(each.row, {}).setdefault(column.name, [])
                with suppress(GapMinerError):
                    values.append(cell(each.change[0], column))
                values.append(new)
    return result


def overlaid(table: pd.DataFrame, columns: Sequence[Column], versions: Versions) -> pd.DataFrame:
    """`table` is by id, and has these columns, each of its type."""
    latest: dict[str, dict[int, Value]] = {}
    for row, cells in versions.items():
        if row in table.index:
            for name, values in cells.items():
                latest.setdefault(name, {})[row] = values[-1]
    table = table.copy(deep=False) if latest else table
    for column in (each for each in columns if each.name in latest):
        name, by_id = column.name, latest[column.name]
        new = frame_of([{name: value} for value in by_id.values()], [column], [*by_id])[name]
        # Joined, not assigned, so that whole numbers make room for a fraction or a blank.
        order = np.arange(len(table))
        order[table.index.get_indexer(new.index)] = len(table) + np.arange(len(new))
        table[name] = pd.concat([table[name], new], ignore_index=True).take(order).array
    return table
