import numpy as np
import pytest
from scipy.spatial.distance import cdist

from gapminer.compute.errors import GapMinerError
from gapminer.compute.gaps.find import find_gaps
from gapminer.compute.gaps.measure import on_rim

POINTS = np.random.default_rng(0).random((80, 3))


@pytest.mark.parametrize(("size", "rows", "radius"), [(2, 600, 0.2), (8, 3000, 0.65)])
def test_the_largest_inner_gap_is_the_planted_hole(size, rows, radius):
    points = np.random.default_rng(0).random((rows, size))
    points = points[np.linalg.norm(points - 0.5, axis=1) > radius]
    gaps = find_gaps(points, agents=400)
    inner = gaps[~on_rim(points, gaps)]
    room = cdist(inner, points).min(axis=1)
    assert np.linalg.norm(inner[room.argmax()] - 0.5) < 0.2 * radius
    assert room.max() > 0.95 * radius

    def at_the_centre(positions):
        return (np.linalg.norm(positions - 0.5, axis=1) < 0.3 * radius).sum()

    assert at_the_centre(gaps) >= 3 * max(at_the_centre(find_gaps(points, 400, steps=1)), 2)


def test_200_points_of_22160_dimensions():
    points = np.random.default_rng(0).standard_normal((200, 22_160))
    starts, ends = (find_gaps(points, 4, steps=steps, step_size=0.01) for steps in (1, 400))
    assert ends.shape == (4, 22_160)
    before, after = (cdist(x, points).min(axis=1) for x in (starts, ends))
    assert after.mean() > before.mean()


def test_gaps_come_in_the_units_of_the_points():
    scale, shift = np.array([2.0**-30, 1.0, 2.0**30]), np.array([0.0, -7.0, 2.0**31])
    points = POINTS * scale + shift
    gaps = find_gaps(points, 50, steps=30)
    assert ((gaps >= points.min(axis=0)) & (gaps <= points.max(axis=0))).all()
    np.testing.assert_allclose((gaps - shift) / scale, find_gaps(POINTS, 50, steps=30), atol=1e-3)


def test_the_seed_decides():
    np.testing.assert_array_equal(find_gaps(POINTS, 21, seed=3), find_gaps(POINTS, 21, seed=3))
    assert not np.allclose(find_gaps(POINTS, 21, seed=3), find_gaps(POINTS, 21, seed=4))


def test_a_constant_column_stays_and_does_not_stop_the_agents():
    points = np.column_stack([POINTS, np.full(len(POINTS), 7.0)])
    starts, ends = find_gaps(points, 100, steps=1), find_gaps(points, 100)
    assert (ends[:, 3] == 7).all()
    assert cdist(ends, points).min(axis=1).mean() > 1.3 * cdist(starts, points).min(axis=1).mean()


def test_two_rows_leave_a_gap_halfway():
    np.testing.assert_allclose(find_gaps([[10], [30]], 9, steps=600), 20, atol=0.05)


def test_one_row_is_its_own_box():
    assert find_gaps([[1, 2]] * 3, 1).tolist() == [[1, 2]]


def test_feasible_sees_the_units_of_the_points():
    gaps = find_gaps(100 * POINTS, 300, feasible=lambda x: x[:, 0] + x[:, 1] <= 40)
    assert len(gaps) == 300
    assert 35 < (gaps[:, 0] + gaps[:, 1]).max() <= 40


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"points": [1, 2, 3]}, "shape"),
        ({"points": np.empty((0, 2))}, "shape"),
        ({"points": [["a", "b"]]}, "table of numbers"),
        ({"points": [[1, 2], [3]]}, "table of numbers"),
        ({"points": [[1, 2], [np.nan, 4]]}, r"points\[1, 0\] is nan"),
        ({"points": [[1, np.inf]]}, r"points\[0, 1\] is inf"),
        ({"agents": 0}, "agents must"),
        ({"agents": 2.5}, "agents must"),
        ({"seed": -1}, "seed must"),
        ({"neighbours": 0}, "neighbours must"),
        ({"steps": 0}, "steps must"),
        ({"momentum": 1}, "momentum must"),
        ({"momentum": "high"}, "momentum must"),
        ({"step_size": np.nan}, "step_size must"),
        ({"feasible": lambda x: x[:, 0] > 2}, "false wherever"),
        ({"feasible": lambda x: x[0] < x[1]}, "one boolean for each row"),
    ],
)
def test_mistakes_are_named(arguments, message):
    with pytest.raises(GapMinerError, match=message):
        find_gaps(**{"points": POINTS, "agents": 10, **arguments})


def test_agents_start_where_they_are_told():
    line = [[0.0], [1.0], [9.0], [10.0]]
    ends = find_gaps(line, starts=[[3.0], [7.0]], steps=1)
    np.testing.assert_allclose(ends[:, 0], [3, 7], atol=0.02)
    with pytest.raises(GapMinerError, match="starts needs the 1 columns"):
        find_gaps(line, starts=[[1.0, 2.0]])


def test_extrapolation_leaves_the_box_but_keeps_constants_and_constraints():
    points = np.column_stack([np.random.default_rng(0).normal(size=(300, 3)), np.full(300, 7.0)])
    radii = []
    for rounds in (1, 3, 5):
        ends = find_gaps(points, 50, extrapolate=rounds, feasible=lambda x: x[:, 0] > 0)
        assert ends.shape == (50, 4)
        assert ((ends[:, 0] > 0) & (ends[:, 3] == 7)).all()
        radii.append(np.median(np.linalg.norm(ends[:, :3], axis=1)))
    assert np.abs(points[:, :3]).max() < radii[1]
    assert radii[0] + 1 < radii[1] < radii[2] - 1
