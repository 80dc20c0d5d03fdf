"""The contract that every registered goal must meet, and that the search asks no more of one."""

import numpy as np
import pytest

from gapminer.compute.errors import GapMinerError
from gapminer.compute.fronts import Scale, hypervolume, on_front
from gapminer.compute.goals import GOALS, Maximize, Window, goal_of

STORED = ["maximize", "minimize", 3, 0.0, (-20, 30), (None, 5)]  # an example of each goal
VALUES = np.linspace(-100.3, 100.3, 24)


GIVEN = [*map(goal_of, STORED)]


@pytest.fixture(params=GIVEN, ids=repr)
def goal(request):
    return request.param


@pytest.fixture(params=[each for each in GIVEN if not isinstance(each, Window)], ids=repr)
def traded(request):
    """A goal that is traded against others. A window comes before them instead."""
    return request.param


def test_every_goal_has_an_example_and_words_of_its_own():
    assert {type(goal_of(stored)) for stored in STORED} == {*GOALS.values()}
    for word in ("title", "superlative", "arrow"):
        assert len({getattr(each, word) for each in GOALS.values()}) == len(GOALS)


def test_utility_takes_samples_of_any_shape_and_keeps_missing_values(goal):
    samples = VALUES.reshape(2, 3, 4)
    np.testing.assert_array_equal(goal.utility(samples).ravel(), goal.utility(VALUES))
    assert np.isnan(goal.utility(np.array([np.nan]))).all()


def test_the_slope_and_the_sign_are_those_of_the_utility(goal):
    slopes = (goal.utility(VALUES + 1e-6) - goal.utility(VALUES)) / 1e-6
    np.testing.assert_allclose(goal.slope(VALUES), slopes, atol=1e-5)
    assert goal.sign == int((slopes > 0).all()) - int((slopes < 0).all())


def test_the_front_holds_what_the_goal_prefers(goal):
    normalized = Scale.around(VALUES[:, None], [goal]).normalize(VALUES[:, None])
    assert normalized.max() == pytest.approx(1)
    assert isinstance(goal, Window) or normalized.min() == pytest.approx(1 / 11)
    assert normalized.min() > 0
    unbeaten = [not any(goal.prefers(other, value) for other in VALUES) for value in VALUES]
    assert on_front(normalized).tolist() == unbeaten


def test_a_stated_reference_is_a_value_of_the_outcome(traded):
    scale = Scale.around(VALUES[:, None], [traded], [50.0])
    assert scale.normalize(np.array([[50.0]])) == 0
    assert scale.normalize(VALUES[:, None]).max() == pytest.approx(1)


def test_a_gradient_is_pulled_back_through_the_goal(traded):
    values = np.column_stack([VALUES, VALUES**2])
    scale = Scale.around(values, [traded, Maximize()])
    slopes = (scale.normalize(values + 1e-4) - scale.normalize(values)) / 1e-4
    np.testing.assert_allclose(scale.pull_back(values, np.ones(values.shape)), slopes, rtol=1e-5)


def test_goals_are_phrased_in_their_own_numbers():
    assert [goal.phrase("y") for goal in GIVEN[1:]] == [
        "minimize y",
        "bring y to 3",
        "bring y to 0",
        "keep y within -20 to 30",
        "keep y at most 5",
    ]


def test_a_row_inside_the_window_beats_any_outside_however_poor_it_is_otherwise():
    rows = np.array([[9, 1], [8.1, 2], [5.95, 3], [7, 1e4], [8, 900], [6.5, 900], [np.nan, 0]])
    scale = Scale.around(rows[:3], [Window(6, 8), goal_of("minimize")])
    fronts = [np.flatnonzero(on_front(scale.normalize(rows[:n]))).tolist() for n in range(1, 8)]
    assert fronts == [[0], [1], [2], [3], [4], [4, 5], [4, 5]]
    volumes = [hypervolume(scale.normalize(rows[:n])) for n in range(1, 6)]
    assert (np.diff([0, *volumes]) > 0).all()


def test_a_window_holds_its_ends_despite_rounding():
    assert not Window(0, 0.3).utility(np.array([0, 0.1 + 0.2])).any()


@pytest.mark.parametrize("stored", ["maximise", "", None, ["maximize"]])
def test_an_unknown_goal_is_refused_in_a_sentence(stored):
    with pytest.raises(GapMinerError, match="There is no goal"):
        goal_of(stored)
