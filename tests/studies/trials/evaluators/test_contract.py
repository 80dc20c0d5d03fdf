"""What the batch runner may expect of every evaluator."""

import sys
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

from gapminer import CacheSimulator, Command, Function, LookupTable
from gapminer.compute.progress import CancelledError
from gapminer.studies.trials.evaluators.base import Attempt
from gapminer.studies.trials.evaluators.simulator import OUTCOMES, PARAMETER_RANGES

SIZES = [8.0, 32.0, 128.0]
SOURCE = """
import json, math, sys
def measure(p):
    return {"throughput": math.sqrt(p["l1_size_mb"]), "cost": p["l1_size_mb"]}
if __name__ == "__main__":
    print(json.dumps(measure(json.load(sys.stdin))))
"""


def attempt(size):
    lowest = {name: low for name, (low, _) in PARAMETER_RANGES.items()}
    return Attempt(1, {**lowest, "l1_size_mb": size}, OUTCOMES)


@pytest.fixture(params=["command", "callable", "isolated", "file", "frame", "csv", "simulator"])
def evaluator(request, tmp_path):
    script, table = tmp_path / "rig.py", tmp_path / "runs.csv"
    script.write_text(SOURCE)
    scope = {"__name__": "unimportable"}
    exec(SOURCE, scope)
    measure = scope["measure"]
    rows = [attempt(size).parameters for size in SIZES]
    frame = pd.DataFrame([row | measure(row) for row in rows])
    frame.to_csv(table, index=False)
    return {
        "command": Command([sys.executable, script], parallel=3),
        "callable": Function(measure, parallel=3),
        "isolated": Function(measure, isolated=True, parallel=3),
        "file": Function(f"{script}:measure", parallel=3),
        "frame": LookupTable(frame),
        "csv": LookupTable(table),
        "simulator": CacheSimulator(parallel=3),
    }[request.param]


def test_each_thread_gets_the_answer_to_its_own_attempt(evaluator):
    evaluator.check(list(PARAMETER_RANGES), OUTCOMES)
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(evaluator.evaluate, map(attempt, SIZES)))
    assert [result.failure for result in results] == [None] * 3
    for name in OUTCOMES:
        small, middle, large = (result.outcomes[name] for result in results)
        assert 0 < small < middle < large
    assert evaluator.evaluate(attempt(SIZES[1])) == results[1]


def test_a_bad_configuration_fails_with_one_line(evaluator):
    result = evaluator.evaluate(attempt(-1.0))
    assert result.failure
    assert "\n" not in result.failure
    assert not result.outcomes


def test_a_cancelled_attempt_is_not_a_failure(evaluator):
    cancelled = attempt(SIZES[0])
    cancelled.cancelled.set()
    with pytest.raises(CancelledError):
        evaluator.evaluate(cancelled)


def test_the_title_is_short_and_holds_no_path(evaluator):
    assert 0 < len(evaluator.title) < 50
    assert "/" not in evaluator.title
