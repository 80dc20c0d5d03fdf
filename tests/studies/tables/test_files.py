"""Opening and decoding files, and the real tables."""

import bz2

import pandas as pd
import pytest

from gapminer.compute.errors import GapMinerError
from gapminer.studies.tables.reader import read, read_table


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("PostgreSQL.csv", {}),
        ("SS-K.csv", {}),
        ("arylation_yield_and_cost.csv", {}),
        ("cloudPhysicsIO.csv", {}),
        ("crossed_barrel.csv", {}),
        ("forestfires-countries.csv", {}),
        ("forestfires.csv", {}),
        ("hiplot_ml1.csv", {}),
        ("winequality-red.csv", {"sep": ";"}),
        ("winequality-red-decimal-comma.csv", {"sep": ";", "decimal": ","}),
        ("pendigits.tes", {"names": [f"column_{place}" for place in range(1, 18)]}),
    ],
)
def test_real_tables_read_as_pandas_does_when_told_their_form(data, name, options):
    expected = pd.read_csv(data(name), **options)
    reading = read(data(name))
    pd.testing.assert_frame_equal(reading.table, expected, check_exact=True)
    assert len(reading.notes) == (name == "pendigits.tes")


def test_the_two_wine_files_hold_equal_values(data):
    again = read(data("winequality-red-decimal-comma.csv"))
    assert again.format == "Semicolon-separated text, UTF-8, decimal comma"
    assert again.table.drop(columns="Id").equals(read_table(data("winequality-red.csv")))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(read_text, encoding, end):
    reading = read_text(f"größe µm,°C{end}1,café{end}2,x".encode(encoding))
    assert reading.table.to_dict("list") == {"größe µm": [1, 2], "°C": ["café", "x"]}
    assert ["guessed" in note for note in reading.notes] == [True] * (encoding == "cp1252")


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1251", ["температура", "давление воздуха", "скорость потока", "результат опыта"]),
        ("cp932", ["温度の設定", "圧力センサー", "実験の結果", "これはテストです"]),
    ],
)
def test_other_code_pages(read_text, encoding, words):
    text = "id;name\n" + "".join(f"1;{word}\n" for word in words)
    assert read_text(text.encode(encoding)).table["name"].tolist() == words


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n\n", "is empty"),
        (b",,\n,,\n", "is empty"),
        (bytes(range(256)), "binary"),
        (bz2.compress(b"a,b\n1,2\n"), "other than gzip"),
        (b"PK\x03\x04rest", "workbook"),
        (b"<html><table>", "HTML"),
        ("a,b\n1,2\n".encode("utf-16")[:-1], "damaged"),
        ("a,b\né,ü\n".encode() + b"\xe9,1\n", "Line 3 .* not UTF-8"),
        (b"sep=x\naxb\n", "separated by 'x'"),
    ],
)
def test_what_is_no_table_is_refused_under_its_own_name(read_text, content, cause):
    with pytest.raises(GapMinerError, match=cause) as caught:
        read_text(content)
    assert "'runs.csv'" in str(caught.value)
    assert "temporary" not in str(caught.value)


def test_missing_files_folders_and_other_sources(tmp_path):
    with pytest.raises(GapMinerError, match=r"There is no file 'runs\.csv'"):
        read(tmp_path / "absent", name="runs.csv")
    with pytest.raises(GapMinerError, match="is a folder"):
        read_table(tmp_path)
    with pytest.raises(GapMinerError, match="type list"):
        read([1, 2])


@pytest.mark.parametrize("row", ["1,2,3\n", '1, "2",3\n'])
@pytest.mark.parametrize(("limit", "enough"), [("ROWS", 4), ("COLUMNS", 3), ("FILE_MB", 1)])
def test_limits(read_text, monkeypatch, row, limit, enough):
    setting, text = f"GAPMINER_MAX_{limit}", "a,b,c\n" + row * 4
    monkeypatch.setenv(setting, str(enough))
    assert read_text(text).table.shape == (4, 3)
    monkeypatch.setenv(setting, str(enough - 1))
    with pytest.raises(GapMinerError, match=setting):
        read_text(text)


@pytest.mark.parametrize(
    ("start", "end", "last"),
    [
        (b"", b"7,\xc3\xa9\n", "é"),
        (b"\xef\xbb\xbf# made in March\n", b"7,z", "z"),
        (b"", b"7,\xe9\n", "é"),
        (b"", b'7, "z"\n', "z"),
        (b"", b"7,z\n\x1a", "z"),
    ],
)
def test_the_end_of_a_long_file_counts_as_much_as_its_start(read_text, start, end, last):
    body = start + b"a,b\n" + (b"1," + b"x" * 100 + b"\n") * 12_000
    table = read_text(body + end).table
    assert (list(table), len(table), table.iloc[-1].tolist()) == (["a", "b"], 12_001, [7, last])
    with pytest.raises(GapMinerError, match=r"Line 12,00[23] .* 1 cell"):
        read_text(body + b"7\n")
