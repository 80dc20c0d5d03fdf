import numpy as np
import pytest
from scipy.spatial.distance import cdist

from gapminer.compute.gaps.measure import nearest, on_rim
from gapminer.compute.gaps.search import Walk, search
from gapminer.compute.gaps.tree import build_tree, query
from tests.compute.gaps.reference_search import reference_path


def uniform(*shape, seed=0):
    return np.random.default_rng(seed).random(shape)


def under_plane(x):
    return x[:, 0] + x[:, 1] <= 1


@pytest.mark.parametrize("momentum", [0.0, 0.9])
@pytest.mark.parametrize(("rows", "size"), [(3, 2), (30, 3), (300, 2), (500, 8)])
def test_kernel_follows_the_reference(rows, size, momentum):
    points, starts = uniform(rows, size), uniform(12, size, seed=1)
    walk = Walk(steps=95, step_size=0.002, momentum=momentum)
    found = search(points, starts, walk, paths=True)
    wanted = np.array([reference_path(points, start, walk) for start in starts])
    # An agent that trembles at the bottom of a well amplifies rounding, up to a few steps.
    assert np.abs(found - wanted).max() < 3 * walk.step_size
    assert np.median(np.abs(found - wanted).max(axis=(1, 2))) < 1e-6
    assert np.linalg.norm(found[:, -1] - starts, axis=1).mean() > 5 * walk.step_size
    np.testing.assert_array_equal(search(points, starts, walk), found[:, -1])


@pytest.mark.parametrize("momentum", [0.0, 0.9])
def test_remembered_neighbours_stay_exact_when_long_steps_outrun_them(momentum):
    points, starts = uniform(4000, 2), uniform(20, 2, seed=1)
    walk = Walk(steps=6, step_size=0.06, every=1, momentum=momentum)
    wanted = [reference_path(points, start, walk) for start in starts]
    np.testing.assert_allclose(search(points, starts, walk, paths=True), wanted, atol=1e-6)


@pytest.mark.parametrize("momentum", [0.0, 0.9])
def test_constraints_stop_agents_where_the_reference_stops(momentum):
    points, starts = uniform(40, 4), uniform(30, 4, seed=1)
    starts[:, 1] = 0.98 * (1 - starts[:, 0])
    walk = Walk(steps=60, momentum=momentum)
    found = search(points, starts, walk, feasible=under_plane, paths=True)
    wanted = [reference_path(points, start, walk, under_plane) for start in starts]
    np.testing.assert_allclose(found, wanted, atol=1e-6)
    assert under_plane(found.reshape(-1, 4)).all()
    assert not under_plane(search(points, starts, walk)).all()


def test_agents_move_away_from_the_rows():
    points, starts = uniform(1000, 8), uniform(200, 8, seed=1)
    before, after = (cdist(x, points).min(axis=1) for x in (starts, search(points, starts, Walk())))
    assert np.median(after) > 1.15 * np.median(before)


def test_repeated_rows_count_once():
    points, starts = uniform(50, 3), uniform(20, 3, seed=1)
    repeated = np.concatenate([points, np.tile(points[:5], (20, 1))])
    np.testing.assert_array_equal(search(repeated, starts, Walk()), search(points, starts, Walk()))


def test_an_agent_exactly_on_a_row_leaves_it():
    points = 0.2 + 0.6 * uniform(50, 3)
    assert (cdist(search(points, points, Walk()), points).min(axis=1) > 0.05).all()


def test_an_agent_on_the_only_row_has_no_way_to_go():
    row = np.array([[0.3, 0.6]])
    np.testing.assert_array_equal(search(row, row, Walk()), row)


def test_agents_keep_to_the_box_and_still_move_when_one_side_has_no_width():
    lower, upper = np.array([0.3, 0.5, 0.0]), np.array([0.6, 0.5, 1.0])
    starts = lower + uniform(50, 3, seed=1) * (upper - lower)
    ends = search(uniform(30, 3), starts, Walk(), box=(lower, upper))
    assert ((ends >= lower) & (ends <= upper)).all()
    assert np.median(np.linalg.norm(ends - starts, axis=1)) > 0.03


@pytest.mark.parametrize("rows", [5, 24, 25, 49, 1000])
@pytest.mark.parametrize("tied", [False, True])
def test_tree_finds_the_nearest_rows(rows, tied):
    tree = build_tree(np.round(uniform(rows, 4), 1 if tied else 12))
    found, squares = np.empty(5, np.int64), np.empty(5)
    for point in uniform(20, 4, seed=1):
        query(tree, point, np.inf, found, squares)
        every = ((tree.rows - point) ** 2).sum(axis=1)
        np.testing.assert_allclose(squares, np.sort(every)[:5])
        np.testing.assert_allclose(every[found], squares)


def test_nearest_agrees_with_brute_force():
    points, positions = uniform(9000, 5), uniform(500, 5, seed=1)
    distance, index = nearest(points, positions)
    every = cdist(positions, points)
    np.testing.assert_allclose(distance, every.min(axis=1))
    np.testing.assert_array_equal(index, every.argmin(axis=1))


@pytest.mark.parametrize("size", [2, 8])
def test_a_hollow_is_inside_and_what_lies_past_its_shell_is_rim(size):
    ways = np.random.default_rng(0).standard_normal((640, size))
    ways /= np.linalg.norm(ways, axis=1, keepdims=True)
    shell = 0.5 + 0.3 * ways[:600]
    assert not on_rim(shell, 0.5 + 0.1 * ways[600:]).any()
    assert on_rim(shell, 0.5 + 0.4 * ways[600:]).all()
