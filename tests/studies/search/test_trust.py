import numpy as np
import pandas as pd
import pytest

import gapminer


def outcomes(p):
    return {"y": 3 * p["a"] + np.sin(4 * p["b"]) * 0.5, "cost": 1 + p["c"]}


@pytest.fixture
def study():
    points = pd.DataFrame(np.random.default_rng(0).random((50, 3)), columns=list("abc"))
    table = points.assign(**outcomes(points))
    table["y"] += np.random.default_rng(1).normal(0, 0.1, 50)
    return gapminer.create_study("s", table, maximize="y", minimize="cost")


def test_unseen_rows_are_named_and_their_intervals_mostly_hold(study):
    study.exclude([1, 2])
    trust = study.trust()
    unseen = trust.unseen.query("outcome == 'y'").set_index("id")
    pd.testing.assert_series_equal(
        unseen["measured"].sort_index(), study.to_frame()["y"], check_names=False
    )
    misses = (unseen["predicted"] - unseen["measured"]).abs()
    assert 0.06 < misses.mean() < 0.14  # The noise alone is 0.08; a model that had seen them, less.
    assert trust.summary.loc["y", "held"] == (misses <= 2 * unseen["std"]).mean() > 0.85


def test_importance_follows_each_objective(study):
    shares = study.trust().importance
    assert shares["y"].sort_values().index.tolist() == ["c", "b", "a"]
    assert shares.loc["c", "y"] < 0.02
    assert shares.loc["c", "cost"] > 0.98


def test_verified_trials_that_surprise_the_model_count_against_it(study):
    batch = study.propose(4)
    study.record(batch.assign(y=batch["y_predicted"] + [0, 0, 0, 9], cost=batch["cost_predicted"]))
    summary = study.trust().summary
    assert summary.loc["y", ["trials", "trials_held"]].tolist() == [4, 0.75]
    assert summary.loc["cost", "trials_held"] == 1


def test_without_a_model_there_is_nothing_to_trust():
    trust = gapminer.create_study("s", space={"a": (0.0, 1.0)}, maximize="y").trust()
    assert trust.summary.empty
    assert trust.unseen.empty
    assert trust.importance.empty
