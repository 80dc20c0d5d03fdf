"""Units, levels in several cases, and headers of two rows."""

from math import nan

import pytest

from gapminer.compute.errors import GapMinerError


def column(cells, name="x"):
    return f"id\t{name}\n" + "".join(f"{row}\t{cell}\n" for row, cell in enumerate(cells))


@pytest.mark.parametrize(
    ("cells", "values", "unit"),
    [
        (["12 ms", "8ms", "n/a"], [12, 8, nan], "ms"),
        (["8,5%", "10 %"], [8.5, 10], "%"),
        (["$1,200", "-$5.50", "$-1"], [1200, -5.5, -1], "$"),
        (["1.234,50 €", "3 €"], [1234.5, 3], "€"),
        (["1.5min", "20s", "1h"], [90, 20, 3600], "s"),
        (["1.1 s", "5 ms"], [1100, 5], "ms"),
        (["4KB", "1MB", "0"], [4, 1024, 0], "KB"),
        (["4 kB", "1 MB"], [4, 1000], "kB"),
        (["2 GiB/s", "512 MiB/s"], [2048, 512], "MiB/s"),
        (["512", "4K", "1M"], [512, 4096, 2**20], None),
        (["900", "1.2k"], [900, 1200], None),
        (["0.1 M", "5 mM"], [100, 5], "mM"),
        (["20 °C", "\N{MINUS SIGN}5 °C", "30"], [20, -5, 30], "°C"),
        (["3 epochs", "10 epochs"], [3, 10], "epochs"),
    ],
)
def test_numbers_in_one_unit(read_text, cells, values, unit):
    reading = read_text(column(cells))
    assert reading.table["x"].tolist() == pytest.approx(values, rel=0, abs=0, nan_ok=True)
    assert reading.units.get("x") == unit
    assert "was read as numbers" in reading.notes[0]


@pytest.mark.parametrize(
    ("cells", "why"),
    [
        (["5 ms", "3 kg"], "mixes the units 'ms', 'kg'"),
        (["$5", "€5"], "mixes the units"),
        (["50%", "0.3"], "no unit is given in row 2"),
        (["512", "4KB"], "no unit is given in row 1"),
        (["2D", "3D"], None),
        (["1A", "2A"], None),
        (["1st", "2nd"], None),
        (["2a", "2a", "28"], None),
    ],
)
def test_what_has_no_one_unit_stays_text(read_text, cells, why):
    reading = read_text(column(cells))
    assert reading.table["x"].tolist() == cells
    assert [why in note for note in reading.notes] == [True] * bool(why)


def test_the_unit_in_a_name_wins(read_text):
    assert read_text(column(["500 ms", "2", "1min"], "wait (s)")).table["wait (s)"].tolist() == [
        0.5,
        2,
        60,
    ]


def test_a_column_can_be_forced_either_way(read_text):
    text = column(["12 ms", "timed out", "1 s"])
    assert read_text(text).table["x"].tolist() == ["12 ms", "timed out", "1 s"]
    reading = read_text(text, number_columns="x")
    assert reading.table["x"].fillna(0).tolist() == [12, 0, 1000]
    assert "'timed out' in row 2" in reading.notes[1]
    assert read_text(column(["007", "x"]), number_columns="x").table["x"].fillna(0).tolist() == [
        7,
        0,
    ]
    assert read_text(column(["1 s", "2 s"]), text_columns="x").table["x"].tolist() == ["1 s", "2 s"]
    with pytest.raises(GapMinerError, match="mixes the units"):
        read_text(column(["5 ms", "3 kg"]), number_columns="x")


def test_levels_merge_into_the_commonest_case_unless_told_not_to(read_text):
    text = column(["EXT4", "ext4 ", "ext4", "Xfs", "xfs", "None"])
    reading = read_text(text)
    assert reading.table["x"].tolist() == ["ext4"] * 3 + ["Xfs"] * 2 + ["None"]
    assert "'EXT4' as 'ext4', 'xfs' as 'Xfs'" in reading.notes[0]
    for options in ({"keep_case": True}, {"text_columns": ["x"]}):
        assert read_text(text, **options).table["x"].nunique() == 5


BODY = "x,1,2,3\ny,4,5,6\nx,7,8,9\n"


@pytest.mark.parametrize(
    ("top", "names", "units"),
    [
        ("k,a,b,c\n,[ms],(MB/s),-\n", "k a b c", {"a": "ms", "b": "MB/s"}),
        ("Set,,Got,\nk,a,b,c\n", "k a b c", {}),
        ("Set,Set,Got,Got\nk,a,b,c\n", "k a b c", {}),
        ("k,t,,u\n,low,high,low\n", "k t+low t+high u+low", {}),
        ("Title,,,\nk,t,,c\n,low,high,\n", "k low high c", {}),
    ],
)
def test_two_rows_make_one_header(read_text, top, names, units):
    reading = read_text(top + BODY)
    assert list(reading.table) == [name.replace("+", " ") for name in names.split()]
    assert (reading.table.iloc[:, 1].tolist(), reading.units) == ([1, 4, 7], units)
    assert "taken as" in reading.notes[-1]


@pytest.mark.parametrize("row", ["z,failed,failed,failed", ",failed,failed,failed", "x,a,b,c"])
def test_a_first_run_that_failed_is_no_header(read_text, row):
    assert len(read_text(f"k,a,b,c\n{row}\n{BODY}").table) == 4


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("1,2\n3,4\n", {"header": 1}, {"1": [3], "2": [4]}),
        ("x,p\ny,q\n", {"header": 0}, {"column_1": ["x", "y"], "column_2": ["p", "q"]}),
        ("a,b\nc,d\nx,y\n", {"header": 2}, {"a c": ["x"], "b d": ["y"]}),
        ("9,9,9\n\na,b\n1,2\n", {"skip": 1}, {"a": [1], "b": [2]}),
        ("x\n1,5\n2,25\n", {"separator": "semicolon"}, {"x": [1.5, 2.25]}),
        ('a^b\n1^"x^y"\n', {"separator": "^"}, {"a": [1], "b": ["x^y"]}),
        ("a b\nx y\n", {"separator": "space"}, {"a": ["x"], "b": ["y"]}),
        ("a;b\n1,234;2\n", {"decimal": "."}, {"a": [1234], "b": [2]}),
        ("a;b\n1.234;2\n", {"decimal": ","}, {"a": [1234], "b": [2]}),
        ("a,b\nж,1\n".encode("koi8-r"), {"encoding": "koi8-r"}, {"a": ["ж"], "b": [1]}),
    ],
)
def test_options_overrule_what_is_found(read_text, content, options, expected):
    assert read_text(content, **options).table.to_dict("list") == expected


@pytest.mark.parametrize(
    "options",
    [
        {"header": 3},
        {"skip": -1},
        {"skip": 9},
        {"decimal": ";"},
        {"separator": "ab"},
        {"encoding": "rot13"},
        {"encoding": "ascii"},
        {"seperator": ","},
        {"text_columns": 3},
        {"text_columns": ["a"], "number_columns": ["a"]},
    ],
)
def test_wrong_options_are_explained(read_text, options):
    with pytest.raises(GapMinerError, match="; "):
        read_text("a,b\né,2\n", **options)
