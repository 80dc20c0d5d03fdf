"""The three shapes are those of Appendix B of Zhang et al., "Into the Void"."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

from gapminer.compute.neighbours import closest, cos_mds
from tests.compute.problems import mixed


def grid(low, high, count, size):
    return np.stack(np.meshgrid(*[np.linspace(low, high, count)] * size)).reshape(size, -1)


def openings(xy):
    """The angles between successive directions from the centre, in degrees, the widest first."""
    angles = np.sort(np.degrees(np.arctan2(xy[:, 1], xy[:, 0])))
    return np.sort(np.diff(angles, append=angles[0] + 360))[::-1]


def test_a_hyperboloid_gives_two_branches():
    x, y = grid(-1, 1, 30, 2)
    z = 2 * np.sqrt(x**2 / 0.04 + y**2 / 0.04 + 1)
    sheets = np.concatenate([np.column_stack([x, y, sign * z]) for sign in (1, -1)])
    xy = cos_mds(np.zeros(3), sheets)
    assert openings(xy)[1] > 150
    assert openings(xy)[2] < 5
    assert cdist(*np.split(xy, 2)).min() == pytest.approx(2 * z.min(), rel=0.01)


def test_a_paraboloid_gives_an_open_arc():
    # The paper's ten values of z would leave holes in the arc as wide as its opening.
    x, y, z = grid(-5, 5, 41, 3)
    xy = cos_mds(np.array([0, 0, 0, 20.0]), np.column_stack([x, y, z, z**2]))
    assert openings(xy)[0] == pytest.approx(90)  # between the parabola's ends, (±5, 25 - 20)
    assert openings(xy)[1] < 30


def test_a_hypersphere_gives_a_full_circle():
    psi, theta, phi = np.random.default_rng(0).uniform(0, [2 * np.pi, np.pi, np.pi], (1000, 3)).T
    ring = np.sin(theta) * np.sin(phi)
    points = [np.cos(psi) * ring, np.sin(psi) * ring, np.cos(theta) * np.sin(phi), np.cos(phi)]
    xy = cos_mds(np.zeros(4), np.column_stack(points))
    assert np.linalg.norm(xy, axis=1) == pytest.approx(1)
    assert openings(xy)[0] < 10


@pytest.mark.parametrize(("count", "size"), [(0, 3), (1, 1), (1, 5), (2, 5), (7, 1), (40, 300)])
@pytest.mark.parametrize("turned", [False, True])
def test_distances_from_the_centre_are_true(count, size, turned):
    rng = np.random.default_rng(0)
    centre, points = rng.random(size), rng.random((count, size))
    xy = cos_mds(centre, points, rng.normal(size=(size, 2)) if turned else None)
    assert xy.shape == (count, 2)
    assert np.linalg.norm(xy, axis=1) == pytest.approx(np.linalg.norm(points - centre, axis=1))


@pytest.mark.parametrize(
    "points",
    [np.zeros((3, 4)), np.ones((3, 4)), np.diag([1.0, 2, 3, 4]), np.eye(4)[[0, 0, 1, 1, 2]]],
    ids=["on the centre", "all alike", "all at right angles", "one outside the plane"],
)
def test_degenerate_neighbours_keep_their_distances(points):
    xy = cos_mds(np.zeros(4), points, np.zeros((4, 2)))
    assert np.linalg.norm(xy, axis=1) == pytest.approx(np.linalg.norm(points, axis=1))


def test_points_in_a_plane_are_laid_out_exactly_and_turned_to_match():
    rng = np.random.default_rng(0)
    flat, centre = rng.normal(size=(20, 2)), rng.random(6)
    plane = np.linalg.qr(rng.normal(size=(6, 2)))[0]
    points = centre + flat @ plane.T
    assert pdist(cos_mds(centre, points)) == pytest.approx(pdist(flat))
    assert cos_mds(centre, points, plane) == pytest.approx(flat)


@pytest.mark.parametrize(("count", "expected"), [(1, [4]), (3, [4, 2, 5]), (9, [4, 2, 5, 0])])
def test_closest_leaves_out_what_has_no_distance(count, expected):
    assert closest(np.array([3, np.inf, 1, np.nan, 0, 1]), count).tolist() == expected


def test_a_space_measures_the_distances_of_its_encoded_rows():
    space, rng = mixed(), np.random.default_rng(0)
    codes = np.column_stack([axis.sample(40, rng) for axis in space.axes])
    codes[rng.random(codes.shape) < 0.2] = np.nan
    found = np.array([space.distances(codes, centre) for centre in codes])
    assert found == pytest.approx(cdist(space.encode(codes), space.encode(codes)))
