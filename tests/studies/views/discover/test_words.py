"""What Discover says in words, and how it shows an uncertainty."""

import pandas as pd
import pytest

import gapminer
from gapminer.dashboard.discover.progress import rings
from gapminer.dashboard.figures.learning import accuracy_figure, unseen_figure
from gapminer.dashboard.markup import markup
from gapminer.studies.views.discover import trials
from gapminer.studies.views.discover.opening import opening
from gapminer.studies.views.discover.progress import Check, progress_of
from tests.studies.views.samples import add, ladder_study, state_of


@pytest.mark.parametrize(
    ("changes", "sentence"),
    [
        ({}, "Of 8 rows, 4 are the best trade-offs between the goals."),
        ({"goals": {"cost": "minimize"}}, "Of 8 rows, the best has cost 1."),
        ({"goals": {"cost": (2, 4)}}, "Of 8 rows, 3 are inside every window."),
        ({"goals": {"cost": (20, 40)}}, "Of 8 rows, none is inside every window."),
        ({"goals": {}}, "With 8 rows and no goal, proposals go where nobody has looked."),
        ({"constraints": "heat < 0"}, "Of 8 rows, none has every result and meets the rules."),
    ],
)
def test_the_page_opens_with_what_was_found(changes, sentence):
    assert opening(state_of(ladder_study(**changes))) == sentence


def test_the_opening_counts_all_that_wait_though_only_the_newest_are_listed(monkeypatch):
    study = gapminer.create_study("bare", space={"x": (0.0, 9.0)}, maximize="y")
    monkeypatch.setattr(trials, "MOST_LISTED", 2)
    for x in (1, 2, 3):
        study.add({"x": x})
    state = state_of(study)
    assert opening(state) == "Nothing has been measured yet. There are 3 proposals to run."
    assert [line.id for line in trials.trial_lines(state)] == [2, 3]


def test_the_rings_count_trials_and_name_the_best_result(no_model):
    study = ladder_study(goals={"speed": "maximize"}, budget=6)
    assert "80</strong><small>not beaten yet" in markup(rings(progress_of(state_of(study))))
    add(study)
    study.record({"trial": 9, "speed": 91.5, "cost": 1, "heat": 1})
    said = markup(rings(progress_of(state_of(study))))
    assert '<small>Trials run</small><strong id="budget-figure">1 of 6' in said
    assert "91.5</strong><small>better than at first" in said


def test_whiskers_and_labels_show_the_same_likely_range():
    (trace,) = accuracy_figure("y", [Check(7, 45.05, 1.925, 44.0)])["data"]
    assert trace["error_y"]["array"] == [3.85]
    assert trace["customdata"] == [[7, "41.2 to 48.9"]]
    unseen = pd.DataFrame({"id": [7], "measured": 44.0, "predicted": 45.05, "std": 1.925})
    assert unseen_figure(unseen)["data"][0]["customdata"] == trace["customdata"]
