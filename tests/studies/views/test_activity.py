"""What an open page hears of its study's jobs."""

import pytest

import gapminer
from gapminer.studies.jobs import kinds
from gapminer.studies.jobs.worker import Worker
from gapminer.studies.state.focus import Focus
from gapminer.studies.trials.autopilot import Plan
from gapminer.studies.trials.evaluators.function import Function
from gapminer.studies.views.activity import activity_of

EVALUATORS = {"sound": Function(lambda p: {"y": p["x"]}), "broken": Function(lambda p: 1 / 0)}


@pytest.fixture
def study(no_model):
    return gapminer.create_study("few", space={"x": [1, 2, 3]}, maximize="y")


def is_notable(study, job):
    Worker(study.handle.home, lambda: EVALUATORS, {}).work_off()
    (told,) = (each for each in activity_of(study.handle)["ended"] if each["id"] == job.id)
    assert told["status"] == "done"
    return told["notable"]


@pytest.mark.parametrize(("count", "notable"), [(2, False), (5, True)])
def test_a_search_is_notable_if_it_finds_too_few(study, count, notable):
    job = kinds.submit_search(study.handle, count, "random", Focus(), None)
    assert is_notable(study, job) is notable


@pytest.mark.parametrize(
    ("name", "budget", "notable"), [("sound", 9, False), ("broken", 9, True), ("sound", 1, True)]
)
def test_a_verification_is_notable_if_trials_fail_or_the_budget_ends(study, name, budget, notable):
    study.propose(2, strategy="random")
    study.configure(budget=budget)
    job = kinds.submit_verification(study.handle, EVALUATORS, name, None, None)
    assert is_notable(study, job) is notable


def test_the_autopilot_is_always_notable(study):
    plan = Plan(1, 1, "random", Focus(), None)
    assert is_notable(study, kinds.submit_autopilot(study.handle, EVALUATORS, "sound", plan, None))
