"""Random tables come back unchanged, and random text never crashes the reader."""

import csv
import io

import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from gapminer.compute.errors import GapMinerError
from gapminer.studies.tables.saving import write
from tests.studies.tables.forms import FORMS
from tests.studies.tables.written import csv_text

seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=80,
    suppress_health_check=[HealthCheck.too_slow],
)
awkward = st.text("ab1.é=-'#|,;\"\t\r\n ", min_size=1, max_size=6).map(str.strip).filter(bool)
words = awkward.map(lambda text: f"w{text}w{text.encode().hex()}")
TEXT_LIKE_OTHER_THINGS = ["1.10", "12 ms", "true", "Yes", "yes", "#N/A", "_x000D_", "<r>a</r>"]
CELLS = {
    "int64": st.integers(-(2**63), 2**63 - 1),
    "float64": st.floats(),
    "bool": st.booleans(),
    "str": awkward,
}


@st.composite
def tables(draw, names, cells=CELLS, least_columns=1):
    rows = draw(st.integers(1, 5))
    columns = {}
    for name in draw(st.lists(names, min_size=least_columns, max_size=4, unique=True)):
        dtype = draw(st.sampled_from(list(cells)))
        values = draw(st.lists(cells[dtype], min_size=rows, max_size=rows))
        columns[name] = pd.Series(values, dtype=dtype)
    return pd.DataFrame(columns)


@seeded
@given(tables(awkward))
def test_exports_read_back_unchanged(read_text, table):
    table = table.dropna(how="all").reset_index(drop=True)
    text_columns = list(table.select_dtypes("str").columns)
    reading = read_text(csv_text(table), text_columns=text_columns)
    pd.testing.assert_frame_equal(reading.table, table, check_exact=True)


@seeded
@given(
    table=tables(
        st.sampled_from(["size", "rate (1/s)", "x, y", "Größe"]),
        # Levels that differ in a last mark or in spacing alone are merged, on purpose.
        CELLS | {"float64": st.floats(allow_nan=False), "str": words},
        least_columns=2,
    ),
    separator=st.sampled_from(",;\t"),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    title=st.sampled_from(["", "# a comment", "A title"]),
)
def test_any_dialect_gives_the_same_table(
    read_text, table, separator, end, quoting, encoding, title
):
    text = (
        title + end + table.to_csv(index=False, sep=separator, lineterminator=end, quoting=quoting)
    )
    pd.testing.assert_frame_equal(read_text(text.encode(encoding)).table, table, check_exact=True)


@pytest.mark.parametrize("format", ["xlsx", "parquet"])
@settings(seeded, max_examples=20)
@given(table=tables(awkward, CELLS | {"str": awkward | st.sampled_from(TEXT_LIKE_OTHER_THINGS)}))
def test_typed_exports_read_back_unchanged_with_no_options(read_text, format, table):
    table = table.dropna(how="all").reset_index(drop=True)
    units = dict.fromkeys(table.select_dtypes("float").columns, "ms")
    write(table, stream := io.BytesIO(), format, units)
    reading = read_text(stream.getvalue())
    pd.testing.assert_frame_equal(reading.table, table, check_exact=True)
    assert reading.units == units


@st.composite
def measurements(draw):
    """What every form can hold: a column of each type, in any order, with gaps in two."""
    rows = draw(st.integers(3, 8))

    def some(cells):
        return draw(st.lists(cells, min_size=rows - 1, max_size=rows - 1))

    floats = st.integers(-(10**9), 10**9).map(lambda number: number / 10**4)
    words = st.sampled_from(["lru", "None", "NA", "é-ü", "two words", "a;b,c"])
    columns = {
        "count": [1, *some(st.integers(-(10**9), 10**9))],
        "rate (1/s)": [0.5, *some(floats | st.just(float("nan")))],
        "Größe": [0.25, *some(floats)],
        "on": [True, *some(st.booleans())],
        "cache policy": pd.Series(["arc", *some(words | st.none())], dtype="str"),
    }
    return pd.DataFrame(columns)[draw(st.permutations(list(columns)))]


@pytest.mark.parametrize("form", FORMS)
@settings(seeded, max_examples=10)
@given(table=measurements())
def test_every_form_gives_the_same_table(read_text, form, table):
    pd.testing.assert_frame_equal(read_text(FORMS[form](table)).table, table, check_exact=True)


PIECES = [*',,;\t\n\n\r"" #\'-.01ae', "NA", "1,5", "inf", "true", "sep=", "é", "9" * 20, "\xa0"]
PIECES += [*"|[]{}:$%", "  ", "\n1 2", "ms", "KB", "---", '{"a":', "[1,", "null"]


@settings(seeded, max_examples=500)
@given(st.binary(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=25).map("".join))
def test_any_content_gives_a_sound_table_or_one_sentence(read_text, content):
    try:
        table, refusal = read_text(content).table, None
    except GapMinerError as error:
        table, refusal = None, str(error)
    if refusal:
        assert "; " in refusal
        assert "\n" not in refusal
        return
    assert isinstance(table.index, pd.RangeIndex)
    assert table.columns.is_unique
    assert all(isinstance(name, str) and name for name in table.columns)
    assert {str(dtype) for dtype in table.dtypes} <= {"int64", "float64", "bool", "boolean", "str"}
    assert pd.read_parquet(io.BytesIO(table.to_parquet())).shape == table.shape
