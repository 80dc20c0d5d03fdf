"""Trials that a search must not waste: on near twins, on luck, and in the corners."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

from gapminer.compute.propose import twins
from gapminer.compute.propose.beliefs import as_believed
from gapminer.compute.propose.strategies import propose
from tests.compute.problems import category, cube, one_of, problem_of, ranged, space_of


def test_a_sure_best_in_a_corner_is_proposed_once():
    rng = np.random.default_rng(0)
    rows = rng.random((15, 2))
    problem = problem_of(cube(2), rows, {"y": rows @ [2, 1]})
    batch = propose(problem, 8, "auto", rng)
    assert batch[0].tolist() == [1, 1]
    more = propose(problem.with_pending(batch), 4, "auto", rng)
    assert pdist(np.vstack([batch, more]), "chebyshev").min() >= 0.05
    assert cdist(batch, rows, "chebyshev").min() >= 0.005
    assert batch.min() > 0.4


def test_a_plate_is_filled_where_its_members_cannot_all_be_apart():
    rows = np.linspace(0.1, 0.9, 6)[:, None]
    problem = problem_of(cube(1), rows, {"y": np.sin(3 * rows[:, 0])})
    assert len(np.unique(propose(problem, 48, "auto", np.random.default_rng(0)))) == 48


def test_separation_is_a_share_of_the_allowed_range_and_any_other_level_is_apart():
    narrowed = ranged("x", 0.0, 10.0, span=(0.0, 1000.0))
    space = space_of([narrowed, one_of("n", (1, 1.001, 500)), category("c", ("u", "v"))])
    here = twins.places(space, np.array([[5, 1, 0], [5.1, 1, 0], [5, 1.001, 0], [5, 1, 1]]))
    np.testing.assert_allclose(twins.separation(here[1:], here[:1]), [0.01, 1, 1])


def test_the_mark_to_beat_is_not_the_luckiest_row():
    rng = np.random.default_rng(0)
    rows = rng.random((60, 1))
    values = rows[:, 0] + rng.normal(0, 0.3, 60)
    believed = as_believed(problem_of(cube(1), rows, {"y": values}))
    assert believed.values.max() == pytest.approx(1, abs=0.3)
    assert values.max() > believed.values.max() + 0.2


@pytest.mark.parametrize(("sign", "offset"), [(1, 0), (-1, 0), (-1, -4)])
def test_with_little_to_go_by_the_middle_is_believed_better_than_the_corners(sign, offset):
    rng = np.random.default_rng(0)
    problem = problem_of(cube(8), rng.random((8, 8)), {"y": rng.normal(offset, 1, 8)}, signs=[sign])
    places = np.vstack([np.full(8, 0.5), rng.integers(2, size=(20, 8))])
    plain, seeking = (
        sign * each.surrogate.mean_and_std(each.objectives[0], places)[0]
        for each in (problem, as_believed(problem))
    )
    assert seeking[0] > plain[0]
    assert seeking[1:].mean() < plain[1:].mean()
