"""Workbooks, Parquet, JSON, NumPy, gzip and aligned text."""

import datetime
import gzip
import io
from math import nan

import numpy as np
import openpyxl
import pandas as pd
import pytest

from gapminer.compute.errors import GapMinerError
from gapminer.studies.tables.reader import read
from tests.studies.tables import forms

PLAIN = {"a": [1, 4, 7], "b": [2.5, 5.0, -8.0], "c": ["x", "y", "x"]}
ROWS = forms.rows_of(pd.DataFrame(PLAIN))


@pytest.mark.parametrize(
    ("name", "shape", "first", "last"),
    [("Concrete_Data.xls", (1030, 9), 540, 32.4012), ("ENB2012_data.xlsx", (768, 10), 0.98, 16.03)],
)
def test_real_workbooks(data, name, shape, first, last):
    reading = read(data(name))
    assert reading.table.shape == shape
    assert reading.table.iloc[0, 0] == first
    assert reading.table.iloc[-1, -1] == pytest.approx(last, abs=1e-4)
    assert reading.table.notna().all(axis=None)
    assert len(reading.sheets) == 1


def test_the_fullest_sheet_is_read_unless_another_is_named(read_text):
    book = forms.xlsx(about=[["note"], ["made in March"]], empty=[], runs=ROWS)
    reading = read_text(book)
    assert reading.table.to_dict("list") == PLAIN
    assert reading.notes == ("The fullest sheet, 'runs', was read; there is also 'about'.",)
    assert read_text(book, sheet="about").table.to_dict("list") == {"note": ["made in March"]}
    with pytest.raises(GapMinerError, match="did you mean 'runs'"):
        read_text(book, sheet="run")
    with pytest.raises(GapMinerError, match="no workbook"):
        read_text("a,b\n1,2\n", sheet="runs")


def test_a_sheet_is_laid_out_and_typed_as_text_is(read_text):
    rows = [
        [],
        [None, "My runs"],
        [None, "native", "typed", "broken", "day", "lasted", "word"],
        [
            None,
            1.234,
            "1,5",
            "#DIV/0!",
            datetime.date(2024, 3, 1),
            datetime.timedelta(0, 90),
            "'=x",
        ],
        [None, 2.345, "2,25", 4, datetime.date(2024, 3, 2), datetime.timedelta(0, 30), 'a\t"b'],
    ]
    reading = read_text(forms.xlsx(runs=rows))
    expected = {
        "native": [1.234, 2.345],
        "typed": [1.5, 2.25],
        "broken": [nan, 4],
        "day": ["2024-03-01", "2024-03-02"],
        "lasted": [90.0, 30.0],
        "word": ["'=x", 'a\t"b'],
    }
    pd.testing.assert_frame_equal(reading.table, pd.DataFrame(expected), check_exact=True)
    assert "Line 2 ('My runs')" in reading.notes[0]
    assert "'broken' in row 1" in reading.notes[-1]


def test_a_value_in_a_sheets_last_cell_is_refused_not_allocated(read_text):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(stream := io.BytesIO())
    with pytest.raises(GapMinerError, match="GAPMINER_MAX_WORKBOOK_MB"):
        read_text(stream.getvalue())


@pytest.mark.parametrize(
    "text",
    [
        "a b c\n1 2.5 x\n4 5 y\n7 -8 x\n",
        "  a\t \tb   c\n  1 \t2.5 x\n  4    5 y\n  7   -8 x",
        "# a b c\n1 2.5 x\n4 5 y\n7 -8 x\n",
        "My test runs\n\na b c\n--- --- ---\n1 2.5 x\n4 5 y\n7 -8 x\n",
        'a b c\n1 2,5 "x"\n4 5 "y"\n7 -8 "x"\n',
        "a|b|c\n1|2.5|x\n4|5|y\n7|-8|x\n",
        "| a | b | c |\n|---|---:|---|\n| 1 | 2.5 | x |\n| 4 | 5 | y |\n| 7 | -8 | x |\n",
        '{"runs": [{"a": 1, "b": 2.5, "c": "x"}, {"c": "y", "a": 4, "b": 5},\n'
        '{"a": 7, "b": -8, "c": "x"}], "version": 2}',
        '[["a", "b", "c"], [1, 2.5, "x"], [4, 5, "y"], [7, -8, "x"]]',
        '{"a": ["1", "4", "7"], "b": ["2.5", "5", "-8"], "c": ["x", "y", "x"]}',
        "```csv\na,b,c\n1,2.5,x\n4,5,y\n7,-8,x\n```\n",
        "// my runs\n" + pd.DataFrame(PLAIN).to_json(orient="records", lines=True),
        pd.DataFrame(PLAIN).to_json(orient="index"),
        pd.DataFrame(PLAIN).to_json(orient="table", index=False),
    ],
)
def test_shapes_of_one_table(read_text, text):
    assert read_text(text).table.to_dict("list") == PLAIN


def test_printed_frames_keep_their_index_and_names_with_spaces(read_text):
    table = pd.DataFrame({"block size": [4, 8, 16], "wait": ["12 ms", "1 s", "9 ms"]}, [5, 3, 9])
    text = (
        "   block size   wait\n5           4  12 ms\n3           8    1 s\n9          16   9 ms\n"
    )
    expected = table.assign(wait=[12, 1000, 9]).reset_index(names="column_1")
    pd.testing.assert_frame_equal(read_text(text).table, expected)


def test_a_blank_in_aligned_text_shifts_nothing_and_is_named(read_text):
    reading = read_text("a    b    c\n1    2    3\n4         6\n7    8    9\n")
    assert reading.table.fillna(0).to_dict("list") == {
        "a": [1, 4, 7],
        "b": [2, 0, 8],
        "c": [3, 6, 9],
    }
    assert "line 3" in reading.notes[0]


@pytest.mark.parametrize(
    "cells", [["run 1", "run 2"], ["red wine", "white wine"], ["a|b", "c", "d"], ["x 1 y", "x 2 y"]]
)
def test_one_column_of_phrases_is_not_split(read_text, cells):
    assert read_text("\n".join(["name", *cells])).table.to_dict("list") == {"name": cells}


def test_json_is_flattened_and_text_beside_numbers_stays_text(read_text):
    text = '{"c": {"lr": 0.5, "v": "1.10"}, "t": "2 s"}\n{"c": {"lr": null}, "t": "1min", "t": 3}'
    reading = read_text(text)
    expected = {"c.lr": [0.5, nan], "c.v": ["1.10", None], "t": [2, 60], "t_2": [nan, 3]}
    pd.testing.assert_frame_equal(reading.table, pd.DataFrame(expected))
    assert read_text(text, number_columns=["c.v"]).table["c.v"][0] == 1.1


def test_arrays(read_text):
    matrix = np.asfortranarray(np.arange(6, dtype=">i2").reshape(3, 2))
    assert read_text(forms.npy(matrix)).table.to_dict("list") == {
        "column_1": [0, 2, 4],
        "column_2": [1, 3, 5],
    }
    no_character = np.array([ord("a"), 2**31], np.uint32).view("U2")
    assert read_text(forms.npy(no_character)).table["column_1"].tolist() == ["a?"]
    assert read_text(forms.npy(np.ones(4))).table.shape == (4, 1)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (forms.npy(np.array([{}], object)), "pickled"),
        (forms.npy(np.ones((2, 2, 2))), r"shape \(2, 2, 2\)"),
        (forms.npy(np.ones((9, 9)))[:-8], "incomplete NumPy"),
        (pd.DataFrame(PLAIN).to_parquet()[:-9], "incomplete Parquet"),
        (gzip.compress(b"a,b\n1,2\n")[:-9], "incomplete gzip"),
        (forms.xlsx(runs=ROWS)[:-30], "damaged"),
        (forms.xls(ROWS)[:700], "damaged"),
        (forms.xlsx(runs=[]), "is empty"),
        (b'{"a": 1}\n{"a": 2\n{"a": 3}', "Line 3 .* not valid JSON"),
        (b'[{"a": 1}, 2]', "Row 2 .* not an object"),
        (b"[[1, 2], [3]]", "Row 2 .* 2 values"),
        (b'{"a": [1, 2], "b": [3]}', "differ in length"),
        (b"[" * 100_000, "nested too deeply"),
        (b"[]", "is empty"),
        (b"a b c\n1 2 3\n4 5\n6 7 8\n", "Line 3 .* 2 cells"),
        (b"a b c\n4 5\n1 2 3\n6 7 8\n", "Line 2 .* 2 cells"),
        (b"a b\n1 2\n3 4 5\n6 7\n", "Line 3 .* 3 cells"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_names_its_cause(read_text, content, cause):
    with pytest.raises(GapMinerError, match=cause):
        read_text(content)
