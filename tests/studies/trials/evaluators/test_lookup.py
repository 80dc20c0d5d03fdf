import pandas as pd
import pytest

from gapminer import GapMinerError, LookupTable, create_study
from gapminer.studies.trials.evaluators.base import Attempt


def look_up(table, **parameters):
    return LookupTable(table).evaluate(Attempt(1, parameters, ["y"]))


@pytest.mark.parametrize(
    ("column", "value", "expected"),
    [
        ([0.1, 0.3], 0.1 + 0.2, 20),
        ([0.1, 0.3], 0.30001, None),
        ([0.3, 0.1 + 0.2], 0.3, 15),
        ([0.0, 1e-30], 1e-30, 20),
        ([-2, 3], -2.0000000000001, 10),
        ([2**60, 2**60 + 1], 2**60 + 1, 20),
        ([10**12, 5], 10**12 + 1, None),
        (pd.array([0.1, 0.3], "float32"), 0.3, 20),
        (pd.array([1, None], "Int64"), None, 20),
        ([1.0, 2.0], None, None),
        ([None, None], None, 15),
        ([True, False], False, 20),
        (["lru", "LRU"], "LRU", 20),
        (["lru", "arc"], "lru ", None),
        (["auto", 0.3], 0.1 + 0.2, 20),
        (pd.Categorical([4, 8]), 8.0, 20),
    ],
)
def test_which_values_match(column, value, expected):
    result = look_up(pd.DataFrame({"x": column, "y": [10, 20]}), x=value)
    assert result.outcomes.get("y") == expected
    assert (result.failure is None) == (expected is not None)


def test_all_parameters_must_match_in_one_row():
    table = pd.DataFrame({"a": [1, 2], "b": ["p", "q"], "y": [10, 20]}, index=[5, 5])
    assert look_up(table, b="q", a=2).outcomes == {"y": 20}
    assert "no row" in look_up(table, a=1, b="q").failure


def test_repeats_are_averaged_without_their_missing_values():
    table = pd.DataFrame({"x": [1, 1, 1, 2], "y": [1.0, None, 4.0, None]})
    assert look_up(table, x=1).outcomes == {"y": 2.5}
    assert look_up(table, x=2).outcomes == {"y": None}


def test_a_real_file_agrees_with_a_group_by(data):
    path = data("crossed_barrel.csv")
    frame, table = pd.read_csv(path), LookupTable(path)
    *names, outcome = frame.columns
    for values, mean in frame.groupby(names)[outcome].mean().iloc[::10].items():
        result = table.evaluate(Attempt(1, dict(zip(names, values, strict=True)), [outcome]))
        assert result.outcomes[outcome] == pytest.approx(mean)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (pd.DataFrame({"z": [1]}), "lacks 'x', 'y'"),
        (pd.DataFrame([[1, 2, 3]], columns=["x", "y", "y"]), "several columns named 'y'"),
        (pd.DataFrame(columns=["x", "y"]), "no rows"),
        ("absent.csv", "absent.csv"),
    ],
)
def test_check_says_what_is_wrong_with_the_table(table, message):
    evaluator = LookupTable(table)
    with pytest.raises(GapMinerError, match=message):
        evaluator.check(["x"], ["y"])


@pytest.mark.parametrize("others", [[], ["heat", "heat"]])
def test_an_outcome_that_nothing_needs_may_be_absent_or_ambiguous(others):
    first = pd.DataFrame({"x": [1, 4], "y": [10.0, 40.0], "heat": [0.5, 0.7]})
    study = create_study("s", first, maximize="y", outcomes=["heat"], space={"x": (1, 4)})
    table = pd.DataFrame([[2, 20.0, *[0.6] * len(others)]], columns=["x", "y", *others])
    trial = study.add({"x": 2})
    assert study.verify(LookupTable(table))["status"].tolist() == ["measured"]
    assert study.to_frame().loc[trial, "y"] == 20
    assert pd.isna(study.to_frame().loc[trial, "heat"])
