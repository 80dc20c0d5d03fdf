import math
import sys

import pytest

import gapminer
from gapminer import GapMinerError, GapMinerWarning
from tests.studies.samples import cache_study, evaluate, filled, statuses

pytestmark = pytest.mark.usefixtures("no_model")


def in_turn(*answers):
    """An evaluator that gives these answers, raising those that are exceptions."""
    left = list(answers)

    def answer(_):
        if isinstance(given := left.pop(0), BaseException):
            raise given
        return given

    return answer


GOOD = {"throughput": 50.0, "cost": 80.0}


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        (ZeroDivisionError("oops"), "ZeroDivisionError: oops"),
        (SystemExit(3), "SystemExit"),
        (GOOD | {"cost": math.nan}, "'cost' came out as NaN"),
        (GOOD | {"cost": math.inf}, "'cost' came out as inf"),
        (GOOD | {"cost": "dear"}, "'cost' came out as 'dear'"),
        ({"throughput": 1}, "no 'cost'"),
        (None, "returned None"),
    ],
)
def test_a_bad_answer_fails_its_trial_and_the_others_go_on(study, answer, reason):
    with pytest.warns(GapMinerWarning, match="1 failed; trial 14"):
        done = study.run(in_turn(GOOD, answer, GOOD), 3, strategy="random")
    assert done["status"].tolist() == ["measured", "failed", "measured"]
    assert reason in done["reason"][1]
    assert study.to_frame().index[12:].tolist() == [13, 15]


def test_a_crash_and_a_time_out_fail_their_trials_and_the_others_go_on(study):
    program = """
import os, signal, sys
print("warming up", flush=True)
if sys.argv[1] == "13": os.kill(os.getpid(), signal.SIGKILL)
if sys.argv[1] == "14": signal.pause()
print('{"throughput": 1, "cost": 2}')
"""
    command = gapminer.Command([sys.executable, "-Sc", program, "{trial}"], timeout=3, parallel=3)
    with pytest.warns(GapMinerWarning, match="2 failed"):
        done = study.run(command, 3, strategy="random")
    assert done["status"].tolist() == ["failed", "failed", "measured"]
    assert "SIGKILL" in done["reason"][0]
    assert "time limit" in done["reason"][1]
    assert "warming up" in study.log(14)


def test_an_odd_extra_value_does_not_cost_the_result(study):
    extras = [{"watts": 5}, {"watts": "unread"}, {"note\udc80": "caf\udce9"}]
    study.run(in_turn(*(GOOD | extra for extra in extras)), 3, strategy="random")
    table = study.to_frame()
    assert statuses(study) == ["measured"] * 3
    assert (table.loc[13, "watts"], table.loc[15, "note?"]) == (5, "caf?")
    assert "unread" in study.log(14)


def test_an_evaluator_of_your_own_must_return_a_result(study):
    class Mine(gapminer.Evaluator):
        def evaluate(self, attempt):
            return gapminer.Result(GOOD) if attempt.trial == 14 else GOOD

    with pytest.warns(GapMinerWarning, match="not a Result"):
        study.run(Mine(), 2, strategy="random")
    assert statuses(study) == ["failed", "measured"]


def test_waiting_proposals_go_first_unless_the_space_has_left_them(study):
    study.add({"l1": 15, "l2": 60, "policy": "lru"})
    study.add({"l1": 30, "l2": 60, "policy": "lru"})
    study.configure(space={"l1": (20.0, 40.0)})
    assert study.run(evaluate, 2, strategy="random")["trial"].tolist() == [14, 15]
    with pytest.raises(GapMinerError, match="Trial 13 cannot be run"):
        study.verify(evaluate, 13)


def test_a_failed_trial_can_be_verified_again_and_is_paid_for_twice(study):
    with pytest.warns(GapMinerWarning):
        study.run(in_turn(OSError()), 1, strategy="random")
    assert study.verify(evaluate, 13)["status"].tolist() == ["measured"]
    assert study.verify(evaluate, 13).empty
    assert study.status()["spent"] == 2


def test_an_interruption_keeps_what_was_finished(study):
    with pytest.raises(KeyboardInterrupt):
        study.run(in_turn(GOOD, KeyboardInterrupt()), 3, strategy="random")
    assert statuses(study) == ["measured", "proposed", "proposed"]
    assert study.status()["jobs"][0]["status"] == "cancelled"


def test_a_result_typed_while_its_trial_runs_is_kept_beside_the_evaluators(study):
    def slow(_):
        study.record(filled(study.pending()).assign(cost=1.0))
        return GOOD

    study.run(slow, 1, strategy="random")
    assert study.to_frame().loc[13:, "cost"].tolist() == [1, 80]


def test_a_run_stops_when_the_space_is_used_up():
    study = gapminer.create_study("s", space={"x": [1, 2, 3]}, maximize="y")
    with pytest.warns(GapMinerWarning, match="used up"):
        done = study.run(lambda tried: tried["x"], 10, batch=2)
    assert sorted(done["y"]) == [1, 2, 3]


@pytest.mark.parametrize("parallel", [1, 4])
def test_a_budget_as_a_count_is_never_passed(parallel):
    study, function = cache_study(budget=3), gapminer.Function(evaluate, parallel=parallel)
    study.propose(5, "random")
    with pytest.warns(GapMinerWarning, match="budget covers no more"):
        assert len(study.verify(function)) == 3
    with pytest.warns(GapMinerWarning, match="3 of 3 is spent"):
        assert study.run(function, 5).empty
    with pytest.raises(GapMinerError, match="raise it"):
        study.verify(function)
    study.configure(budget=7)
    with pytest.warns(GapMinerWarning, match="7 of 7 is spent"):
        study.run(function, 50, strategy="random")
    assert statuses(study) == ["measured"] * 7


@pytest.mark.parametrize("parallel", [1, 4])
def test_a_budget_as_a_cost_is_never_passed(parallel):
    study = cache_study(budget=300, trial_cost="2 * l1")
    with pytest.warns(GapMinerWarning, match="budget"):
        done = study.run(gapminer.Function(evaluate, parallel=parallel), 50, strategy="random")
    assert study.status()["spent"] == pytest.approx(2 * done["l1"].sum())
    assert 300 - 80 < study.status()["spent"] <= 300


def test_a_measured_cost_is_expected_to_be_as_usual():
    study = cache_study(budget=250, trial_cost="cost")
    with pytest.warns(GapMinerWarning, match="240 of 250"):
        study.run(lambda _: GOOD, 50, strategy="random")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("./bench", 1), "wrap a command"),
        ((evaluate, -1), "budget"),
        ((evaluate, 1, 0), "batch"),
        ((gapminer.CacheSimulator(), 1), "l1_size_mb"),
    ],
)
def test_a_wrong_request_proposes_nothing(study, arguments, message):
    with pytest.raises(GapMinerError, match=message):
        study.run(*arguments)
    assert study.trials().empty


def test_a_listener_hears_of_each_trial(study):
    heard = set()
    study.run(evaluate, 2, strategy="random", listener=lambda p: heard.add((p.done, p.total)))
    assert heard == {(0, 2), (1, 2), (2, 2)}
