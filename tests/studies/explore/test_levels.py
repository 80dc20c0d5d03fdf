"""`summarize_levels`, against pandas."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gapminer import GapMinerError, summarize_levels
from gapminer.compute.levels.figures import QUANTILES

FIGURES = ["count", "mean", "std", *QUANTILES]
LEVELS = {"fs": ["btrfs", "ext4", "xfs", None], "block": [1, 4, 16], "sync": [False, True]}
# Neighbouring floats test the sort, which at first looks only at the leading bits.
TARGETS = st.one_of(
    st.floats(-1e9, 1e9),
    st.sampled_from([0.0, -0.0, np.nan, np.inf, 7.0]),
    st.integers(-9, 9).map(lambda step: np.sign(step) * (1 + abs(step) * 2.0**-52)),
)
ROWS = st.lists(
    st.tuples(*map(st.sampled_from, LEVELS.values()), TARGETS), min_size=1, max_size=200
)


def with_pandas(values):
    known = values[np.isfinite(values)]
    return [len(known), known.mean(), known.std(), *known.quantile([*QUANTILES.values()])]


def rows_at(column, level):
    if isinstance(level, pd.Interval):
        return (column >= level.left) & (column < level.right)
    return column.isna() if level is None else column == level


def check(table, keep, kept):
    summary = summarize_levels(table, "y", keep)
    for name, part in summary.groupby("parameter"):
        assert part["count"].sum() == np.isfinite(kept.y).sum()
        for level, found in zip(part["level"], part[FIGURES].to_numpy(), strict=True):
            values = kept.y[rows_at(kept[name], level)]
            size = values[np.isfinite(values)].abs().max()
            np.testing.assert_allclose(
                found, with_pandas(values), 1e-9, 1e-12 * np.nan_to_num(size)
            )
    return summary


@settings(deadline=None, max_examples=60)
@given(ROWS, st.data())
def test_every_figure_agrees_with_pandas_under_any_filter(rows, data):
    table = pd.DataFrame(rows, columns=[*LEVELS, "y"])
    keep, passing = {}, np.ones(len(table), bool)
    for name in data.draw(st.sets(st.sampled_from([*LEVELS]))):
        present = {row[[*LEVELS].index(name)] for row in rows}
        keep[name] = data.draw(st.lists(st.sampled_from(sorted(present, key=str))))
        passing &= np.any([passing & False, *(rows_at(table[name], x) for x in keep[name])], axis=0)
    summary = check(table, keep, table[passing])
    lowest = summary["min"].min()
    assert np.isnan(lowest) or lowest == table.y[passing].min()


@settings(deadline=None, max_examples=30)
@given(st.lists(st.tuples(TARGETS, TARGETS), min_size=1, max_size=120), st.floats(-10, 10))
def test_bins_hold_every_row_once_and_a_range_may_cut_through_them(rows, low):
    table = pd.DataFrame(rows, columns=["x", "y"])
    table["x"] = table.x.replace(np.inf, np.nan)
    check(table, None, table)
    check(table, {"x": (low, None)}, table[table.x >= low])


def test_a_large_table_with_a_large_offset_stays_exact():
    rng = np.random.default_rng(0)
    codes = rng.integers(3, size=(120_001, 2))
    table = pd.DataFrame({"a": pd.Categorical(codes[:, 0]), "b": codes[:, 1]})
    table["y"] = 1e6 + rng.normal(size=len(table))
    summary = check(table, {"b": [0, 2]}, table[table.b != 1])
    assert summary["std"].dropna().between(0.98, 1.02).all()


def levels_of(cells, **options):
    table = pd.DataFrame({"x": cells, "y": 1.0})
    return summarize_levels(table, "y", **options)["level"].tolist()


@pytest.mark.parametrize(
    "ordered",
    [
        ["2", "10", "100"],
        ["512B", "4KB", "64 KB", "1MB", "2G"],
        ["run2", "run10", "Run11"],
        ["low", "medium", "high"],
        [-1.5, 2.0, 10.0, None],
        [False, True],
    ],
)
def test_levels_come_in_their_natural_order(ordered):
    assert levels_of(ordered[::-1] * 3) == ordered


def test_many_numbers_are_binned_evenly_at_short_edges():
    table = pd.DataFrame({"x": np.random.default_rng(0).lognormal(0, 2, 1000), "y": 1.0})
    summary = summarize_levels(table, "y", bins=4)
    assert summary["count"].between(200, 300).all()
    assert all(float(f"{level.right:.2g}") == level.right for level in summary["level"])
    second = summary["level"][1]
    assert summarize_levels(table, "y", {"x": [second]}, bins=4)["kept"].tolist() == [0, 1, 0, 0]


def test_a_column_of_500_levels_folds_its_rare_ones():
    names = [f"host{n}" for n in range(500)]
    table = pd.DataFrame({"x": names * 2 + names[100:110] * 5 + [None], "y": 1.0})
    summary = summarize_levels(table, "y", most_levels=11).set_index("level")["count"]
    assert summary.to_dict() == {**dict.fromkeys(names[100:110], 7), "(490 others)": 980, None: 1}
    one = summarize_levels(table, "y", {"x": ["host7", "host100"]}, most_levels=11)
    assert one.query("kept")["count"].tolist() == [7, 2]


def test_dates_can_be_kept_by_their_level():
    table = pd.DataFrame({"day": pd.to_datetime(["2024-05-01", "2024-05-02"]), "y": [1, 2]})
    day = summarize_levels(table, "y")["level"][1]
    assert summarize_levels(table, "y", {"day": day})["max"].dropna().tolist() == [2]


def test_a_file_gives_what_pandas_finds_in_it(data):
    table = pd.read_csv(data("PostgreSQL.csv")).rename(columns={"Performance-": "y"})
    summary = check(table, {"WorkMem": [256, 4096]}, table[table.WorkMem != 1024])
    assert summary.loc[summary["effect"].idxmax(), "parameter"] == "fsync"
    assert len(summarize_levels(data("PostgreSQL.csv"), "Performance-", parameters="fsync")) == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"target": "sped"}, "did you mean 'speed'"),
        ({"target": "fs"}, "does not hold numbers"),
        ({"keep": {"fs": ["ext5"]}}, "no level of 'fs' called 'ext5'; did you mean 'ext4'"),
        ({"keep": {"disk": ["a"]}}, "no column 'disk'"),
        ({"keep": ["fs"]}, "give a dict"),
        ({"bins": 0}, "bins must be a whole number"),
    ],
)
def test_mistakes_are_explained(arguments, message):
    table = pd.DataFrame({"fs": ["ext4", "xfs"], "speed": [1, 2]})
    with pytest.raises(GapMinerError, match=message):
        summarize_levels(table, **({"target": "speed"} | arguments))
