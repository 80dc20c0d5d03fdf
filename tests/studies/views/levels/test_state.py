"""What the Levels page says of a study."""

import itertools
import json

import numpy as np
import pandas as pd
import pytest

import gapminer
from gapminer.callbacks.levels import ANSWERS
from gapminer.compute.levels.advice import effect, improvement_bounds
from gapminer.compute.levels.figures import Figures


def ask(study, question="levels", focus=None, **view):
    answer = ANSWERS[question](study.handle, {"view": view, "focus": focus})
    return json.loads(json.dumps(answer, allow_nan=False))


def levels(state, name):
    (group,) = (each for each in state["groups"] if each["name"] == name)
    return {level["label"]: level for level in group["levels"]}


def suggested(state):
    groups = state["groups"]
    return [(groups[g]["name"], groups[g]["levels"][i]["label"]) for g, i in state["suggestions"]]


def grid(repeats=8):
    """Speed is higher with "fast" and with more threads, and steady in mode "calm"."""
    rng = np.random.default_rng(0)
    cells = itertools.product(["fast", "slow"], ["calm", "wild"], [1, 2, 8], range(repeats))
    table = pd.DataFrame(cells, columns=["disk", "mode", "threads", "run"]).drop(columns="run")
    noise = rng.normal(size=len(table)) * np.where(table["mode"] == "calm", 0.1, 6)
    return table.assign(speed=50 + 8 * (table.disk == "fast") + 0.6 * table.threads + noise)


@pytest.fixture
def study():
    return gapminer.create_study("grid", grid(), maximize="speed")


def test_a_dropped_level_shows_what_it_would_bring_back(study):
    table, state = grid(), ask(study, focus={"levels": {"disk": ["fast"], "threads": [1, 2]}})
    slow = levels(state, "disk")["slow"]
    assert not slow["kept"]
    assert slow["max"] == table.query("disk == 'slow' and threads < 8").speed.max()
    assert levels(state, "threads")["8"]["count"] == state["whole"]["count"] / 2 == 16


def test_suggestions_follow_the_goal_and_spare_locked_and_hidden_parameters(study):
    assert suggested(ask(study)) == [("disk", "fast"), ("threads", "8")]
    assert suggested(ask(study, aim="lowest"))[0] == ("disk", "slow")
    assert suggested(ask(study, aim="stable"))[0] == ("mode", "calm")
    assert suggested(ask(study, locked=["disk"], off=["threads"])) == []


@pytest.mark.parametrize("aim", ["highest", "stable"])
def test_a_level_of_few_rows_gets_no_credit(aim):
    ordinary = np.random.default_rng(0).normal(0, 5, 200)
    for count, credited in ((4, False), (30, True)):
        parts = [ordinary, np.full(count, 30.0)]
        whole = Figures.of(np.concatenate(parts))
        assert (improvement_bounds([*map(Figures.of, parts)], whole, aim, 2)[1] > 0) == credited


def test_noise_is_seldom_suggested_and_has_no_effect():
    alarms, effects = 0, []
    for values in np.random.default_rng(0).normal(size=(200, 12, 6)):
        figures = [Figures.of(level) for level in values]
        alarms += improvement_bounds(figures, Figures.of(values.ravel()), "highest", 12).any()
        effects.append(effect(figures))
    assert alarms <= 20
    assert np.mean(effects) < 0.04  # The plain share of the variance would be 0.15.


def test_the_trail_names_each_step_and_gives_its_ends(study):
    fast, both = {"disk": ["fast"]}, {"disk": ["fast"], "threads": [1, 8]}
    steps = [{"levels": each} for each in ({}, fast, both, fast, {"disk": []})]
    trail = ask(study, trail=steps)["trail"]
    titles = ["No filter", "disk: only fast", "threads: without 2", "Back to step 2"]
    assert [step["title"] for step in trail] == [*titles, "disk: without fast"]
    assert trail[2]["min"] == grid().query("disk == 'fast' and threads != 2").speed.min()
    assert trail[4] == {"title": "disk: without fast", "count": 0}


def test_the_best_configurations_go_by_the_mean_of_their_repeats(study):
    expected = grid().groupby(["disk", "mode", "threads"]).speed.agg(["mean", "std"])
    best = ask(study, "best")["rows"]
    assert [row["mean"] for row in best] == pytest.approx(expected["mean"].nlargest(10).tolist())
    assert ask(study, "best", aim="stable")["rows"][0]["std"] == pytest.approx(
        expected["std"].min()
    )
    (first, *_) = ask(study, "best", off=["mode"])["rows"]
    assert (first["cells"], first["count"]) == (["fast", "8"], 16)
    study.configure(constraints=["threads < 8"])
    assert "8" not in {row["cells"][2] for row in ask(study, "best")["rows"]}


def test_untried_combinations_are_untried_allowed_and_can_be_searched(no_model):
    table = grid(1).query("not (disk == 'fast' and threads == 8)")
    table = table.query("not (disk == 'slow' and mode == 'calm' and threads == 1)")
    study = gapminer.create_study("holes", table, maximize="speed")

    def untried(**focus):
        return [dict(row["levels"]) for row in ask(study, "untried", {"levels": focus})["rows"]]

    pair, whole = {"disk": "fast", "threads": "8"}, {"disk": "slow", "mode": "calm", "threads": "1"}
    answer = ask(study, "untried")
    assert "9 of 12" in answer["summary"]
    assert untried() == [pair, whole]
    assert untried(threads=[2]) == []
    batch = study.propose(2, focus=answer["rows"][0]["focus"])
    assert batch[["disk", "threads"]].to_numpy().tolist() == [["fast", 8]] * 2
    study.fail(batch["trial"])
    assert untried() == [whole]
    study.configure(constraints=["threads > 1 or disk == 'fast'"])
    assert untried() == []


def test_a_violin_shows_two_modes_on_either_axis():
    rng = np.random.default_rng(0)
    y = np.concatenate([rng.lognormal(0, 0.1, 300), rng.lognormal(4, 0.1, 300)])
    study = gapminer.create_study(
        "two", pd.DataFrame({"x": ["a", "b"] * 300, "y": y}), maximize="y"
    )
    for log in (False, True):
        outline = ask(study, log=log)["whole"]["outline"]
        assert max(outline[:8]) > 40
        assert max(outline[40:]) > 20
        assert min(outline[16:36]) < 20


def test_any_outcome_or_number_can_be_the_target():
    table = grid().assign(verdict=lambda rows: np.where(rows.disk == "fast", "pass", "fail"))
    study = gapminer.create_study("mixed", table, outcomes=["speed", "verdict"])
    assert levels(ask(study, target="verdict is pass"), "disk")["fast"]["mean"] == 1
    assert [group["name"] for group in ask(study, target="threads")["groups"]] == ["disk", "mode"]
    assert ask(study, target="gone", log=True)["target"] == "speed"


def test_a_study_with_nothing_to_show_says_why():
    empty = gapminer.create_study("empty", space={"x": (0.0, 1.0)}, maximize="y")
    assert "Nothing has been measured" in ask(empty)["obstacle"]
    words = gapminer.create_study("words", pd.DataFrame({"a": list("xyxy"), "b": list("ppqq")}))
    assert "No column holds numbers" in ask(words)["obstacle"]


def test_the_route_answers_and_explains_its_refusals(study, home):
    client = gapminer.create_app(home).server.test_client()
    address = f"/_answers/{study.handle.uid}/levels"
    assert client.post(address, json={}).json["whole"]["count"] == 96
    assert "focus.rows is wrong" in client.post(address, json={"focus": {"rows": 1}}).json["error"]
    assert "no such study" in client.post("/_answers/gone/levels", json={}).json["error"]
    assert client.post(f"{address}s", json={}).status_code == 404
