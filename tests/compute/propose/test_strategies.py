"""What sets each strategy apart."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

from gapminer.compute.errors import GapMinerError
from gapminer.compute.fronts import hypervolume
from gapminer.compute.gaps.measure import on_rim
from gapminer.compute.propose.problem import stage_of
from gapminer.compute.propose.refine import refine
from gapminer.compute.propose.select import by_hypervolume_improvement
from gapminer.compute.propose.strategies import propose
from gapminer.compute.space.sampling import draw
from tests.compute.problems import bowls, cube, mixed, problem_of


def rng(seed=0):
    return np.random.default_rng(seed)


def trained(objectives, sign=1):
    codes = draw(cube(6), 60, rng(5))
    outcomes = {name: sign * y for name, y in bowls(cube(6), codes, objectives).items()}
    return problem_of(cube(6), codes, outcomes, signs=[sign] * objectives)


@pytest.fixture(scope="module")
def two_goals():
    return trained(2)


def true_gain(problem, batch):
    values = np.column_stack(list(bowls(problem.space, batch, 2).values()))
    before, after = problem.values, np.concatenate([problem.values, values])
    return hypervolume(problem.scale.normalize(after)) - hypervolume(
        problem.scale.normalize(before)
    )


@pytest.mark.parametrize(
    ("error", "stage"),
    [(None, "initial"), (0.2, "initial"), (0.19, "developed"), (0.1, "developed"), (0, "mature")],
)
def test_stages_follow_the_thresholds(error, stage):
    assert stage_of(error, 0.2, 0.1) == stage


def test_each_stage_gains_more_than_the_one_before(two_goals):
    initial, developed, mature = (
        propose(replace(two_goals, stage=stage), 5, "staged", rng())
        for stage in ("initial", "developed", "mature")
    )
    np.testing.assert_array_equal(initial, propose(two_goals, 5, "gaps", rng()))
    gains = [true_gain(two_goals, batch) for batch in (initial, developed, mature)]
    assert gains[0] < gains[1] < gains[2]


@pytest.mark.parametrize("strategy", ["auto", "pareto"])
def test_the_model_beats_ten_times_as_many_random_picks_at_any_stage(two_goals, strategy):
    problem = replace(two_goals, stage="initial")
    lucky = np.mean([true_gain(problem, propose(problem, 50, "random", rng(s))) for s in range(8)])
    assert true_gain(problem, propose(problem, 5, strategy, rng())) > lucky


@pytest.mark.parametrize("sign", [1, -1])
def test_refinement_improves_the_prediction_and_the_truth(sign):
    problem = trained(1, sign)
    pool = draw(problem.space, 20, rng())
    refined = refine(problem, pool, 8, rng())
    before, after = (
        sign * problem.surrogate.mean_and_std(problem.objectives[0], x)[0] for x in (pool, refined)
    )
    assert np.median(after) > before.max()
    truth = [bowls(problem.space, x, 1)["y0"] for x in (pool, refined)]
    assert truth[1][after.argmax()] > truth[0].max()


def test_refinement_slides_along_a_constraint_to_its_best_point():
    space = cube(2, "a + 2 * b <= 1")
    problem = problem_of(space, np.array([[0.1, 0.1], [0.2, 0.2]]), goals=["a * b"])
    best = propose(problem, 1, "auto", rng())[0]
    np.testing.assert_allclose(best, [0.5, 0.25], atol=0.03)


def test_picking_goes_by_hypervolume_and_counts_pending_trials():
    problem = problem_of(cube(2), np.array([[1.0, 0.0], [0.0, 1.0]]), goals=["a", "b"])
    options = np.array([[0.2, 0.2], [0.59, 0.6], [0.6, 0.61], [0.25, 0.9]])
    np.testing.assert_array_equal(
        by_hypervolume_improvement(problem, options, 2, rng()), options[[2, 3]]
    )
    waiting = replace(problem, pending=np.array([[0.6, 0.6]]))
    np.testing.assert_array_equal(
        by_hypervolume_improvement(waiting, options, 1, rng()), options[[3]]
    )


def test_gaps_are_roomy_apart_and_both_inside_and_on_the_rim():
    rows = draw(cube(3), 100, rng(5))
    problem = problem_of(cube(3), rows)
    gaps, anywhere = propose(problem, 6, "gaps", rng()), propose(problem, 200, "random", rng())
    typical = np.median(cdist(anywhere, rows).min(axis=1))
    assert cdist(gaps, rows).min() > 1.5 * typical
    assert pdist(gaps).min() > 1.5 * typical
    assert on_rim(rows, gaps).tolist() == [False, True] * 3


def test_pareto_improvement_keeps_most_of_a_front_member(two_goals):
    batch = propose(two_goals, 10, "pareto", rng())
    kept = (batch[:, None] == two_goals.measured[two_goals.front]).sum(axis=2).max(axis=1)
    assert kept.mean() >= 3


def test_blank_is_the_middle_of_each_scale():
    problem = problem_of(mixed(), np.empty((0, 8)))
    share, rate, threads, *rest = propose(problem, 3, "blank", rng())[0]
    assert (share, rate, rest) == (0.5, 0.01, [64, 4, 0, 0, 5])
    assert threads in (8, 9)


@pytest.mark.parametrize("strategy", ["auto", "staged", "gaps", "pareto", "random"])
def test_another_seed_gives_another_batch(two_goals, strategy):
    first, second = (propose(two_goals, 5, strategy, rng(seed)) for seed in (0, 1))
    assert not np.array_equal(first, second)


def test_an_unknown_strategy_is_named(two_goals):
    with pytest.raises(GapMinerError, match="did you mean 'random'"):
        propose(two_goals, 1, "randon", rng())
