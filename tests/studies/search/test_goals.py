"""Values to hit, windows and weights, from stating them to the batch and the report."""

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist

import gapminer
from gapminer import GapMinerError
from gapminer.dashboard.review.report import report_of
from gapminer.studies.state.focus import Focus
from gapminer.studies.tables.units import FRACTION
from gapminer.studies.views.levels.settings import LevelsView
from gapminer.studies.views.levels.state import LevelsState
from gapminer.studies.views.review.state import ReviewState

SPACE = {"a": (0.0, 1.0), "b": (0.0, 1.0)}
WINDOWS = {"pH": (6, 7), "gloss": (70, 80)}


def measure(table):
    return table.assign(
        pH=3 + 7 * table.a, gloss=20 + 60 * table.b + 20 * table.a, cost=1 + table.a + 2 * table.b
    )


def paint(name="paint", rows=14, **settings):
    table = measure(pd.DataFrame(np.random.default_rng(2).random((rows, 2)), columns=[*SPACE]))
    outcomes = ["pH", "gloss", "cost"]
    return gapminer.create_study(name, table, space=SPACE, outcomes=outcomes, **settings)


def run(study, count):
    batch = measure(study.propose(count)[["trial", *SPACE]])
    study.record(batch)
    return batch


def review(study):
    return ReviewState.of(study.handle)


@pytest.mark.parametrize(
    "settings", [{"goals": WINDOWS}, {"constraints": ["6 <= pH <= 7", "70 <= gloss <= 80"]}]
)
def test_windows_alone_are_met_again_and_again_at_distinct_settings(settings):
    study = paint(**settings)
    before = study.status()["rows_in_windows"]
    trials = pd.concat([run(study, 4), run(study, 4)])
    assert (trials.pH.between(6, 7) & trials.gloss.between(70, 80)).all()
    assert pdist(trials[[*SPACE]]).min() > 0.025
    assert study.status()["rows_in_windows"] == before + 8
    assert "Inside every window" in report_of(study.handle)


def test_windows_that_exclude_each_other_are_approached_by_their_weights():
    goals = {"pH": (9, None), "cost": (None, 1.1)}
    near = [paint(n, goals=goals, weights={n: 6}).propose(2).a.mean() for n in goals]
    assert near[0] > near[1] + 0.25


def test_a_value_is_hit_and_zero_is_one():
    study = paint(derived={"excess": "gloss - 55"}, goals={"excess": 0})
    batch = run(study, 4)
    assert batch.gloss.sub(55).abs().max() < 1
    assert pdist(batch[[*SPACE]]).min() > 0.05
    assert study.front().gloss.sub(55).abs().max() < 0.2
    report = report_of(study.handle)
    assert "excess nearest 0" in report
    assert "the target, better" in report
    assert "% lower" not in report


def test_another_goal_is_pursued_inside_the_windows():
    study = paint(goals=WINDOWS | {"cost": "minimize"})
    run(study, 4), run(study, 4)
    (best,) = study.front().itertuples()
    assert 6 <= best.pH <= 7
    assert 70 <= best.gloss <= 80
    assert best.cost < 2.85  # 2.81 at the corner of the windows, and up to 3.24 inside them
    assert [each.titles for each in review(study).findings.choices] == [("Lowest cost",)]


def test_weights_steer_the_batch_and_the_choice_and_equal_ones_nothing():
    goals = {"gloss": "maximize", "cost": "minimize"}
    weights = [{"cost": 3}, {}, {"gloss": 2, "cost": 2}, {"gloss": 3}]
    studies = [paint(f"w{i}", 30, goals=goals, weights=each) for i, each in enumerate(weights)]
    batches = [measure(study.propose(4)[[*SPACE]]) for study in studies]
    pd.testing.assert_frame_equal(batches[1], batches[2])
    assert batches[0].gloss.mean() + 8 < batches[1].gloss.mean() < batches[3].gloss.mean() - 8
    findings = [review(study).findings for study in studies]
    chosen = [each.row(each.choices[0].id)[0].gloss for each in findings]
    assert chosen[0] < chosen[1] == chosen[2] < chosen[3]
    assert len({study.hypervolume() for study in studies}) == 1


def test_until_a_window_is_met_the_review_says_how_far_off_it_is():
    study = paint(goals={"pH": (11, 12), "cost": "minimize"})
    assert study.front().pH.tolist() == [study.to_frame().pH.max()]
    report = report_of(study.handle)
    assert "below the window" in report
    assert "Lowest cost" not in report


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"goals": {"pH": (8, 6)}}, "from 8 to 6 is empty"),
        ({"goals": {"pH": (7, 7)}}, "is empty"),
        ({"goals": {"pH": (None, np.inf)}}, "open at both ends"),
        ({"goals": {"pH": (6, 7, 8)}}, "a lower and an upper end"),
        ({"goals": {"pH": ("low", 8)}}, "cannot end at 'low'"),
        ({"goals": {"pH": np.nan}}, "There is no goal nan"),
        ({"goals": {"pH": True}}, "There is no goal True"),
        ({"goals": {"look": 3}}, "holds text"),
        ({"goals": {"look": "matt"}}, "holds text"),
        ({"goals": {"pH": 7}, "maximize": "pH"}, "cannot have a target and be maximized"),
        ({"goals": {"pH": (6, 8)}, "constraints": "pH < 6"}, "No value of 'pH' in its window"),
        ({"constraints": "8 <= pH <= 6"}, "No value of 'pH' meets"),
        ({"weights": {"gloss": 0}}, "above zero"),
        ({"weights": {"gloss": -1}}, "above zero"),
        ({"weights": {"gloss": "much"}}, "above zero"),
        ({"weights": {"pH": 2}}, "no goal to weigh"),
    ],
)
def test_a_contradiction_is_refused_and_changes_nothing(changes, cause):
    table = pd.DataFrame({"a": [1, 2], "look": ["matt", "silk"], "pH": [5, 9], "gloss": [3, 4]})
    study = gapminer.create_study("paint", table, outcomes=["look", "pH"], goals={"gloss": 80})
    before = study.settings
    with pytest.raises(GapMinerError, match=cause):
        study.configure(**changes)
    assert study.settings == before


def test_goals_and_weights_are_stored_renamed_logged_and_dropped():
    study = paint(goals={"gloss": np.int64(80), "pH": [6, np.inf]}, weights={"gloss": 2})
    study.configure(rename={"gloss": "shine"}, goals={"pH": (6, 8)}, minimize="cost")
    settings = gapminer.open_study("paint").settings
    assert settings.objectives == {"shine": 80, "pH": (6, 8), "cost": "minimize"}
    assert settings.aims[0] == "bring shine to 80 (weight 2)"
    log = [event.text for event in review(study).events]
    assert "changed the goal of pH from at least 6 to 6 to 8" in log
    study.configure(goals={"shine": None})
    assert study.settings.weights == {}


def test_a_percentage_is_given_and_shown_as_one():
    table = pd.DataFrame({"a": [1, 2, 3], "yield": [0.5, 0.7, 0.9]})
    study = gapminer.create_study("dose", table, maximize="yield", units={"yield": FRACTION})
    with pytest.raises(GapMinerError, match="write '80%'"):
        study.configure(goals={"yield": 80})
    study.configure(goals={"yield": ("65%", 0.8)})
    assert study.status()["aims"] == ["keep yield within 65% to 80%"]
    assert study.front().a.tolist() == [2]


def test_levels_suggests_the_level_that_is_on_target():
    dose = np.repeat([1, 2, 3], 12)
    table = pd.DataFrame({"dose": dose, "pH": 3 * dose + np.random.default_rng(0).random(36)})
    study = gapminer.create_study("dose", table, goals={"pH": 6.5})
    state = LevelsState(study.handle.snapshot(), LevelsView(), Focus())
    assert (state.aim, [each.level for each in state.suggestions]) == ("nearest", [1])


def test_goals_and_weights_outlast_reading_the_file_again(tmp_path):
    (path := tmp_path / "paint.csv").write_text("a,pH,drift\n1,5,1\n2,7,4\n3,9,2\n4,6,3\n")
    goals = {"pH": (6, None), "drift": 0}
    study = gapminer.create_study("paint", path, goals=goals, weights={"drift": 2})
    study.reread(decimal=".")
    assert (study.settings.objectives, study.settings.weights) == (goals, {"drift": 2})
