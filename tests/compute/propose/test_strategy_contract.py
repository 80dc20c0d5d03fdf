"""What every strategy promises."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from gapminer.compute.errors import GapMinerError, SpaceExhaustedError
from gapminer.compute.propose.strategies import STRATEGIES, propose
from gapminer.compute.space.sampling import draw, listed
from tests.compute.problems import bowls, categories, cube, mixed, problem_of, ranged, space_of

pytestmark = [
    pytest.mark.parametrize("strategy", STRATEGIES),
    pytest.mark.filterwarnings("error::RuntimeWarning"),
]

SPACES = {
    "continuous": cube(3),
    "equality": cube(3, "a + b + c == 1", "a <= b"),
    "mixed": mixed("threads * block <= pages", "policy == 'arc' or share > 1"),
    "categorical": categories("a != b", "c != 'u'"),
}


@cache
def measured_problem(name, rows=20, objectives=2):
    space = SPACES[name]
    codes = draw(space, 20, np.random.default_rng(5))[:rows]
    return problem_of(space, codes, bowls(space, codes, objectives))


def checked_batch(problem, strategy, count=5, seed=0):
    rng = np.random.default_rng(seed)
    if strategy == "pareto" and not len(problem.front):
        with pytest.raises(GapMinerError, match="measured front"):
            propose(problem, count, strategy, rng)
        return None
    space, batch = problem.space, propose(problem, count, strategy, rng)
    assert space.allows(batch).all()
    keys = set(space.keys(batch).tolist())
    assert len(keys) == len(batch) == (1 if strategy == "blank" else count)
    for tried in (problem.measured, problem.pending, problem.spent):
        assert keys.isdisjoint(space.keys(tried).tolist())
    return batch


@pytest.mark.parametrize("name", SPACES)
def test_batches_are_valid_new_and_repeatable(strategy, name):
    problem = measured_problem(name)
    batch = checked_batch(problem, strategy)
    np.testing.assert_array_equal(checked_batch(problem, strategy), batch)


@pytest.mark.parametrize("role", ["measured", "pending", "spent"])
def test_what_would_be_proposed_is_not_once_it_was_tried_to_more_digits(strategy, role):
    problem = measured_problem("continuous")
    first = checked_batch(problem, strategy)
    changes = {role: np.concatenate([getattr(problem, role), first + 1e-5])}
    if role == "measured":
        changes["values"] = np.concatenate([problem.values, np.full((len(first), 2), np.nan)])
    problem = replace(problem, **changes)
    if strategy == "blank":
        with pytest.raises(GapMinerError, match="tried already"):
            checked_batch(problem, strategy)
    else:
        second = checked_batch(problem, strategy)
        assert np.abs(second[:, None] - first).max(axis=2).min() > 5e-4


@pytest.mark.parametrize("name", ["mixed", "categorical"])
@pytest.mark.parametrize("rows", [0, 1, 2])
def test_hardly_any_rows(strategy, name, rows):
    checked_batch(measured_problem(name, rows), strategy)


@pytest.mark.parametrize("objectives", [0, 1, 3])
def test_other_numbers_of_objectives(strategy, objectives):
    checked_batch(measured_problem("mixed", objectives=objectives), strategy)


def test_parameters_as_objectives_need_no_rows(strategy):
    checked_batch(problem_of(cube(2), np.empty((0, 2)), goals=["a", "b / a"]), strategy)


def test_missing_values_in_every_column(strategy):
    problem = measured_problem("mixed")
    measured, values = problem.measured.copy(), problem.values.copy()
    measured[np.arange(20), np.arange(20) % measured.shape[1]] = np.nan
    values[::3, 0] = np.nan
    checked_batch(replace(problem, measured=measured, values=values), strategy)


def test_rows_outside_the_bounds(strategy):
    problem = measured_problem("continuous")
    narrow = space_of([ranged(name, 0.45, 0.5, span=(0, 1)) for name in "abc"])
    assert not narrow.allows(problem.measured).any()
    surrogate = replace(problem.surrogate, space=narrow)
    checked_batch(replace(problem, space=narrow, surrogate=surrogate), strategy)


def test_a_batch_of_a_thousand(strategy):
    checked_batch(measured_problem("mixed"), strategy, count=1000)


def test_a_finite_space_is_used_up_to_its_last_configuration(strategy):
    problem = measured_problem("categorical")
    left = problem.untried(np.concatenate(list(listed(problem.space))))
    rng = np.random.default_rng(0)
    if strategy != "blank":
        last = propose(replace(problem, pending=left[3:9], spent=left[9:]), 5, strategy, rng)
        assert sorted(last.tolist()) == sorted(left[:3].tolist())
    with pytest.raises(SpaceExhaustedError, match="used up"):
        propose(replace(problem, pending=left[:9], spent=left[9:]), 5, strategy, rng)


def test_an_impossible_constraint_is_reported(strategy):
    problem = measured_problem("continuous")
    with pytest.raises(SpaceExhaustedError, match="loosen a constraint"):
        checked_batch(replace(problem, space=cube(3, "a + b > 2")), strategy)
