import numpy as np
import pandas as pd
import pytest

import gapminer
from gapminer import GapMinerError, GapMinerWarning, SpaceExhaustedError
from gapminer.studies.setup.guessing.kinds import infer_kind
from gapminer.studies.setup.guessing.labels import label_verdict
from tests.studies.samples import PARAMETERS, cache_study, runs


@pytest.mark.parametrize(
    ("values", "kind"),
    [
        (np.linspace(0.5, 9.5, 40), "continuous"),
        ([0.0, 1.0], "continuous"),
        (range(3, 43), "integer"),
        (np.geomspace(1e-5, 1e-1, 40), "log"),
        (np.geomspace(10, 1e6, 40).astype(int), "log-integer"),
        ([1, 2, 4, 8, 16], "set"),
        ([0.1, 0.25, 0.7] * 5, "set"),
        (["a", "b"], "categorical"),
        ([True, False], "categorical"),
    ],
)
def test_kinds_are_inferred(values, kind):
    assert infer_kind(pd.Series(values)) == kind


@pytest.mark.parametrize(
    ("name", "values", "why"),
    [
        ("run_id", [4, 9, 2], "looks like an id"),
        ("n", range(60), "looks like an id"),
        ("n", [7, 7], "constant"),
        ("note", [f"note {i}" for i in range(20)], "different in every row"),
        ("day", ["2024-01-02", "2024-01-03"], "dates"),
        ("threads", [1, 2, 3], ""),
    ],
)
def test_columns_that_only_name_rows_are_labels(name, values, why):
    verdict = label_verdict(name, pd.Series(values))
    assert (verdict.why if verdict else "") == why


def test_a_changed_kind_changes_the_proposals(study, no_model):
    study.configure(kinds={"l1": "integer", "l2": "set"})
    batch = study.propose(20, "random")
    assert (batch["l1"] % 1 == 0).all()
    assert set(batch["l2"]) <= set(runs()["l2"])
    study.configure(kinds={"l1": "log"}, space={"l1": (0.001, 1000.0)})
    assert 0.05 < study.propose(60, "random")["l1"].median() < 20


def test_bounds_limit_proposals_while_old_rows_stay_and_train():
    study = cache_study(space={"l1": (50.0, 60.0), "policy": ["fifo"]})
    batch = study.propose(4)
    assert batch["l1"].between(50, 60).all()
    assert set(batch["policy"]) == {"fifo"}
    assert len(study.to_frame()) == 12
    assert len(study.front())
    predicted = study.predict(runs())["cost_predicted"]
    assert predicted.tolist() == pytest.approx(runs()["cost"].tolist(), rel=0.15)


def test_an_open_end_follows_the_rows_and_none_resets(study, no_model):
    study.configure(space={"l1": (35.0, None)})
    assert study.propose(30, "random")["l1"].between(35, runs()["l1"].max()).all()
    study.configure(space={"l1": None})
    assert study.propose(30, "random")["l1"].min() < 35


def test_a_refused_change_changes_nothing(study):
    before = study.settings
    with pytest.raises(GapMinerError, match="No configuration"):
        study.configure(seed=3, constraints=["l1 > 1000"])
    assert study.settings == before


@pytest.mark.parametrize("strategy", ["auto", "gaps", "random"])
def test_nothing_is_proposed_twice_until_the_space_is_used_up(strategy):
    table = pd.DataFrame({"x": [1, 2, 3], "c": ["a", "b", "a"], "y": [1.0, 2.0, 3.0]})
    study = gapminer.create_study("s", table, maximize="y", space={"x": (1, 6)})
    study.exclude(1)
    first = study.propose(4, strategy)
    study.reject(first["trial"][0])
    study.fail(first["trial"][1])
    study.record(first[2:3].assign(y=0.5))
    with pytest.warns(GapMinerWarning, match="Only 5 of 9"):
        rest = study.propose(9, strategy)
    everything = pd.concat([table, first, rest])
    assert len(everything) == len(everything.drop_duplicates(["x", "c"])) == 12
    with pytest.raises(SpaceExhaustedError, match="used up"):
        study.propose(1, strategy)


def test_the_seed_decides_the_proposals(no_model):
    first, second, other = (
        cache_study(name, seed=seed).propose(3)[PARAMETERS]
        for name, seed in [("a", 1), ("b", 1), ("c", 2)]
    )
    assert first.equals(second)
    assert not first.equals(other)


def test_a_focus_narrows_the_search(study, no_model):
    focus = {"ranges": {"l1": (20, 22)}, "levels": {"policy": ["arc"]}}
    batch = study.propose(5, "random", focus=focus)
    assert batch["l1"].between(20, 22).all()
    assert set(batch["policy"]) == {"arc"}


def test_a_configuration_of_your_own_is_checked_and_added_once():
    study = cache_study(constraints="l2 >= 3 * l1")
    mine = {"l1": 20, "l2": 70, "policy": "arc"}
    assert study.add(mine) == study.add(pd.Series(mine)) == 13
    for wrong, message in [
        (mine | {"l2": 50}, "breaks"),
        (mine | {"l1": 1}, "not an allowed value"),
        (mine | {"l3": 1}, "no parameter 'l3'"),
        ({"l1": 20}, "no value for 'l2'"),
        ([20, 70], "give a dict"),
    ]:
        with pytest.raises(GapMinerError, match=message):
            study.add(wrong)
    assert study.pending()["trial"].tolist() == [13]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [((0,), "at least 1"), ((2.5,), "whole"), ((1001,), "MAX_BATCH"), ((1, "rnd"), "no strategy")],
)
def test_a_wrong_request_is_refused(study, arguments, message):
    with pytest.raises(GapMinerError, match=message):
        study.propose(*arguments)


def test_a_misspelt_level_gets_no_prediction(study):
    with pytest.raises(GapMinerError, match="did you mean 'lru'"):
        study.predict({"l1": 20, "l2": 60, "policy": "lruu"})
