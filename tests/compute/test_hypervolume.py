import moocore
import numpy as np
import pytest

from gapminer.compute.boxes import Boxes
from gapminer.compute.fronts import hypervolume, hypervolume_of, on_front
from gapminer.compute.hypervolume import exact_rows


def sphere(rows, size, seed=0):
    points = np.abs(np.random.default_rng(seed).standard_normal((rows, size)))
    return 0.1 + points / np.linalg.norm(points, axis=1, keepdims=True)


def one_by_one(gains):
    return hypervolume_of(gains, np.arange(len(gains)), np.flatnonzero(on_front(gains)))


def exact(gains):
    return moocore.hypervolume(gains, ref=0, maximise=True)


@pytest.mark.parametrize(("rows", "size"), [(20_000, 3), (1000, 4), (200, 6), (20, 10), (12, 20)])
def test_it_is_exact_where_that_is_cheap(rows, size):
    found = one_by_one(gains := sphere(rows, size))
    assert not found.estimated
    assert found.value == pytest.approx(exact(gains), rel=1e-9)


def test_beaten_rows_and_ties_do_not_count_against_exactness():
    front = sphere(15, 10)
    gains = np.vstack([front, front, *(front * share for share in np.linspace(0.5, 0.9, 30))])
    assert hypervolume(gains) == pytest.approx(exact(front), rel=1e-9)


@pytest.mark.parametrize(("rows", "size"), [(2500, 5), (300, 6), (60, 8), (32, 10)])
@pytest.mark.parametrize("shape", [lambda x: x, lambda x: 1.2 - x], ids=["concave", "convex"])
def test_an_estimate_is_close_however_far_one_objective_has_moved(rows, size, shape):
    gains = shape(sphere(rows, size)) * [100, *[1] * (size - 1)]
    assert (found := one_by_one(gains)).estimated
    assert [found.value, hypervolume(gains)] == pytest.approx([exact(gains)] * 2, rel=0.02)


@pytest.mark.parametrize("size", [10, 40, 300])
def test_a_large_front_agrees_with_the_plane_that_it_spans(size):
    plane = sphere(400, 2)
    gains = np.hstack([plane, np.full((400, size - 2), 0.9)])
    assert on_front(np.vstack([gains, gains[:1], gains[:1] / 2])).tolist() == [True] * 401 + [False]
    assert hypervolume(gains) == pytest.approx(exact(plane) * 0.9 ** (size - 2), rel=0.02)


def test_no_row_lowers_it_and_each_earlier_value_can_be_read_back():
    gains = sphere(90, 10) * np.linspace(1, 1.3, 90)[:, None]
    gains[40] = gains[:30].max(axis=0) * 0.8  # It beats many.
    values = [one_by_one(gains[:count]).value for count in range(1, 91)]
    assert (np.diff(values) >= 0).all()
    whole = one_by_one(gains)
    assert [whole.until(arrival) for arrival in range(90)] == values


def test_earlier_values_stand_in_a_front_that_takes_many_points():
    gains = 1.2 - sphere(1500, 7)
    whole = one_by_one(gains)
    for count in (100, 700, 1499):
        assert one_by_one(gains[:count]).value == whole.until(count - 1)


def test_the_order_of_rows_that_came_together_does_not_matter():
    gains = sphere(200, 10)
    assert hypervolume(gains) == hypervolume(gains[::-1])


def test_the_exact_method_never_gets_more_rows_than_it_is_quick_for(monkeypatch):
    sizes, real = [], moocore.hypervolume
    monkeypatch.setattr(moocore, "hypervolume", lambda x, **k: sizes.append(len(x)) or real(x, **k))
    hypervolume(sphere(200, 10))
    assert sizes == [exact_rows(10)]


@pytest.mark.parametrize("factor", [1e-300, 1e300])
def test_a_row_of_extreme_values_gives_no_nan(factor):
    gains = sphere(60, 10)
    gains[50, :5] *= factor
    gains[50, 5] = 2
    assert one_by_one(gains).value >= one_by_one(gains[:50]).value


@pytest.mark.parametrize("count", [1, 64, 65, 1200])
def test_boxes_agree_with_comparing_every_pair(count):
    rng, corners = np.random.default_rng(0), sphere(count, 5)
    corners[0, 0] = 50  # past the last level
    points = corners[rng.integers(count, size=1500)] * rng.uniform(0.9, 1.02, (1500, 5))
    counts = rng.integers(count + 1, size=1500)
    inside = (points[:, None] < corners).all(axis=2) & (np.arange(count) < counts[:, None])
    found = Boxes(corners.T).outside(points.T, counts)
    assert sorted(found) == np.flatnonzero(~inside.any(axis=1)).tolist()
