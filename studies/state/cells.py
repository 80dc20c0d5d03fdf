"""Values as their column's type, in frames and one by one."""

import math
import numbers
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from gapminer.compute.errors import GapMinerError
from gapminer.compute.space.expression import NONE
from gapminer.studies.state.settings import CellType, Column
from gapminer.studies.storage.records import Value, storable

_TRUTHS = {"true": True, "false": False, "yes": True, "no": False, "1": True, "0": False}
_WANTED = {"number": "a number", "boolean": "true or false", "time": "a date"}


def type_of(values: pd.Series) -> CellType:
    if pd.api.types.is_bool_dtype(values):
        return "boolean"
    if pd.api.types.is_numeric_dtype(values):
        return "number"
    return "time" if pd.api.types.is_datetime64_any_dtype(values) else "text"


def plain(value: Any) -> Value:
    """As JSON can hold it, except that infinities stay; anything missing is None."""
    if type(value) in (float, int, bool):
        return value if value == value else None
    if getattr(value, "ndim", None) == 0 and not isinstance(value, np.datetime64):
        value = value.item()
    if value is None or (pd.api.types.is_scalar(value) and pd.isna(value)):
        return None
    if isinstance(value, bool | int | float):
        return value
    return float(value) if isinstance(value, numbers.Real) else storable(str(value))


def as_text(value: Value) -> str:
    whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e15
    return f"{value:.0f}" if whole else str(value)


def typable(value: Value, column: Column) -> str:
    """In full, and in a form that `cell` reads back."""
    if column.is_percent and isinstance(value, int | float):
        return f"{100 * value:.15g}%"
    return as_text(value)


def is_none(value: object) -> bool:
    return isinstance(value, str) and value.strip().lower() == NONE.lower()


def _number(value: str | float, column: Column) -> Value:
    if column.is_percent and isinstance(value, str) and value.endswith("%"):
        return float(f"{float(value[:-1]) / 100:.15g}")
    return value if type(value) is int and abs(value) < 2**63 else plain(float(value))


def cell(value: Any, column: Column) -> Value:
    """One value as `column` stores it."""
    value = plain(value)
    if isinstance(value, str):
        value = value.strip() or None
    if value is None:
        return None
    try:
        if column.has_none:
            number = math.inf if is_none(value) else _number(value, column)
            return NONE if number == math.inf else None if number is None else as_text(number)
        if column.type == "number":
            return None if is_none(value) else _number(value, column)
        if column.type == "boolean":
            return _TRUTHS[as_text(value).lower()]
        return pd.Timestamp(value).isoformat() if column.type == "time" else as_text(value)
    except (ValueError, KeyError, OverflowError):
        wanted = "a number or None" if column.has_none else _WANTED[column.type]
        raise GapMinerError(
            f"{column.name!r} must be {wanted}, not {value!r:.60}; correct it or leave it empty."
        ) from None


def cells_of(values: Sequence[Any], column: Column) -> list[Value]:
    """`cell` for many values, quickly where they are stored as they come."""
    if column.type == "number":
        return [v if type(v) is float and v == v else cell(v, column) for v in values]
    texts = {value: cell(value, column) for value in {v for v in values if type(v) is str}}
    return [texts[v] if type(v) is str else cell(v, column) for v in values]


def _typed(values: Sequence[Value] | pd.Series, kind: CellType) -> pd.Series:
    series = pd.Series(values, dtype=object)
    if kind == "time":
        return pd.to_datetime(series, format="ISO8601", utc=True).dt.tz_localize(None)
    if kind == "boolean":
        return series.astype("boolean" if series.isna().any() else bool)
    if kind == "text":
        return series.astype("str")
    return series.astype(np.int64 if all(type(value) is int for value in series) else float)


def conform(table: pd.DataFrame, columns: Sequence[Column]) -> pd.DataFrame:
    """`table` with just these columns, each of its type. One that it lacks is empty."""
    result = {}
    for column in columns:
        if column.name not in table:
            values = _typed([None], column.type).repeat(len(table))
        elif type_of(values := table[column.name]) != column.type:
            positions, distinct = pd.factorize(values, use_na_sentinel=False)
            values = _typed([cell(value, column) for value in distinct], column.type)
            values = values.take(positions)
        if column.type == "time" and values.dt.tz is not None:
            values = values.dt.tz_convert(None)
        result[column.name] = values.array
    return pd.DataFrame(result, index=table.index, copy=False)


def frame_of(
    rows: Sequence[Mapping[str, Value]], columns: Sequence[Column], index: Sequence[int]
) -> pd.DataFrame:
    result = {
        c.name: _typed(cells_of([row.get(c.name) for row in rows], c), c.type) for c in columns
    }
    return pd.DataFrame(result, index=range(len(rows))).set_axis(pd.Index(index, dtype=np.int64))


def rows_of(table: pd.DataFrame) -> list[dict[str, Value]]:
    columns = {name: [plain(value) for value in table[name].tolist()] for name in table}
    return [{name: values[i] for name, values in columns.items()} for i in range(len(table))]


def finite_numbers(values: pd.Series) -> np.ndarray:
    """As floats, with NaN for what is missing or infinite."""
    floats = values.to_numpy(float, na_value=np.nan)
    infinite = np.isinf(floats)
    return np.where(infinite, np.nan, floats) if infinite.any() else floats
