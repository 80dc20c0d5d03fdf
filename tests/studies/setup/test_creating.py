import os
import sys

import numpy as np
import pandas as pd
import pytest

import gapminer
from gapminer import GapMinerError
from gapminer.studies.catalog import create_from_file
from gapminer.studies.storage.home import Home
from gapminer.studies.storage.transaction import Transaction
from tests.studies.samples import GOALS, cache_study, evaluate, runs


def assert_nothing_was_made(home):
    assert gapminer.list_studies() == []
    assert list(home.glob("tables/*")) == []


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"maximize": "thruput"}, "no column 'thruput'; did you mean 'throughput'"),
        ({"ignore": "run"}, "no column 'run'"),
        ({"maximise": "throughput"}, "did you mean 'maximize'"),
        ({"maximize": "policy"}, "holds text"),
        ({"maximize": "cost"}, "both maximized and minimized"),
        ({"ignore": "cost"}, "cannot be ignored"),
        ({"labels": "l1", "space": {"l1": (1, 2)}}, "name it in one place"),
        ({"constraints": ["l1 > l2 + 1000"]}, "No configuration within the bounds"),
        ({"constraints": ["l1 < 20", "l1 > 30"]}, "No configuration within the bounds"),
        ({"constraints": "l1 + l2"}, "not a condition"),
        ({"constraints": "__import__('os') > 1"}, "no function '__import__'"),
        ({"space": {"l1": (9, 1)}}, "lower bound first"),
        ({"space": {"l1": (1, np.inf)}}, "must be finite"),
        ({"space": {"l1": (1, 2, 3)}}, "wider than the range.*as a list"),
        ({"space": {"l1": (1, 2, 3, 4)}}, "as a list"),
        ({"space": {"l1": []}}, "one real value"),
        ({"space": {"l1": ["big"]}}, "must be a number"),
        ({"space": {"l1": 4}}, "tuple or a list"),
        ({"space": {"policy": ("lru", "arc")}}, "as a list"),
        ({"space": ["l1"]}, "must be a dict"),
        ({"space": {"l1": (0.0, 9.0)}, "kinds": {"l1": "log"}}, "above zero"),
        ({"kinds": {"policy": "integer"}}, "does not hold numbers"),
        ({"kinds": {"l1": "float"}}, "no kind 'float'"),
        ({"derived": {"cost": "l1 * 2"}}, "choose a new name"),
        ({"derived": {"a": "a + 1"}}, "no column 'a'"),
        ({"reference": {"l1": 0}}, "no objective 'l1'"),
        ({"t1": 20}, "0.2 means 20%"),
        ({"budget": -1}, "zero or more"),
        ({"seed": 2**64}, "seed must be below"),
    ],
)
def test_wrong_settings_are_explained_and_leave_nothing(home, settings, message):
    with pytest.raises(GapMinerError, match=message):
        cache_study(**settings)
    assert_nothing_was_made(home)


@pytest.mark.parametrize(("content", "message"), [("", "empty"), (None, "no file")])
def test_an_empty_or_absent_file_leaves_nothing(home, tmp_path, content, message):
    if content is not None:
        (tmp_path / "runs.csv").write_text(content)
    with pytest.raises(GapMinerError, match=message):
        gapminer.create_study("s", tmp_path / "runs.csv", **GOALS)
    assert_nothing_was_made(home)


def test_a_failure_while_storing_leaves_nothing(home, monkeypatch):
    def interrupt(*_):
        assert list(home.glob("tables/*/*.parquet"))
        raise KeyboardInterrupt

    monkeypatch.setattr(Transaction, "add_import", interrupt)
    with pytest.raises(KeyboardInterrupt):
        cache_study()
    assert_nothing_was_made(home)


@pytest.mark.parametrize("name", ["", " a", "a/b", "..", "a\\b", "a\nb", "x" * 81, None])
def test_unusable_names_are_refused(name):
    with pytest.raises(GapMinerError, match="cannot name a study"):
        cache_study(name)


def test_a_name_in_use_is_refused_and_a_misspelt_one_corrected(study):
    with pytest.raises(GapMinerError, match="already a study"):
        gapminer.create_study("cache", runs(3))
    assert len(study.to_frame()) == 12
    with pytest.raises(GapMinerError, match="did you mean 'cache'"):
        gapminer.open_study("cahce")


def test_two_rows_give_proposals_without_predictions():
    batch = gapminer.create_study("s", runs(2), **GOALS).propose(3)
    assert len(batch.drop_duplicates(["l1", "l2", "policy"])) == 3
    assert batch["cost_predicted"].isna().all()


def test_a_constant_column_is_a_label_until_it_has_a_range(no_model):
    study = gapminer.create_study("s", runs().assign(ways=4), **GOALS)
    assert "ways" not in study.propose(1, "random")
    study.configure(space={"ways": (2, 16)})
    assert study.propose(9, "random")["ways"].nunique() > 1


def test_a_constant_objective_is_predicted_as_it_is():
    study = gapminer.create_study("s", runs().assign(cost=5.0), **GOALS)
    assert study.propose(2)["cost_predicted"].tolist() == pytest.approx([5, 5])
    assert study.front().index.tolist() == [study.to_frame()["throughput"].idxmax()]


def test_infinite_and_missing_outcomes_stay_in_the_table_but_off_the_front():
    table = runs()
    table.loc[0, "throughput"], table.loc[1, "cost"], table.loc[2, "cost"] = np.inf, np.nan, -np.inf
    study = gapminer.create_study("s", table, **GOALS)
    assert len(study.to_frame()) == 12
    assert study.front().index.min() > 3
    assert 0 < study.hypervolume() <= 1
    assert np.isfinite(study.propose(2).drop(columns="policy")).all(axis=None)


def test_the_largest_float_as_an_outcome_does_not_stop_the_study(study):
    study.record(runs(2, seed=4).assign(cost=sys.float_info.max))
    assert study.propose(2, "random")["cost_predicted"].between(0, 500).all()


def test_a_study_can_start_from_no_rows():
    space = {"l1": (1.0, 64.0), "l2": range(32, 256, 32), "policy": {"lru": 0, "arc": 1}.keys()}
    study = gapminer.create_study("s", space=space, **GOALS)
    assert (len(study.to_frame()), len(study.front()), study.hypervolume()) == (0, 0, 0)
    done = study.run(evaluate, budget=7, batch=5)
    assert done["cost_predicted"].notna().tolist() == [False] * 5 + [True] * 2
    assert (done["l2"] % 32 == 0).all()
    assert study.hypervolume() > 0


def test_a_study_with_nothing_to_vary_says_so():
    study = gapminer.create_study("s", pd.DataFrame({"x": [1], "y": [2]}), maximize="y")
    with pytest.raises(GapMinerError, match="no parameter to vary"):
        study.propose()


def test_an_upload_guesses_its_name_and_outcomes(tmp_path):
    runs().to_csv(tmp_path / "upload", index=False)
    made = [create_from_file(Home(), tmp_path / "upload", "../runs.csv") for _ in range(2)]
    assert [study.name for study in made] == ["-runs", "-runs-2"]
    assert made[0].settings.names("outcome") == ["throughput", "cost"]


def test_bytes_that_are_not_text_in_a_file_name_or_a_note_do_no_harm(tmp_path, no_model):
    path = tmp_path / os.fsdecode(b"caf\xe9.csv")
    path.write_text(runs().to_csv(index=False))
    study = gapminer.create_study("s", path, description=path.name, **GOALS)
    study.reject(study.propose(1, "random")["trial"], reason=path.name)
    assert study.settings.description == study.trials()["reason"][0] == "caf?.csv"


def test_text_that_looks_like_code_stays_text(home, no_model):
    name, column = "x'); DROP TABLE studies;--", "<b>{0}%s`"
    levels = ["=1+1", "$(touch x)", "<script>alert(1)</script>", "007", 'a,"b"', "NA"]
    table = pd.DataFrame({column: levels * 2, "n": [1] * 6 + [2] * 6, "y": range(12)})
    gapminer.create_study(name, table, maximize="y", space={"n": [3]})
    study = gapminer.open_study(name)
    done = study.run(lambda tried: {"y": 1, "seen": tried[column]}, 6, strategy="random")
    assert sorted(done[column]) == sorted(levels)
    assert study.to_frame()["seen"].dropna().tolist() == done[column].tolist()
    assert not [path for path in home.rglob("*") if "DROP" in path.name]


@pytest.mark.parametrize(
    ("setting", "value", "settings"),
    [("COLUMNS", 4, {}), ("ROWS", 11, {}), ("LEVELS", 11, {"kinds": {"l1": "categorical"}})],
)
def test_a_limit_names_its_setting(home, monkeypatch, setting, value, settings):
    monkeypatch.setenv(f"GAPMINER_MAX_{setting}", str(value))
    with pytest.raises(GapMinerError, match=f"GAPMINER_MAX_{setting}"):
        cache_study(**settings)
    assert_nothing_was_made(home)
