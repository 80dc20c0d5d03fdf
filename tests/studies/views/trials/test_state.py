import json
from dataclasses import asdict, replace

import pandas as pd
import pytest

import gapminer
from gapminer.studies.jobs import kinds
from gapminer.studies.jobs.queue import Queue
from gapminer.studies.search.reasons import brief_reason
from gapminer.studies.state.focus import Focus
from gapminer.studies.views.trials import progress
from gapminer.studies.views.trials.batch import outlook_of
from gapminer.studies.views.trials.names import ShortNames
from gapminer.studies.views.trials.past import story_of
from gapminer.studies.views.trials.state import Jobs, trials_state
from gapminer.web import rights
from tests.studies.views.samples import add, ladder_study
from tests.web.walking import call

pytestmark = pytest.mark.usefixtures("no_model")


def state(study, **others):
    found = trials_state(study.handle, **others)
    json.dumps(asdict(found), allow_nan=False)  # A browser could not read NaN.
    return found


def line_study(goal, results=(), **others):
    """Rows 1 to 3 have y = 10, 30 and 20. Each of the results is a trial, from 4 on."""
    rows = pd.DataFrame({"x": [1.0, 2.0, 3.0], "y": [10.0, 30.0, 20.0]})
    goals = {} if goal is None else {"y": goal}
    roles = {"space": {"x": (0.0, 100.0)}, "outcomes": ["y"]}
    study = gapminer.create_study("line", rows, goals=goals, **roles | others)
    for place, value in enumerate(results):
        study.record({"trial": study.add({"x": 10.0 + place}), "y": value}, retrain=False)
    return study


def predict(study, number, mean, std):
    with study.handle.writing() as transaction:
        transaction.change_trial(number, predicted={"y": [mean, std]})


def test_the_step_follows_the_round():
    study = line_study(None, budget=2)
    first = state(study)
    assert (first.standing.step, [each.column for each in first.goal_choices]) == ("goal", ["y"])
    study.configure(maximize="y")
    ready = state(study).standing
    assert ready.sentence == "Ready for the first batch. The best so far has y 30."
    assert (ready.step, ready.room, ready.experiment) == ("propose", 2, "Varying x to maximize y.")
    one, two = study.propose(2).trial
    waiting = state(study).standing
    assert (waiting.step, waiting.waiting, waiting.begun, waiting.room) == ("waiting", 2, False, 0)
    study.record({"trial": one, "y": 35}, retrain=False)
    assert state(study).standing.begun
    study.fail(two)
    spent = state(study)
    assert (spent.standing.step, spent.best.source) == ("spent", f"trial {one}")


def test_a_study_without_rows_and_a_space_that_is_used_up():
    study = gapminer.create_study("few", space={"n": [1, 2]}, goals={"y": "minimize"})
    empty = state(study)
    assert (empty.standing.step, empty.best, empty.progress) == ("propose", None, [])
    assert "Nothing has been measured" in empty.standing.sentence
    one, two = study.propose(2).trial
    study.reject(one)
    study.record({"trial": two, "y": 1.0}, retrain=False)
    assert state(study).standing.step == "used-up"
    study.configure(space={"n": [1, 2, 3]})
    assert state(study).standing.step == "propose"
    study.configure(constraints=["n < 3"])
    assert state(study).standing.step == "used-up"


def test_a_job_shows_while_it_runs_and_its_failure_until_the_study_changes():
    study = line_study("maximize")
    assert state(study).jobs.doing is None
    kinds.submit_search(study.handle, 2, "auto", Focus(), None)
    assert state(study).jobs.doing == "proposing"
    queue = Queue(study.handle.home.database)
    queue.finish(queue.claim(["search"]), "failed", "No room is left.")
    assert state(study).jobs == Jobs(None, "No room is left.")
    study.configure(budget=9)
    assert state(study).jobs == Jobs(None, "")


def test_only_an_editor_is_given_a_page_that_edits(study, app, client_of):
    body = call(app, "shell.route", {"location": "/studies/cache"})
    body["state"][0]["value"] = ""  # With no query, this address opens Trials.
    for role, editable in [("viewer", "false"), ("editor", "true")]:
        page = client_of(role).post(rights.DISPATCH, json=body).text
        assert f'"editable":{editable}' in page


@pytest.mark.parametrize(
    ("goal", "sentence", "best", "met"),
    [
        ("maximize", "The best so far has y 40.", [(0, 30), (2, 40)], False),
        ("minimize", "The best so far has y 5.", [(0, 10), (3, 5)], False),
        (24, "The best so far has y 25.", [(0, 20), (1, 25)], False),
        ((38, 45), "1 result is inside the window.", [(0, 30), (2, 40)], True),
        ((50, 60), "the window yet; the nearest has y 40.", [(0, 30), (2, 40)], False),
    ],
)
def test_the_best_so_far_for_each_kind_of_goal(goal, sentence, best, met):
    now = state(line_study(goal, [25, 40, 5]))
    (chart,) = now.progress
    assert now.standing.sentence.endswith(sentence)
    assert (chart.best, chart.met) == (best, met)
    assert [(point.step, point.id) for point in chart.points] == [(1, 4), (2, 5), (3, 6)]


def test_what_breaks_a_rule_or_is_excluded_is_never_the_best():
    study = line_study("maximize", [50, 40, 60])
    study.configure(constraints=["x != 10"])
    study.exclude(6)
    now = state(study)
    assert (now.best.id, now.progress[0].best) == (5, [(0, 30), (2, 40)])
    assert [point.counts for point in now.progress[0].points] == [False, True]
    assert [line.status for line in now.past.lines] == ["excluded", "measured", "measured"]


def test_repeats_count_by_their_mean():
    study = line_study("maximize")
    study.record({"x": 2.0, "y": 40}, retrain=False)
    best = state(study).best
    assert (best.results[0].text, best.source) == ("35", "row 2, the mean of 2 runs")


def test_a_sampled_chart_keeps_each_improvement(monkeypatch):
    monkeypatch.setattr(progress, "MOST_POINTS", 2)
    (chart,) = state(line_study("maximize", [1, 2, 50, 3, 4])).progress
    assert chart.sampled
    assert [point.value for point in chart.points] == [1, 50, 4]


def test_several_goals_have_a_balance_and_a_chart_each():
    study = ladder_study()
    study.record({"trial": add(study), "speed": 45.0, "cost": 5.5}, retrain=False)
    now = state(study)
    assert now.best.title == "Best balance so far"
    assert [chart.name for chart in now.progress] == ["speed", "cost"]
    assert [each.name for each in now.headings if each.role == "result"] == [
        "speed",
        "cost",
        "heat",
    ]


def test_a_proposal_that_a_rule_forbids_is_marked_and_comes_last():
    study = line_study("maximize")
    study.add({"x": 90.0})
    predict(study, study.add({"x": 5.5}), 45.05, 1.925)
    study.configure(constraints=["x <= 50"])
    now = state(study)
    allowed, lapsed = now.batch
    assert (allowed.settings, allowed.expected) == (["5.5"], ["41.2 to 48.9"])
    assert allowed.why == "Expected to beat the best. Like row 3, with more x."
    assert (lapsed.lapsed, lapsed.why) == (True, "No longer allowed: it breaks 'x <= 50'.")
    assert now.standing.waiting == 1


@pytest.mark.parametrize(
    ("goal", "mean", "std", "outlook"),
    [
        ("maximize", 28, 2, "possible"),
        ("maximize", 25, 2, "unlikely"),
        ("minimize", 9, 5, "likely"),
        (21, 24, 5, "possible"),  # Both ends miss by more than row 3, but the target is between.
    ],
)
def test_a_reason_agrees_with_the_likely_range(goal, mean, std, outlook):
    study = line_study(goal)
    number = study.add({"x": 50.0})
    snapshot = study.handle.snapshot()
    trial = replace(snapshot.trial(number), predicted={"y": [mean, std]})
    assert outlook_of(snapshot.measured, trial) == outlook


def test_a_brief_reason_names_levels_and_repeats():
    differs = [["mode", "a", "b"], ["size", 3, 2]]
    said = brief_reason({"nearest": 4, "differs": differs, "differences": 3}, str.upper)
    assert said == "Fills a gap. Like row 4, mainly with MODE b and less SIZE."
    assert brief_reason({"nearest": 4, "differs": [], "differences": 0}) == "A repeat of row 4."


def test_past_trials_set_what_was_expected_beside_what_came():
    study = line_study("maximize")
    for x, value in [(10.0, 20.0), (11.0, 31.0), (12.0, None)]:
        predict(study, number := study.add({"x": x}), 30, 1)
        if value:
            study.record({"trial": number, "y": value}, retrain=False)
    study.fail(6, "It cracked.")
    study.correct(4, {"y": 21.0}, "typo")
    past = state(study).past
    failed, inside, below = past.lines
    assert (past.compared, past.inside, failed.note) == (2, 1, "It cracked.")
    assert (below.expected, below.measured, below.misses) == (["28.0 to 32.0"], ["21"], [-1])
    assert (below.corrected, inside.corrected, inside.best) == (True, False, True)
    assert story_of(study.handle.snapshot(), 4, "").history[0][1:4] == ["y", "20", "21"]
    few = state(study, past=2).past
    assert (len(few.lines), few.total, few.more) == (2, 3, True)


def test_a_finding_that_would_waste_a_batch_is_asked():
    rows = pd.DataFrame({"x": range(20), "y": [1e9] * 3 + [10 + n * 0.37 % 2 for n in range(17)]})
    (question,) = state(gapminer.create_study("penalty", rows, minimize="y")).questions
    assert "'y'" in question.message
    assert len(question.answers) > 1


def test_long_names_are_cut_only_while_they_stay_apart():
    names = ["Slag (part 2)(kg per m3)", "time (mixing)", "time (curing)", "(raw)", "f(x) gain"]
    study = gapminer.create_study("named", space=dict.fromkeys(names, (0.0, 1.0)), maximize="y")
    short = ShortNames(study.settings)
    assert [short(name) for name in names] == ["Slag", *names[1:]]
    assert short.aside(names[0]) == "kg per m3"


@pytest.mark.parametrize(("query", "page"), [("", "trials"), ("?batch=7", "discover")])
def test_a_study_opens_on_trials_unless_its_link_holds_a_view(study, app, query, page):
    body = call(app, "shell.route", {"location": "/studies/cache"})
    body["state"][0]["value"] = query
    assert f'"page":"{page}"' in app.server.test_client().post(rights.DISPATCH, json=body).text
