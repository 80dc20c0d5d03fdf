"""The contract that every registered kind of axis must meet."""

import inspect
import pickle
from dataclasses import asdict
from types import SimpleNamespace

import numpy as np
import pytest

from gapminer.compute.errors import GapMinerError
from gapminer.compute.space.axis import Axis
from gapminer.compute.space.kinds import KINDS, kind_named, list_kind, range_kind
from gapminer.compute.space.space import Space

MEASURED = [2, 3, 5, 8, 40, 300]


def made(kind, measured=MEASURED, **stated):
    unstated = {"name": "x", "low": None, "high": None, "step": 0.5, "values": None}
    column = SimpleNamespace(**unstated | stated)
    return kind.from_column(column, np.array(measured, float) if kind.is_range else measured)


def codes_in(axis, values):
    return np.array([axis.code_of(value) for value in values], float)


def drawn(axis, count=300):
    return axis.sample(count, np.random.default_rng(0))


@pytest.fixture(params=KINDS)
def kind(request):
    return KINDS[request.param]


@pytest.fixture(params=["whole", "focused"])
def axis(request, kind):
    axis = made(kind)
    return axis if request.param == "whole" else axis.among(codes_in(axis, [3, 8, 40]))


def test_a_kind_is_complete_and_has_words_of_its_own(kind):
    lacking = inspect.getmembers(kind, lambda each: getattr(each, "__isabstractmethod__", False))
    assert not lacking
    assert kind_named(kind.kind) is kind
    assert [each.title for each in KINDS.values()].count(kind.title) == 1


def test_every_class_that_names_a_kind_is_registered():
    def descendants(parent):
        return [each for child in parent.__subclasses__() for each in (child, *descendants(child))]

    assert {each for each in descendants(Axis) if "kind" in vars(each)} == {*KINDS.values()}


def test_measured_values_are_allowed_and_come_back_as_they_were(kind):
    axis = made(kind)
    codes = codes_in(axis, MEASURED)
    assert axis.allows(codes).all()
    assert [axis.value_of(code) for code in codes] == axis.values(codes).tolist() == MEASURED
    assert axis.value_of(np.nan) is None
    assert np.isnan(axis.code_of("never seen"))


def test_what_is_stated_limits_proposals_but_not_the_scale(kind):
    axis = made(kind, low=3, high=8) if kind.is_range else made(kind, values=(3, 5, 8))
    codes = codes_in(axis, MEASURED)
    assert axis.allows(codes).tolist() == [False, True, True, True, False, False]
    np.testing.assert_array_equal(axis.to_unit(codes), made(kind).to_unit(codes))


def test_no_values_are_refused_in_a_sentence(kind):
    with pytest.raises(GapMinerError, match="'x' has no values"):
        made(kind, [])


def test_one_value_is_all_that_is_proposed(kind):
    axis = made(kind, [7])
    assert axis.count == 1
    assert {axis.value_of(code) for code in [*drawn(axis), *axis.options()]} == {7}


def test_the_traits_are_true(kind):
    axis = made(kind)
    values = [axis.value_of(code) for code in drawn(axis)]
    assert kind.is_range == (not set(values) <= set(MEASURED))
    assert kind.is_ordered == (axis.width == 1 and axis.code_of(40) == 40)
    if kind.is_range:
        assert kind.is_whole == all(type(value) is int for value in values)
        assert kind.is_log == (axis.middle == pytest.approx(np.sqrt(2 * 300)))
    if not kind.needs_numbers:
        assert made(kind, ["a", "b"]).value_of(0.0) == "a"


def test_samples_are_allowed_and_need_no_rounding(axis):
    codes = drawn(axis)
    assert axis.allows(codes).all()
    assert axis.bounds[0] <= codes.min() < codes.max() <= axis.bounds[1]
    for same in (axis.snap, axis.snap_finely, axis.rounded):
        np.testing.assert_array_equal(same(codes), codes)


def test_any_position_snaps_to_an_allowed_value_in_order(axis):
    loose = axis.from_unit(np.linspace(-0.2, 1.2, 57))
    for snapped in (axis.snap(loose), axis.snap_finely(loose)):
        assert axis.allows(snapped).all()
        assert (np.diff(snapped) >= 0).all()
        assert snapped[[0, -1]].tolist() == axis.bounds.tolist()


def test_the_options_are_as_many_as_counted(axis):
    if axis.count < np.inf:
        assert len(set(axis.options())) == axis.count
        assert axis.allows(axis.options()).all()
    else:
        assert len(set(drawn(axis))) > 250


def test_the_next_value_is_allowed_and_stops_at_the_ends(axis):
    codes = np.concatenate([drawn(axis), axis.bounds])
    for direction, end in zip((-1, 1), axis.bounds, strict=True):
        moved = axis.next_value(codes, direction)
        assert axis.allows(moved).all()
        np.testing.assert_array_equal(np.sign(moved - codes), direction * (codes != end))


def test_the_unit_cube_gives_a_value_back(axis):
    space, codes = Space((axis,)), drawn(axis)[:, None]
    unit = space.encode(codes)
    assert unit.shape == (len(codes), axis.width)
    assert 0 <= unit.min() < unit.max() <= 1
    np.testing.assert_array_equal(space.snap(space.decode(unit)), codes)
    assert space.allows(space.middle).all()


def test_distances_are_those_in_the_unit_cube_for_missing_values_too(axis):
    space, codes = Space((axis,)), np.append(drawn(axis), np.nan)[:, None]
    unit = space.encode(codes)
    for at in (0, -1):
        expected = np.linalg.norm(unit - unit[at], axis=1)
        np.testing.assert_allclose(space.distances(codes, codes[at]), expected, atol=1e-12)


def test_narrowing_keeps_the_kind_and_the_scale(axis):
    codes = codes_in(axis, [3, 8, 40])
    for narrower, kept in (
        (axis.between(8, 40), [False, True, True]),
        (axis.below(40), [True, True, False]),
        (axis.among(codes[[0, 2]]), [True, False, True]),
    ):
        assert type(narrower) is type(axis)
        assert narrower.allows(codes).tolist() == kept
        assert axis.allows(drawn(narrower)).all()
        np.testing.assert_array_equal(narrower.to_unit(codes), axis.to_unit(codes))


def test_narrowing_to_nothing_gives_none(axis):
    assert axis.between(301, 400) is axis.below(2) is axis.among(np.array([np.nan, -1])) is None


def test_a_pickle_loads_whether_it_names_the_class_or_the_kind(axis):
    plain = Axis("x")
    vars(plain).update(asdict(axis), kind=axis.kind)
    assert pickle.loads(pickle.dumps(axis)) == pickle.loads(pickle.dumps(plain)) == axis


@pytest.mark.parametrize("first", [False, True])
@pytest.mark.parametrize("second", [False, True])
def test_a_kind_is_found_by_its_traits(first, second):
    found = range_kind(whole=first, log=second)
    assert (found.is_range, found.is_whole, found.is_log) == (True, first, second)
    assert list_kind(ordered=first).is_ordered == first


@pytest.mark.parametrize("name", ["logarithm", None, ["log"]])
def test_an_unknown_kind_is_refused_in_a_sentence(name):
    with pytest.raises(GapMinerError, match="There is no kind"):
        kind_named(name)
