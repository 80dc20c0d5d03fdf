import json

import numpy as np
import pandas as pd
import pytest

import gapminer
from gapminer.dashboard.discover.progress import rings
from gapminer.dashboard.review.report import report_of
from gapminer.studies.views.discover.progress import progress_of
from tests.studies.views.samples import state_of

pytestmark = pytest.mark.usefixtures("no_model")


def table(rows, size=10, seed=0):
    rng = np.random.default_rng(seed)
    y = np.abs(rng.standard_normal((rows, size)))
    y /= np.linalg.norm(y, axis=1, keepdims=True)
    return pd.DataFrame(y).add_prefix("y").assign(x=rng.random(rows))


def study_of(rows, size=10):
    return gapminer.create_study("s", table(rows, size), maximize=[f"y{i}" for i in range(size)])


@pytest.mark.parametrize(("rows", "size", "estimated"), [(200, 10, True), (200, 3, False)])
def test_every_place_says_whether_it_is_an_estimate(cli, rows, size, estimated):
    study = study_of(rows, size)
    first = study.hypervolume()
    study.record(table(20, size, seed=1))
    state = json.loads(cli("status s --json").out)
    assert state["hypervolume_estimated"] is estimated
    assert state["hypervolume"] > state["first_hypervolume"] == pytest.approx(first, rel=1e-12)
    assert ("(estimated hypervolume" in cli("status s").out) is estimated
    assert ("cover an estimated" in report_of(study.handle)) is estimated
    assert (", estimated" in str(rings(progress_of(state_of(study))))) is estimated
    table(5, size, seed=2).to_csv("known.csv", index=False)
    said = cli("run s --budget 0 --lookup known.csv").out
    assert ("(estimated hypervolume" in said) is estimated


def test_the_first_value_stays_exact_once_the_present_one_is_not():
    study = study_of(20)
    before = study.status()
    study.record(table(1, seed=1))
    after = study.status()
    assert (before["hypervolume_estimated"], after["hypervolume_estimated"]) == (False, True)
    assert after["hypervolume"] > after["first_hypervolume"] == before["hypervolume"]


def test_a_repeat_leaves_the_first_estimate_as_it_was():
    study = study_of(60)
    first = study.hypervolume()
    study.record(table(60)[:3].assign(y0=0.9))
    assert study.status()["first_hypervolume"] == first != study.hypervolume()


@pytest.mark.parametrize(("step", "trials"), [(0.0, 2), (0.2, 5)])
def test_patience_tells_growth_from_none_in_an_estimate(step, trials):
    study, calls = study_of(60), []

    def evaluate(parameters):
        calls.append(parameters)
        return {f"y{i}": 0.01 + step * (2 + len(calls)) for i in range(10)}

    assert len(study.run(evaluate, 5, 1, "random", patience=2)) == trials


def test_too_many_objectives_are_refused():
    with pytest.raises(gapminer.GapMinerError, match=r"21 objectives is past the limit of 20"):
        study_of(10, 21)
    assert gapminer.list_studies() == []


def test_a_study_that_is_past_the_limit_opens_and_changes_but_gains_none(monkeypatch):
    with monkeypatch.context() as raised:
        raised.setenv("GAPMINER_MAX_OBJECTIVES", "40")
        study_of(30, 40)
    study = gapminer.open_study("s")
    assert study.status()["hypervolume"] > 0
    study.configure(goals={"y0": "minimize"}, budget=5)
    study.configure(goals={"y1": None})
    study.record(table(2, 40, seed=1))
    assert len(study.propose(2, "random")) == 2
    assert "Best trade-offs" in report_of(study.handle)
    with pytest.raises(gapminer.GapMinerError, match="GAPMINER_MAX_OBJECTIVES"):
        study.configure(goals={"y1": "maximize"})
    assert len(study.settings.objectives) == 39
