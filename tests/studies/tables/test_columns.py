"""The type that a column of text is given."""

from math import inf, nan

import pandas as pd
import pytest


def lines(cells):
    return "id\tx\n" + "".join(f"{row}\t{cell}\n" for row, cell in enumerate(cells))


@pytest.mark.parametrize(
    ("cells", "values", "dtype"),
    [
        (["1", "-2", "+3", "0"], [1, -2, 3, 0], "int64"),
        (["9007199254740993", "1"], [2**53 + 1, 1], "int64"),
        (["1", ""], [1, nan], "float64"),
        (["0.30000000000000004", "5e-324", ".5"], [0.1 + 0.2, 5e-324, 0.5], "float64"),
        (["inf", "-Infinity", "1"], [inf, -inf, 1], "float64"),
        (["1,5", "-2,25e1", "3"], [1.5, -22.5, 3], "float64"),
        (["1,234.5", "2"], [1234.5, 2], "float64"),
        (["1.234,5", "1 234,5", "\N{MINUS SIGN}1"], [1234.5, 1234.5, -1], "float64"),
        (["1", "n/a", "#DIV/0!", "?", "-", "NaN"], [1, *[nan] * 5], "float64"),
        (["(1.5)", "2.5-", "\uff11\uff0e\uff15"], [-1.5, -2.5, 1.5], "float64"),
        (["", ""], [nan, nan], "float64"),
        (["nan", "NaN"], [nan, nan], "float64"),
        (["TRUE", "false"], [True, False], "bool"),
        (["True", ""], [True, None], "boolean"),
        (["None", "NA", " lru ", ""], ["None", "NA", "lru", None], "str"),
    ],
)
def test_types(read_text, cells, values, dtype):
    expected = pd.Series(values, dtype=dtype, name="x")
    pd.testing.assert_series_equal(read_text(lines(cells)).table["x"], expected, check_exact=True)


@pytest.mark.parametrize(
    "cells",
    [
        ["007", "12"],
        ["-07", "12"],
        ["+07", "12"],
        ["0x1F", "12"],
        ["(3)", "1", "2"],
        ["12e345", "12"],
        ["123456789012345678901234567891", "1"],
        ["9007199254740993", "0.5"],
        ["9007199254740993", "NA"],
        ["1.5", "2,5"],
        ["1", "2", "1O"],
        ["1", "2", "nan(1)"],
        pytest.param(["1"] * 3000 + ["x"], id="late word"),
        pytest.param(["1"] * 3000 + ["01"], id="late code"),
    ],
)
def test_what_numbers_would_lose_stays_text_and_is_stated(read_text, cells):
    reading = read_text(lines(cells))
    assert reading.table["x"].tolist() == cells
    assert "as text" in reading.notes[0]


def test_missing_cells_are_listed_by_row(read_text):
    assert read_text(lines(["1", "n/a", "", "?"])).notes == (
        "In column 'x', cells were taken as missing: 'n/a', '?' in rows 2, 4.",
    )


@pytest.mark.parametrize(
    ("text", "value", "role"),
    [
        ("x;y\n1,234;2\n", 1.234, "decimal mark"),
        ("x;y\n1.234;2\n", 1.234, "decimal mark"),
        ("x;y\n1,234;2.5\n", 1234, "thousands"),
        ("x;y\n1.234;2,5\n", 1234, "thousands"),
        ('x,y\n"1,234",2\n', 1234, "thousands"),
        ('x,y\n"1,5",2\n', 1.5, "decimal mark"),
    ],
)
def test_an_ambiguous_mark_follows_the_file_and_is_stated(read_text, text, value, role):
    reading = read_text(text)
    assert reading.table["x"].tolist() == [value]
    assert role in reading.notes[0]


def test_a_list_is_no_decimal_comma_beside_decimal_points(read_text):
    assert read_text('layers,rate\n"64,32",0.5\n').table["layers"].tolist() == ["64,32"]


def test_each_column_has_its_own_decimal_mark(read_text):
    table = read_text('a,b,c,d\n"1,234.5","1.234,5","1 234,5","1,5"\n').table
    assert table.iloc[0].tolist() == [1234.5, 1234.5, 1234.5, 1.5]


@pytest.mark.parametrize(
    ("late", "kind"),
    [
        *[(code, "O") for code in ("007", "-07", '"07"', "0x1F", "nan(1)", "9" * 20)],
        *[("n/a", "f"), ("0.5", "f"), ("1e-05", "f"), ("", "f"), (" 3", "i")],
    ],
)
def test_one_late_cell_decides_for_a_column_of_many_blocks(read_text, monkeypatch, late, kind):
    monkeypatch.setattr("gapminer.studies.tables.blocks._BLOCK_BYTES", 1)
    table = read_text(lines([*map(str, range(20_000)), late])).table
    assert (table["x"].dtype.kind, table["id"].dtype.kind) == (kind, "i")
    assert table["x"][:-1].astype(int).tolist() == table["id"][:-1].tolist()


def test_text_columns_stay_text(read_text):
    reading = read_text(lines(["1.50", "NA"]), text_columns=["x", "absent"])
    assert reading.table.to_dict("list") == {"id": [0, 1], "x": ["1.50", "NA"]}
    assert reading.notes == ()


def test_the_table_can_be_edited(read_text):
    table = read_text("a,b,c,d\n1,2.5,true,x\n").table
    table.loc[0] = [2, 3.5, False, "y"]
    assert table.loc[0].tolist() == [2, 3.5, False, "y"]
