"""A caller's DataFrame, brought to the same guarantees as a file."""

import numbers
from collections.abc import Collection
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.api import types

from gapminer.compute.errors import GapMinerError
from gapminer.compute.limits import COLUMNS, ROWS
from gapminer.studies.tables.columns import Column, type_column
from gapminer.studies.tables.formulas import guard
from gapminer.studies.tables.names import distinct_names
from gapminer.studies.tables.numerals import Convention
from gapminer.studies.tables.reading import Reading


def read_frame(frame: pd.DataFrame, text_columns: Collection[str]) -> Reading:
    levels = [level for level, name in enumerate(frame.index.names) if name is not None]
    ROWS.check(len(frame), "The table")
    COLUMNS.check(len(levels) + frame.shape[1], "The table")
    given = [(label_text(label), values) for label, values in frame.items()]
    indexes = []
    for level in levels:
        name = label_text(frame.index.names[level])
        values = pd.Series(frame.index.get_level_values(level))
        # set_index(drop=False) leaves the same column in both places.
        if not any(n == name and values.equals(v.reset_index(drop=True)) for n, v in given):
            indexes.append((name, values))
    given = indexes + given
    if not given:
        raise GapMinerError("The table has no columns; give a DataFrame with at least one.")

    names, notes = distinct_names([name for name, _ in given])
    columns = {}
    for name, (_, values) in zip(names, given, strict=True):
        column = _normalise(name, values.reset_index(drop=True), name in text_columns)
        columns[name] = column.values
        notes += column.notes
    return Reading(pd.DataFrame(columns, copy=True), "DataFrame", tuple(notes))


def label_text(label: object) -> str:
    """A column's label as text, with the levels of a MultiIndex joined."""
    if isinstance(label, tuple):
        return " ".join(filter(None, map(label_text, label)))
    return "" if _is_gap(label) else _spell(label).strip()


def _normalise(name: str, values: pd.Series, as_text: bool) -> Column:
    if isinstance(values.dtype, pd.SparseDtype):
        values = values.sparse.to_dense()
    if isinstance(values.dtype, pd.CategoricalDtype):
        values = values.astype(object)
    if as_text or isinstance(values.dtype, pd.StringDtype):
        return Column(_as_text(values))
    if values.dtype.kind == "b":
        return Column(values.astype("boolean" if values.hasnans else "bool"))
    if values.dtype.kind == "f":
        return Column(pd.Series(values.to_numpy("float64", na_value=np.nan)))
    if values.dtype.kind == "i" and not values.hasnans:
        return Column(values.astype("int64"))
    if values.dtype.kind == "M" and not isinstance(values.dtype, pd.ArrowDtype):
        return Column(values)
    if values.dtype.kind == "m":
        seconds = values.dt.total_seconds().to_numpy("float64", na_value=np.nan)
        return Column(pd.Series(seconds), (f"The durations in column {name!r} are in seconds.",))
    return _from_objects(name, values.astype(object))


def _from_objects(name: str, values: pd.Series) -> Column:
    kind = types.infer_dtype(values.dropna())
    if kind == "string":
        return Column(_as_text(values))
    if kind in ("datetime", "datetime64", "date"):
        try:
            return Column(pd.to_datetime(values))
        except (ValueError, OverflowError):
            return Column(_as_text(values))
    if kind in ("timedelta", "timedelta64"):
        return _normalise(name, pd.to_timedelta(values), as_text=False)
    # As text, these get the same care over long integers and words among numbers as a file's.
    cells = ["" if _is_gap(value) else _spell(value).strip() for value in values]
    cells = [guard(cell) if cell.startswith("'") else cell for cell in cells]
    return type_column(name, pa.chunked_array([cells], pa.large_string()), Convention())


def _as_text(values: pd.Series) -> pd.Series:
    if not isinstance(values.dtype, pd.StringDtype):
        cells = [None if _is_gap(value) else _spell(value) for value in values.astype(object)]
        values = pd.Series(cells, dtype="str")
    text = values.astype("str").str.strip()
    return text.mask(text == "")


def _is_gap(value: object) -> bool:
    return bool(types.is_scalar(value) and pd.isna(value))


def _spell(value: object) -> str:
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, numbers.Integral):
        return str(value) if isinstance(value, Decimal) else repr(float(value))
    # A lone surrogate, as in an undecodable file name, cannot be written to Parquet.
    return str(value).encode(errors="backslashreplace").decode()
