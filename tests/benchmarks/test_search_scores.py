"""The search benchmark's own arithmetic, and its guard over the rivals' kept runs."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

from benchmarks.search import functions, record
from benchmarks.search.comparison import compare, ratio
from benchmarks.search.problem import BATCH
from benchmarks.search.problems import from_table
from benchmarks.search.suite import HELD_OUT, SUITE, from_function, task
from benchmarks.search.trial import Run, run

FUNCTIONS = {
    "hartmann3": functions.hartmann3(),
    "hartmann6": functions.hartmann6(),
    "branin": functions.branin(),
    "bowl": functions.bowl(8),
    "ackley": functions.ackley(5),
    "rastrigin": functions.rastrigin(12),
    "michalewicz": functions.michalewicz(4),
}
LINE = replace(
    from_function(functions.Function(lambda x: x[0], np.zeros(1))), scale_rows=999, batches=2
)


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
def test_regret_is_zero_at_the_optimum_and_nowhere_less(function):
    problem, best = replace(from_function(function), scale_rows=200), function.optimum
    assert problem.regret(problem.score([problem.measured(problem.at(best))])) == 0
    starts = [best, *np.random.default_rng(0).random((3, len(best)))]
    ends = [minimize(function.loss, start, bounds=[(0, 1)] * len(best)).fun for start in starts]
    assert min(ends) > function.least - 1e-5
    assert 0.1 < best.min() < best.max() < 0.9
    assert np.abs(best - 0.5).max() > 0.15


def test_regret_is_one_at_a_typical_configuration():
    assert LINE.regret([-0.5, -0.25]) == pytest.approx([1, 0.5], abs=0.05)


def test_regret_with_two_objectives_is_the_missing_share_of_the_hypervolume():
    table = pd.DataFrame(
        {"a": [0, 0, 1, 1], "b": [0, 1] * 2, "gain": [4, 2, 0, 0], "cost": [2, 0, 4, 4]}
    )
    problem = replace(from_table(table, {"gain": -1, "cost": 1}), scale_rows=100)
    rows = table.to_dict("records")
    scores = [problem.score(some) for some in (rows[2:], rows[:1], rows[:2])]
    assert problem.regret(scores) == pytest.approx([1, 1 / 3, 0])


def test_a_table_with_holes_offers_only_its_rows():
    table = pd.DataFrame({"a": [0, 0, 1], "b": [0, 1, 0], "loss": [3.0, 2.0, 1.0]})
    problem = from_table(table, {"loss": 1})
    assert {problem.measured(problem.at(point))["loss"] for point in problem.start(0)} == {1, 2, 3}


def test_a_method_sees_noise_and_is_scored_without_it():
    told = []

    def method(problem, first, seed):
        while True:
            told.extend((yield [{"x0": 0.001}] * BATCH))

    assert run(method, replace(LINE, noise=1.0), 0).scores[1:] == [-0.001, -0.001]
    assert np.std([row["loss"] for row in told]) > 0.2


def runs(*losses):
    return {seed: Run([-1, -loss, -loss], [loss, loss]) for seed, loss in enumerate(losses)}


def test_a_comparison_pairs_the_seeds_that_the_rival_has():
    found = compare(LINE, runs(0.1, 0.2, 0.3, 0.9), runs(0.2, 0.4, 0.6))
    assert found.seeds == 3
    assert [ratio([found], of) for of in ("regret", "final", "seconds")] == pytest.approx([0.5] * 3)
    assert compare(LINE, runs(0.1), {}) is None


@pytest.mark.parametrize(
    ("theirs", "lost"),
    [((0.2, 0.31, 0.39), True), ((0.1, 0.6, 0.3), False), ((0.01,), True), ((0.2,), False)],
)
def test_a_loss_counts_only_beyond_the_spread_of_the_seeds(theirs, lost):
    assert compare(LINE, runs(0.3, 0.4, 0.5), runs(*theirs)).lost == lost


@pytest.mark.parametrize(
    "change", [{"noise": 0.1}, {"batches": 3}, {"evaluate": lambda row: {"loss": row["x0"] ** 2}}]
)
def test_runs_on_a_problem_that_has_changed_are_refused(change, tmp_path, monkeypatch):
    monkeypatch.setattr(record, "task", lambda _: LINE)
    record.append(file := tmp_path / "runs.jsonl", ("Ax", "line", 4), {"scores": [1]})
    assert [*record.runs_of("Ax", "line", file)] == [4]
    monkeypatch.setattr(record, "task", lambda _: replace(LINE, **change))
    with pytest.raises(SystemExit, match="line has changed since Ax ran"):
        record.runs_of("Ax", "line", file)


def test_the_kept_runs_are_of_the_present_problems():
    assert {name for _, name, _ in record.kept()} <= SUITE.keys()
    assert len(SUITE.keys() & HELD_OUT) == len(SUITE) / 4
    problem, kept = task("hartmann6"), record.runs_of("BayBE", "hartmann6")[0]
    first = [problem.measured(problem.at(point)) for point in problem.start(0)]
    assert kept["scores"][0] == pytest.approx(problem.score(first))
