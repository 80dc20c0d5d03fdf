"""Text that is read as its owner meant it: headers, legends, durations and words for a gap."""

from math import nan

import pandas as pd
import pytest

from gapminer.compute.errors import GapMinerError
from gapminer.studies.tables.options import Wish
from gapminer.studies.tables.reader import read
from tests.studies.tables.written import csv_text

BODY = "a,20,5.5,5.7,6.5\nb,30,6.1,6.2,7.5\nc,40,7.5,7.1,8.5\n"
RUNS = "run,pH,yield\n1,5,31.5\n2,9,44.1\n3,7,70.3\n"
NAMED = "sample,pH,yield\nA,5,31.5\nB,9,44.1\nC,7,70.3\n"


def same(values, expected):
    pd.testing.assert_series_equal(values, pd.Series(expected), check_names=False)


@pytest.mark.parametrize(
    ("header", "names", "units"),
    [
        ("mix,T,load,,\n,,1,2,mean", "mix|T|load 1|load 2|mean", {}),
        ("Tests\n\nmix,T,load,,\n,°C,1,2,3", "mix|T|load 1|load 2|load 3", {"T": "°C"}),
        (",,load,,\nmix,T,7,14,28", "mix|T|load 7|load 14|load 28", {}),
        ("mix,T,load,load,load\nmix,T,1,2,3", "mix|T|load 1|load 2|load 3", {}),
        ("mix,dry,,wet,\n,1,2,1,2", "mix|dry 1|dry 2|wet 1|wet 2", {}),
        ("mix,dry,,wet,\nmix,a,b,a,b", "mix|dry a|dry b|wet a|wet b", {}),
        ("mix,T,load,,\n,°C,x,y,z", "mix|T|x|y|z", {"T": "°C"}),
        ("mix,in,,out,\n,T,p,x,y\n-,°C,bar,-,-", "mix|T|p|x|y", {"T": "°C", "p": "bar"}),
        ("mix,T,x,y,z\n-,-,-,-,-", "mix|T|x|y|z", {}),
        ("mix,T,x,y,z\nUnit,\N{EN DASH},[-],ms,--", "mix|T|x|y|z", {"y": "ms"}),
    ],
)
def test_rows_of_a_header(read_text, header, names, units):
    reading = read_text(f"{header}\n{BODY}")
    assert ("|".join(reading.table), reading.units) == (names, units)
    same(reading.table.iloc[:, 1], [20, 30, 40])


@pytest.mark.parametrize("first", ["z,10,1,2,3", "z,,1,2,3", "z,PENDING,1,2,3"])
def test_a_first_row_that_happens_to_count_is_data(read_text, first):
    assert len(read_text(f"mix,T,load,,\n{first}\n{BODY}").table) == 4


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (
            "1.5   4   20\tsteel rod\n2.5   6   30\tcast bar\n",
            "column_1 column_2 column_3 column_4",
        ),
        ("1.5 4 20\tsteel rod\n2.5 6 30\tcast bar\n", "column_1 column_2 column_3 column_4"),
        ('x     n   t\tpart\n1.5   4   20\t"steel rod"\n2.5   6   30\t"cast bar"\n', "x n t part"),
    ],
)
def test_spaces_and_a_tab(read_text, text, names):
    table = read_text(text).table
    assert list(table) == names.split()
    assert table.to_numpy().tolist() == [[1.5, 4, 20, "steel rod"], [2.5, 6, 30, "cast bar"]]


def test_numbers_with_spaces_under_one_name_are_one_cell(read_text):
    table = read_text("hidden sizes\tacc\n64 32\t0.5\n32 16\t0.7\n").table
    assert table.to_dict("list") == {"hidden sizes": ["64 32", "32 16"], "acc": [0.5, 0.7]}


@pytest.mark.parametrize("table", [RUNS, NAMED])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "below",
    [
        ",,\n,,\nFactor,Low,High\npH,5,9\n",
        "\nLegend\nFactor,Low,High\npH,5,9\n\nBy Ann\n",
        ",,\nNotes:,,\nThe second run was stirred by hand,,\n",
        "\none\ntwo\nthree\nfour\nfive\nsix, and the last\n",
        "\nMean,7,48.6\nSD,2,19.8\n",
        ",,\nRoom temperature:,21,\n",
        ",,\npH,acidity of the bath,\n",
    ],
)
def test_what_stands_under_a_gap_and_is_unlike_the_rows_is_left_out(read_text, table, below, end):
    reading = read_text((table + below).replace("\n", end))
    same(reading.table["pH"], [5, 9, 7])
    assert ["The table ends at" in note for note in reading.notes] == [True]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (RUNS + "\n\n4,6,50.5\n", 4),
        (RUNS + ",,\n4,6,\n5,8,PENDING\n", 5),
        (RUNS + "\n4,6,spilled\n", 4),
        (RUNS + "\n4,auto,\n", 4),
        (RUNS + "\nRun,PH,Yield\n4,6,50.5\n", 5),
        (NAMED + "\nD,failed,failed\n", 4),
        (NAMED + "\nD,,\nE,,\n", 5),
        (NAMED + "\nThe second day of it,,\nD,6,50.5\n", 5),
        ('n,note\n1,a\n2,b\n3,"one\n\nand two"\n', 3),
        ("Lab,North\nTemp,25\nHumidity,40\n\nx,y,z\n1,2,3\n4,5,6\n7,8,9\n", 3),
        ("name\nlru\narc\n\nleast often used of all\n", 3),
    ],
)
def test_blank_rows_between_data_do_not_end_the_table(read_text, text, rows):
    reading = read_text(text)
    assert len(reading.table) == rows
    assert "ends at" not in " ".join(reading.notes)


def test_a_legend_may_be_longer_than_its_table(read_text):
    legend = "\nFactor,Low,High\n" + "".join(f"{name},1,2\n" for name in "abcdefgh")
    assert len(read_text(RUNS + legend).table) == 3


def test_a_short_row_after_a_gap_is_still_refused(read_text):
    with pytest.raises(GapMinerError, match="Line 6"):
        read_text(RUNS + "\n4,6\n")


def test_notes_under_aligned_text_and_under_a_long_table(read_text):
    assert read_text("x   y\n1   2.5\n2   3.5\n\nMeasured on 3 May\n").table.shape == (2, 2)
    long = "x,y,z\n" + "1000000.5,2000000.5,3000000.5\n" * 40_000 + "\nName,Low,High\nx,1,2\n"
    reading = read_text(long)
    assert len(reading.table) == 40_000
    assert "line 40,003" in reading.notes[0]


@pytest.mark.parametrize("word", ["PENDING", "TBD", "not yet", "Running", "n.d."])
def test_words_for_not_yet_measured(read_text, word):
    reading = read_text(f"x,y\n1,{word}\n2,{word}\n3,4.5\n")
    same(reading.table["y"], [nan, nan, 4.5])
    assert reading.notes == (
        f"In column 'y', cells were taken as not yet measured: {word!r} in rows 1, 2.",
    )


def test_pending_throughout_is_an_empty_outcome_but_a_state(read_text):
    table = read_text("x,y,status,step\n1,PENDING,PENDING,done\n2,PENDING,PENDING,pending\n").table
    same(table["y"], [nan, nan])
    assert (table["status"][1], table["step"][1]) == ("PENDING", "pending")


@pytest.mark.parametrize(
    ("name", "cells", "seconds"),
    [
        ("t", ["0:01:30", "00:02:00", "1:00:00"], [90, 120, 3600]),
        ("t", ["1:30.5", "2:00.25"], [90.5, 120.25]),
        ("hold", ["01:30", "45 s", "PENDING"], [90, 45, nan]),
        ("reaction time", ["2:00:00", "12:30:00"], [7200, 45_000]),
        ("t (h:mm)", ["1:30", "2:00"], [5400, 7200]),
        ("t (mm:ss)", ["1:30", "2:00"], [90, 120]),
        ("ratio", ["1:10", "1:20"], None),
        ("time", ["09:30:00", "14:15:00"], None),
        ("measurement time", ["09:15", "10:30"], None),
        ("start time", ["00:30:00", "00:45:00"], None),
    ],
)
def test_durations(read_text, name, cells, seconds):
    reading = read_text(f"n,{name}\n" + "".join(f"1,{cell}\n" for cell in cells))
    same(reading.table[name], seconds or cells)
    assert reading.units == ({name: "s"} if seconds else {})


def test_a_duration_joins_a_study_in_its_unit(read_text):
    table = read_text("n,t\n1,1:30\n2,2\n", expected={"t": Wish("number", "min")}).table
    same(table["t"], [1.5, 2])


def test_guarded_numbers_are_numbers_but_exported_text_is_text(read_text):
    table = read_text("a,b,c\n'-1,'-0.5,'-x\n4,'-2e-3,'-1\n").table
    assert table.to_dict("list") == {"a": [-1, 4], "b": [-0.5, -0.002], "c": ["-x", "-1"]}
    text = pd.DataFrame({"n": [-1, 2], "level": ["-1", "-2.5"]})
    pd.testing.assert_frame_equal(read_text(csv_text(text)).table, text)


def test_none_is_told_from_a_blank(read_text):
    frame = pd.DataFrame({"a": pd.Series([None, nan, 5], dtype=object)})
    for reading in (read_text("a,b\nNone,1\n,2\n5,3\n"), read(frame)):
        same(reading.table["a"], [nan, nan, 5])
        assert reading.nones["a"].tolist() == [True, False, False]


@pytest.mark.parametrize(
    "typed",
    ["café.", "cafe\N{COMBINING ACUTE ACCENT}", "\uff43\uff41\uff46é", "\x1b[32mcafé\x1b[0m"],
)
def test_one_level_typed_in_two_ways(read_text, typed):
    table = read_text(f"n,c\n1,{typed}\n2,café\n3,x²\n4,x2\n5,7\n6,007\n").table
    assert table["c"].tolist() == ["café", "café", "x²", "x2", "7", "007"]


def test_whole_numbers_with_blanks_are_written_whole():
    table = pd.DataFrame({"a": [8, nan], "b": [8.0, 9.0], "c": [8.5, nan]})
    assert csv_text(table) == "a,b,c\n8,8.0,8.5\n,9.0,\n"
