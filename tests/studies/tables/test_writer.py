from math import inf, nan

import pandas as pd
import pytest

from gapminer.studies.tables import writer
from tests.studies.tables.written import csv_text


def test_plain_output():
    table = pd.DataFrame(
        {"n": [-1, 2, 3], "x": [0.1 + 0.2, -inf, nan], "s": ['a,"b"', None, "c"]}, index=[7, 8, 9]
    )
    assert csv_text(table) == 'n,x,s\n-1,0.30000000000000004,"a,""b"""\n2,-inf,\n3,,c\n'


@pytest.mark.parametrize("text", ["=1+1", "+x", "-O2", "@sum", "\tx", "\rx", "'=x", "''-1"])
def test_formulas_are_guarded_and_come_back(read_text, text):
    table = pd.DataFrame({"n": [-1.5], "s": [text]})
    written = csv_text(table)
    assert written.replace('"', "") == f"n,s\n-1.5,'{text}\n"
    pd.testing.assert_frame_equal(read_text(written).table, table)


def test_headers_are_guarded_and_other_apostrophes_are_left(read_text):
    table = pd.DataFrame({"a": ["'tis"], "=b": [1]})
    assert csv_text(table) == "a,'=b\n'tis,1\n"
    pd.testing.assert_frame_equal(read_text(csv_text(table)).table, table)


def test_negative_numbers_among_text_stay_numbers():
    assert csv_text(pd.DataFrame({"x": [-1, "-x"]})) == "x\n-1\n'-x\n"


def test_chunks_join_up(monkeypatch):
    monkeypatch.setattr(writer, "_CHUNK_CELLS", 2)
    assert csv_text(pd.DataFrame({"x": range(5)})) == "x\n0\n1\n2\n3\n4\n"
