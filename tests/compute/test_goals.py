"""The contract that every registered goal must meet, and that the search asks no more of one."""

import numpy as np
import pytest

from gapminer.compute.errors import GapMinerError
from gapminer.compute.fronts import Scale, on_front
from gapminer.compute.goals import GOALS, Goal, Maximize, goal_of, phrased

STORED = ["maximize", "minimize"]  # an example of each goal
VALUES = np.linspace(-100.3, 100.3, 24)


class NearThree(Goal):
    sign = 0

    def utility(self, values):
        return -np.abs(values - 3)

    def slope(self, values):
        return -np.sign(values - 3)


@pytest.fixture(params=[*map(goal_of, STORED), NearThree()], ids=repr)
def goal(request):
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
    assert (normalized.min(), normalized.max()) == pytest.approx((1 / 11, 1))
    unbeaten = [not any(goal.prefers(other, value) for other in VALUES) for value in VALUES]
    assert on_front(normalized).tolist() == unbeaten


def test_a_stated_reference_is_a_value_of_the_outcome(goal):
    scale = Scale.around(VALUES[:, None], [goal], [50.0])
    assert scale.normalize(np.array([[50.0]])) == 0
    assert scale.normalize(VALUES[:, None]).max() == pytest.approx(1)


def test_a_gradient_is_pulled_back_through_the_goal(goal):
    values = np.column_stack([VALUES, VALUES**2])
    scale = Scale.around(values, [goal, Maximize()])
    slopes = (scale.normalize(values + 1e-4) - scale.normalize(values)) / 1e-4
    np.testing.assert_allclose(scale.pull_back(values, np.ones(values.shape)), slopes, rtol=1e-5)


def test_goals_are_phrased_in_their_order():
    assert phrased({"cost": "minimize", "speed": "maximize"}) == "minimize cost, maximize speed"


@pytest.mark.parametrize("stored", ["maximise", "", None, ["maximize"]])
def test_an_unknown_goal_is_refused_in_a_sentence(stored):
    with pytest.raises(GapMinerError, match="There is no goal"):
        goal_of(stored)
