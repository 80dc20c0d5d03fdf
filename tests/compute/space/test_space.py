import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gapminer.compute.space.sampling import draw, is_possible, listed, make_valid
from tests.compute.problems import categories, category, cube, mixed, one_of, ranged, space_of


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def integers(size, high, *constraints):
    return space_of([ranged(name, 0, high, "integer") for name in "abcdef"[:size]], *constraints)


@pytest.mark.parametrize(
    ("axis", "codes", "positions"),
    [
        (ranged("x", -2, 6), [-2, 0, 6], [0, 0.25, 1]),
        (ranged("x", 2, 4, span=(0, 8)), [0, 2, 8], [0, 0.25, 1]),
        (ranged("x", 1, 1e4, "log"), [1, 100, 1e4], [0, 0.5, 1]),
        (ranged("x", 1, 5, "integer"), [1, 2, 5], [0, 0.25, 1]),
        (ranged("x", 1, 256, "log-integer"), [1, 4, 256], [0, 0.25, 1]),
        (one_of("x", (1, 2, 1000)), [1, 2, 1000], [0, 0.5, 1]),
    ],
)
def test_scales(axis, codes, positions):
    np.testing.assert_allclose(axis.to_unit(np.array(codes, float)), positions)
    np.testing.assert_allclose(axis.from_unit(np.array(positions)), codes)


@pytest.mark.parametrize(
    ("axis", "given", "wanted"),
    [
        (ranged("x"), [0.123456, -3, 9], [0.123, 0, 1]),
        (ranged("x", 0, 5e6), [1_234_567], [1_235_000]),
        (ranged("x", 1e-9, 1, "log"), [1.23456e-7, 0.123456], [1.235e-7, 0.1235]),
        (ranged("x", 1, 9, "integer"), [0, 2.6, 12], [1, 3, 9]),
        (ranged("x", 0.123456, 0.123456), [7], [0.123456]),
        (one_of("x", (1, 2, 4, 8), allowed=(2, 8)), [1, 3, 7, 99], [2, 2, 8, 8]),
        (category("x", ("p", "q", "r"), allowed=("q", "r")), [0, 2], [1, 2]),
    ],
)
def test_snapping_gives_short_allowed_values(axis, given, wanted):
    assert axis.snap(np.array(given, float)).tolist() == wanted


@settings(derandomize=True, database=None, deadline=None)
@given(st.sampled_from(["continuous", "log"]), st.floats(1e-12, 1e12), st.floats(1e-6, 1e6))
def test_samples_of_any_range_are_allowed_varied_and_already_rounded(kind, low, share):
    axis = ranged("x", low, low * (1 + share), kind)
    values = axis.sample(200, np.random.default_rng(0))
    assert axis.allows(values).all()
    assert len(set(values)) > 150
    np.testing.assert_array_equal(axis.snap(values), values)


def test_samples_are_even_on_the_axis_scale(rng):
    counts = np.bincount(ranged("x", 0, 3, "integer").sample(8000, rng).astype(int))
    np.testing.assert_allclose(counts, 2000, rtol=0.08)
    assert 0.8 < np.median(ranged("x", 1e-3, 1e3, "log").sample(8000, rng)) < 1.25


def test_the_unit_cube_loses_nothing(rng):
    space = mixed()
    codes = draw(space, 300, rng)
    unit = space.encode(codes)
    assert unit.min() >= 0
    assert unit.max() <= 1
    np.testing.assert_array_equal(space.snap(space.decode(unit)), codes)


def test_two_levels_are_as_far_apart_as_the_ends_of_a_range():
    unit = categories().encode(np.array([[0.0, 1, 2], [4, 1, 2]]))
    assert np.linalg.norm(unit[0] - unit[1]) == pytest.approx(1)


def test_missing_values_have_a_place_but_are_not_allowed():
    space = space_of([ranged("x"), one_of("s", (1, 5)), category("c", ("p", "q"))])
    missing = np.full((1, 3), np.nan)
    assert space.encode(missing).tolist() == [[0.5, 0.5, 0, 0]]
    assert not space.allows(missing).any()


def test_keys_are_equal_after_rounding():
    keys = cube(2).keys(np.array([[0.1231, 0.0], [0.1229, -1e-9], [0.124, 0.0]]))
    assert keys[0] == keys[1] != keys[2]


@pytest.mark.parametrize(
    ("space", "holds"),
    [
        (cube(2, "a <= b"), lambda x: x[0] <= x[1]),
        (cube(8, "a+b+c+d+e+f+g+h <= 0.3"), lambda x: x.sum() <= 0.3 + 1e-9),
        (cube(8, "a<b<c<d<e<f<g<h"), lambda x: (np.diff(x) > 0).all()),
        (cube(3, "a + b + c == 1"), lambda x: abs(x.sum() - 1) < 1e-8),
        (cube(3, "a + b - c == 0"), lambda x: abs(x[0] + x[1] - x[2]) < 1e-8),
        (cube(3, "a^2 + b^2 + c^2 == 1"), lambda x: abs(x @ x - 1) < 1e-8),
        (cube(2, "a == 0.123456"), lambda x: x[0] == 0.123456),
        (
            cube(4, "a + b == 1", "b + 3 * c == 0.7"),
            lambda x: np.allclose([x[0] + x[1], x[1] + 3 * x[2]], [1, 0.7]),
        ),
        (integers(6, 100, "a+b+c+d+e+f == 100"), lambda x: x.sum() == 100),
        (integers(3, 10_000, "a % 64 == 0", "b % 32 == 0"), lambda x: x[0] % 64 == x[1] % 32 == 0),
        (mixed("threads * block == pages"), lambda x: x[2] * x[4] == x[3]),
        (mixed("policy == 'arc' or share > 2.9"), lambda x: x[5] == 0 or x[0] > 2.9),
        (
            space_of(
                [category(name, tuple("stuvwxyz")) for name in "abcdefghi"],
                *(f"{name} == 'v'" for name in "abcdef"),
            ),
            lambda x: (x[:6] == 3).all(),
        ),
    ],
)
def test_draws_meet_constraints_and_stay_varied(space, holds, rng):
    codes = draw(space, 100, rng)
    assert len(np.unique(codes, axis=0)) >= 80
    assert space.allows(codes).all()
    assert all(map(holds, codes))


def test_a_repair_moves_to_the_nearest_valid_place():
    mended = make_valid(cube(3, "a <= b"), np.array([[0.6, 0.4, 0.9], [0.1, 0.2, 0.3]]))
    np.testing.assert_allclose(mended, [[0.5, 0.5, 0.9], [0.1, 0.2, 0.3]], atol=0.002)


def test_listing_agrees_with_brute_force():
    found = np.concatenate(list(listed(integers(3, 39, "a + b < c"))))
    wanted = [x for x in itertools.product(range(40), repeat=3) if x[0] + x[1] < x[2]]
    assert sorted(map(tuple, found.tolist())) == wanted


@pytest.mark.parametrize(
    ("space", "possible"),
    [
        (cube(2, "a + b > 2"), False),
        (cube(2, "a + b >= 2"), True),
        (cube(2, "a < b", "b < a"), False),
        (cube(2, "sqrt(-1 - a) < b"), False),
        (integers(2, 9, "2 * a == 2 * b + 1"), False),
        (integers(2, 99, "a * b == 97 * 89"), True),
        (categories("a == 'none of them'"), False),
        (mixed("policy == 'lfu'"), False),
    ],
)
def test_impossible_spaces_are_told_from_narrow_ones(space, possible, rng):
    assert is_possible(space, np.empty((0, len(space.axes)))) == possible
    assert possible or not len(draw(space, 20, rng))
