"""DataFrames get the same guarantees as files."""

import datetime
import io
from decimal import Decimal
from math import nan

import numpy as np
import pandas as pd
import pytest

from gapminer.compute.errors import GapMinerError
from gapminer.studies.tables.reader import read


@pytest.mark.parametrize(
    ("given", "kind", "values", "dtype"),
    [
        ([1, 2], "int8", [1, 2], "int64"),
        ([1, 2], "uint64", [1, 2], "int64"),
        ([2**64 - 1, 2], "uint64", [str(2**64 - 1), "2"], "str"),
        ([1, 2], "Int64", [1, 2], "int64"),
        ([1, None], "Int64", [1, nan], "float64"),
        ([2**53 + 1, None], "Int64", [str(2**53 + 1), None], "str"),
        ([1, None], "int64[pyarrow]", [1, nan], "float64"),
        ([0.5, None], "Float32", [0.5, nan], "float64"),
        ([0.5, nan], "Sparse[float]", [0.5, nan], "float64"),
        ([True, False], "boolean", [True, False], "bool"),
        ([True, None], object, [True, None], "boolean"),
        ([8, 16], "category", [8, 16], "int64"),
        (["01", None], "category", ["01", None], "str"),
        ([" NA ", "", "1"], "string", ["NA", None, "1"], "str"),
        (["1", "2"], object, ["1", "2"], "str"),
        ([1, 2.5, Decimal("0.1"), "n/a"], object, [1, 2.5, 0.1, nan], "float64"),
        ([1, "auto", "'=x"], object, ["1", "auto", "'=x"], "str"),
        ([(64, 32), [8], b"x"], object, ["(64, 32)", "[8]", "x"], "str"),
        ([None, None], object, [nan, nan], "float64"),
        (["90s", None], "timedelta64[s]", [90, nan], "float64"),
        (["2024-01-02", None], "datetime64[s]", ["2024-01-02", None], "datetime64[s]"),
        ([datetime.date(2024, 1, 2)], object, ["2024-01-02"], "datetime64[s]"),
    ],
)
def test_dtypes_are_normalised(given, kind, values, dtype):
    table = read(pd.DataFrame({"x": pd.Series(given, dtype=kind)})).table
    expected = pd.DataFrame({"x": pd.Series(values, dtype=dtype)})
    pd.testing.assert_frame_equal(table, expected, check_exact=True)
    assert pd.read_parquet(io.BytesIO(table.to_parquet())).shape == table.shape


@pytest.mark.parametrize(
    ("labels", "names"),
    [
        ([0, " a ", "a"], ["0", "a", "a_2"]),
        (["", None, "b"], ["column_1", "column_2", "b"]),
        (pd.MultiIndex.from_tuples([("a", ""), ("t", "max"), ("t", 5)]), ["a", "t max", "t 5"]),
    ],
)
def test_names(labels, names):
    assert list(read(pd.DataFrame([[1, 2, 3]], columns=labels)).table.columns) == names


def test_only_a_named_index_becomes_a_column():
    frame = pd.DataFrame({"run": [7, 7], "x": [1, 2]}, index=[5, 5])
    expected = frame.reset_index(drop=True)
    for source in (frame, frame.set_index("run"), frame.set_index("run", drop=False)):
        pd.testing.assert_frame_equal(read(source).table, expected, check_index_type=True)


def test_the_callers_data_is_neither_changed_nor_shared():
    values = np.array([[1.0], [2.0]])
    frame = pd.DataFrame(values, columns=[" x "], copy=False)
    table = read(frame).table
    values[0, 0] = 9
    assert table["x"].tolist() == [1, 2]
    assert list(frame.columns) == [" x "]


def test_text_columns():
    assert read(pd.DataFrame({"x": [1, 2]}), text_columns=["x"]).table["x"].tolist() == ["1", "2"]


def test_refusals(monkeypatch):
    with pytest.raises(GapMinerError, match="no columns"):
        read(pd.DataFrame())
    monkeypatch.setenv("GAPMINER_MAX_ROWS", "1")
    with pytest.raises(GapMinerError, match="GAPMINER_MAX_ROWS"):
        read(pd.DataFrame({"x": [1, 2]}))
