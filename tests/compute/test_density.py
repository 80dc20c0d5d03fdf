import numpy as np
import pytest

from gapminer.compute.density import along, density_grid

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
LOW, HIGH = np.array([0.0, 0.0]), np.array([10.0, 1.0])


def test_the_grid_agrees_with_a_sum_of_kernels():
    rng = np.random.default_rng(0)
    clusters = [rng.normal(at, [0.5, 0.05], (n, 2)) for at, n in (([2, 0.7], 300), ([7, 0.3], 100))]
    points = np.concatenate(clusters)
    x, y, density = density_grid(points, LOW, HIGH, 60)
    cells = np.stack(np.meshgrid(x, y), axis=2)[:, :, None]
    widths = points.std(axis=0) * len(points) ** (-1 / 6)
    exact = np.exp(-0.5 * (((cells - points) / widths) ** 2).sum(axis=3)).sum(axis=2)
    assert density == pytest.approx(exact / exact.max(), abs=0.02)


@pytest.mark.parametrize("high", [HIGH, np.array([10.0, 0.0])], ids=["a frame", "a flat frame"])
def test_identical_points_give_one_peak(high):
    x, y, density = density_grid(np.tile([2.5, 0.0], (5, 1)), LOW, high, 10)
    row, column = np.unravel_index(density.argmax(), density.shape)
    assert (x[column], y[row], density.max()) == pytest.approx((2.5, 0.05, 1))


@pytest.mark.parametrize("points", [np.empty((0, 2)), np.full((3, 2), 99.0)])
def test_a_frame_without_points_is_empty(points):
    assert density_grid(points, LOW, HIGH, 4)[2].tolist() == [[0] * 4] * 4


def test_counts_along_an_axis_take_both_ends_and_no_missing_value():
    positions = np.array([-np.inf, 0, 0.24, 0.25, np.nan, 1, 1e300])
    assert along(positions, 4).tolist() == [3, 1, 0, 2]
    assert along(np.empty(0), 2).tolist() == [0, 0]


def test_means_along_an_axis_are_of_the_known_values():
    positions = np.array([0.1, 0.1, 0.1, 0.1, 0.5, np.nan, 0.9])
    values = np.array([1, 3, np.nan, np.inf, np.nan, 100, -4])
    np.testing.assert_array_equal(along(positions, 3, values), [2, np.nan, -4])
