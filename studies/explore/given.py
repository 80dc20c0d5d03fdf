"""A table that a program hands to a method, and the columns that it names."""

import os
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerError, listing, unknown
from gapminer.compute.names import Names
from gapminer.studies.setup.guessing.labels import label_verdict
from gapminer.studies.tables.reader import Source, read

Table: TypeAlias = Source | Array


def is_table(given: object) -> bool:
    """As against a plain array."""
    return isinstance(given, pd.DataFrame | str | os.PathLike)


def unusable(table: pd.DataFrame) -> dict[str, str]:
    """The columns of ids, dates, paths and free text, each with the reason."""
    verdicts = {name: label_verdict(name, cells.iloc[:10_000]) for name, cells in table.items()}
    sure = {name: each.why for name, each in verdicts.items() if each and not each.doubtful}
    return {name: why for name, why in sure.items() if why not in ("constant", "empty")}


def table_of(table: Table) -> pd.DataFrame:
    """A DataFrame is taken as it is, without a copy, but its columns are named by text."""
    if isinstance(table, np.ndarray) and table.ndim == 2:
        table = pd.DataFrame(table, copy=False)
    if not isinstance(table, pd.DataFrame):
        return read(table).table
    names = pd.Index([str(name) for name in table.columns])
    if names.has_duplicates:
        twice = listing(names[names.duplicated()].unique())
        raise GapMinerError(f"More than one column is called {twice}; rename them.")
    return table.set_axis(names, axis="columns")


def column_names(table: pd.DataFrame, wanted: Iterable[Any] | None) -> list[str]:
    """All of them, if `wanted` is None."""
    if wanted is None:
        return list(table.columns)
    names = [wanted] if isinstance(wanted, str) else list(dict.fromkeys(map(str, wanted)))
    names = list(dict.fromkeys(map(Names(table.columns).spelled, names)))
    for name in names:
        if name not in table:
            raise unknown("column", name, table.columns)
    return names
