"""Rows find their trials as a comparison of all with all would have it, but without one."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gapminer
from gapminer.studies.trials.pairing import Pairing
from gapminer.studies.trials.rounding import Rounding, same

NO_LEVELS = SimpleNamespace(axes=())
NUMBERS = [0, 1, 3, 3.4, 3.04, 2.96, 1000, 1004, 1004.5, 1.23456e-7, 1.23e-7, 12_345_678, 1.23e7]
NUMBERS += [-0.5, -0.54, 0.1 + 0.2, 0.3, 999.96, 9.996e-5, 1e-4]
CELLS = st.fixed_dictionaries(
    {
        "a": st.sampled_from([*NUMBERS, None]),
        "b": st.sampled_from(["x", None]),
        "y": st.sampled_from([1.5, 1.54, None]),
    }
)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(CELLS, min_size=15, max_size=50), st.lists(CELLS, max_size=12))
def test_the_index_finds_what_comparing_everything_finds(stored, rows):
    left = [SimpleNamespace(id=id, cells=cells) for id, cells in enumerate(stored)]
    rounding = Rounding(rows, lambda: NO_LEVELS)
    pairing = Pairing(left, rounding, ["a", "b"], ["y"])
    for row in rows:
        names = ["a", "b"] + ["y"] * (row["y"] is not None)
        near = [t for t in left if rounding.fits(t.cells, row, names)]
        equal = [t for t in near if all(same(t.cells[name], row[name]) for name in names)]
        assert pairing.near(row) == near
        expected = next(iter(equal or near), None)
        assert (pairing.take_equal(row) or pairing.take_near(row)) is expected
        left = [trial for trial in left if trial is not expected]


def test_a_row_that_is_only_close_does_not_take_another_rows_trial():
    trial, rows = SimpleNamespace(id=1, cells={"a": 0.12345}), [{"a": 0.123}, {"a": 0.12345}]
    assert Pairing([trial], Rounding(rows, lambda: NO_LEVELS), ["a"]).take_all(rows) == [
        None,
        trial,
    ]


def log(kind, rows, seed=0):
    rng = np.random.default_rng(seed)
    values = {
        "distinct": rng.uniform(1, 2, (rows, 4)),
        "few values": rng.integers(10, 14, (rows, 4)) + 0.0001,
        "all alike": np.full((rows, 4), 1.2341 + seed),
    }
    return pd.DataFrame(values[kind], columns=["a", "b", "c", "y"])


@pytest.mark.parametrize("kind", ["distinct", "few values", "all alike"])
@pytest.mark.parametrize("again", ["as it was", "rounded", "renamed and rounded"])
def test_a_long_log_comes_again_with_few_comparisons(kind, again, tmp_path, monkeypatch):
    study = gapminer.create_study("s", space=dict.fromkeys("abc", (0.0, 20.0)), maximize="y")
    rows, calls, could_be = log(kind, 600), [], Rounding.could_be
    rows.to_csv(path := tmp_path / "log.csv", index=False)
    assert study.record(path, retrain=False).measured == list(range(1, 601))
    if "renamed" in again:
        path = tmp_path / "copy.csv"
    else:
        rows = pd.concat([log("all alike", 1, seed=5), rows])
    (rows if again == "as it was" else rows.round(3)).to_csv(path, index=False)
    monkeypatch.setattr(Rounding, "could_be", lambda *given: calls.append(1) or could_be(*given))
    recorded = study.record(path, retrain=False)
    assert recorded.measured == ([] if "renamed" in again else [601])
    assert recorded.repeated == list(range(1, 601))
    assert len(calls) < 30 * 600
