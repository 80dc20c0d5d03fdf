import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from gapminer.compute.fronts import Scale, hypervolume, on_front
from gapminer.compute.goals import Maximize, Minimize

# Small whole numbers give many ties, and let a volume be counted in unit cells.
GAINS = arrays(
    float,
    st.tuples(st.integers(0, 12), st.integers(1, 4)),
    elements=st.sampled_from([1.0, 2.0, 3.0, 4.0, 0.0, -0.0, -1.0, np.nan, np.inf]),
    fill=st.nothing(),
)
repeatably = settings(derandomize=True, database=None, deadline=None, max_examples=200)


@repeatably
@given(GAINS)
def test_front_agrees_with_brute_force(gains):
    complete = [row for row in gains if np.isfinite(row).all()]
    wanted = [
        np.isfinite(row).all() and not any((o >= row).all() and (o > row).any() for o in complete)
        for row in gains
    ]
    assert on_front(gains).tolist() == wanted


@repeatably
@given(GAINS)
def test_hypervolume_agrees_with_counting_cells(gains):
    complete = gains[np.isfinite(gains).all(axis=1)]
    corners = itertools.product(range(1, 5), repeat=gains.shape[1])
    assert hypervolume(gains) == sum((complete >= corner).all(axis=1).any() for corner in corners)


def test_no_objective_gives_no_front():
    assert not on_front(np.empty((3, 0))).any()
    assert hypervolume(np.empty((3, 0))) == 0


def test_the_best_value_gains_one_in_either_direction_and_the_worst_still_counts():
    values = np.array([[10.0, -5.0], [30.0, 5.0], [np.nan, np.inf]])
    gains = Scale.around(values, [Maximize(), Minimize()]).normalize(values[:2])
    np.testing.assert_allclose(gains, [[1 / 11, 1], [1, 1 / 11]])


@pytest.mark.parametrize("constant", [0.0, -3.0, 1e-30])
def test_a_constant_objective_does_not_flatten_the_volume(constant):
    values = np.array([[1.0, constant], [2.0, constant]])
    assert hypervolume(Scale.around(values, [Maximize(), Minimize()]).normalize(values)) > 0.05
