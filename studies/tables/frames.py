"""A caller's DataFrame, brought to the same guarantees as a file."""

import numbers
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.api import types

from gapminer.compute.errors import GapMinerError
from gapminer.compute.input_limits import COLUMNS, ROWS
from gapminer.studies.tables.columns import type_column
from gapminer.studies.tables.formulas import guard
from gapminer.studies.tables.names import distinct_names
from gapminer.studies.tables.numerals import PROBE, Convention, proven_marks
from gapminer.studies.tables.options import Wish, Wishes
from gapminer.studies.tables.quantities import converted
from gapminer.studies.tables.reading import Column, Reading


def read_frame(frame: pd.DataFrame, wishes: Wishes, shown: str = "The table") -> Reading:
    """Text stays as it is, unless numbers are wished for."""
    return replace(_read(frame, wishes, shown, "DataFrame", loose=False), exact=True)


def read_loose_frame(frame: pd.DataFrame, wishes: Wishes, shown: str, format: str) -> Reading:
    """For a file that has types, but whose text may be what people typed, such as "12 ms"."""
    return _read(frame, wishes, shown, format, loose=True)


def _read(frame: pd.DataFrame, wishes: Wishes, shown: str, format: str, loose: bool) -> Reading:
    levels = [level for level, name in enumerate(frame.index.names) if name is not None]
    ROWS.check(len(frame), shown)
    COLUMNS.check(len(levels) + frame.shape[1], shown)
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
        raise GapMinerError(f"{shown} has no columns; give a table with at least one.")

    names, notes = distinct_names([name for name, _ in given])
    units = frame.attrs.get("units")
    units = units if isinstance(units, dict) else {}
    convention = Convention(separator="\t", stated=wishes.options.decimal, typed=True)
    columns = {
        name: _normalise(name, values.reset_index(drop=True), convention, wishes.of(name))
        for name, (_, values) in zip(names, given, strict=True)
    }
    for name, (_, values) in zip(names, given, strict=True):
        # Only a column of objects can tell None from NaN. In JSON, null is all there is for a gap.
        if values.dtype == object and columns[name].holds_numbers and not loose:
            columns[name] = _with_nones(columns[name], values)
    has_numbers = any(column.holds_numbers for column in columns.values())
    texts = (_cells(column.values.iloc[:PROBE]) for column in columns.values() if _is_text(column))
    convention = replace(convention, proven=proven_marks(texts), typed=False)
    for name, column in columns.items():
        wish = wishes.of(name)
        if _is_text(column) and (wish.kind == "number" or (loose and wish.kind is None)):
            column = _from_text(name, column, convention, wish, has_numbers)
        if column.holds_numbers:
            unit = column.unit or label_text(units.get(name))
            column = converted(name, replace(column, unit=unit), wish.unit)
        columns[name] = replace(column, values=column.values.copy())
    return Reading.of(columns, format, notes)


def _with_nones(column: Column, values: pd.Series) -> Column:
    nones = pd.Series([value is None for value in values])
    nones = nones if column.nones is None else nones | column.nones
    return replace(column, nones=nones) if nones.any() else column


def _is_text(column: Column) -> bool:
    return isinstance(column.values.dtype, pd.StringDtype)


def _cells(text: pd.Series) -> pa.ChunkedArray:
    return pa.chunked_array(pa.table({"text": text.fillna("")})["text"].cast(pa.large_string()))


def _from_text(
    name: str, text: Column, convention: Convention, wish: Wish, has_numbers: bool
) -> Column:
    column = type_column(name, _cells(text.values), convention, wish)
    if _is_text(column) or text.values.isna().all():
        return replace(text, notes=column.notes) if wish.kind is None else column
    # Beside real numbers, "1.10" was written as text on purpose.
    if (
        has_numbers
        and wish.kind is None
        and not (column.unit or column.notes or column.decimal_comma)
    ):
        return replace(text, notes=(f"Column {name!r} is stored as text, and was kept so.",))
    return column


def label_text(label: object) -> str:
    """A column's label as text, with the levels of a MultiIndex joined."""
    if isinstance(label, tuple):
        return " ".join(filter(None, map(label_text, label)))
    return "" if _is_gap(label) else _spell(label).strip()


def _normalise(name: str, values: pd.Series, convention: Convention, wish: Wish) -> Column:
    if isinstance(values.dtype, pd.SparseDtype):
        values = values.sparse.to_dense()
    if isinstance(values.dtype, pd.CategoricalDtype):
        values = values.astype(object)
    if wish.kind == "text" or isinstance(values.dtype, pd.StringDtype):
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
        return Column(pd.Series(seconds), (f"The durations in {name!r} are in seconds.",), unit="s")
    return _from_objects(name, values.astype(object), convention, wish)


def _from_objects(name: str, values: pd.Series, convention: Convention, wish: Wish) -> Column:
    kind = types.infer_dtype(values.dropna())
    if kind == "string":
        return Column(_as_text(values))
    if kind == "floating":
        return Column(pd.Series(values.to_numpy("float64", na_value=np.nan)))
    if kind in ("datetime", "datetime64", "date"):
        try:
            return Column(pd.to_datetime(values))
        except (ValueError, OverflowError):
            return Column(_as_text(values))
    if kind in ("timedelta", "timedelta64"):
        return _normalise(name, pd.to_timedelta(values), convention, wish)
    # As text, these get the same care over long integers and words among numbers as a file's.
    cells = ["" if _is_gap(value) else _spell(value).strip() for value in values]
    cells = [guard(cell) if cell.startswith("'") else cell for cell in cells]
    return type_column(name, pa.chunked_array([cells], pa.large_string()), convention, wish)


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
