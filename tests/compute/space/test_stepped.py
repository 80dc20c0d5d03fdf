from decimal import Decimal
from types import SimpleNamespace

import numpy as np
import pytest

from gapminer.compute.errors import GapMinerError
from gapminer.compute.space.decimals import without_noise
from gapminer.compute.space.stepped import SteppedAxis


def stepped(low, high, step, measured=(), name="x"):
    column = SimpleNamespace(name=name, low=low, high=high, step=step, values=None)
    return SteppedAxis.from_column(column, np.array(measured, float))


@pytest.mark.parametrize(
    "given",
    [
        "8 9.8 0.1",
        "-0.3 0.35 0.1",
        "0.05 3 0.25",
        "0 0.03 1e-4",
        "3 104 5",
        "1e-30 9e-30 1e-30",
        "1e20 9e20 1e20",
        "1000000.001 1000000.1 0.003",
    ],
)
def test_values_are_the_exact_decimals(given):
    low, high, step = map(Decimal, given.split())
    wanted = [float(low + k * step) for k in range(int((high - low) / step) + 1)]
    axis = stepped(float(low), float(high), float(step))
    assert axis.options().tolist() == wanted
    assert axis.snap(np.array(wanted) + 0.4 * float(step)).tolist() == wanted
    assert axis.allows(np.array(wanted)).all()
    assert not axis.allows(np.array(wanted) + 0.4 * float(step)).any()


def test_thirds_and_noisy_bounds_reach_their_end():
    assert stepped(0, 1, 1 / 3).options().tolist() == [0, 1 / 3, 2 / 3, 1]
    assert stepped(0.1 + 0.2, 0.7 - 0.2, 0.3 - 0.2).options().tolist() == [0.3, 0.4, 0.5]


def test_whole_steps_from_a_whole_start_give_integers():
    assert type(stepped(5.0, 20.0, 5.0).value_of(10.0)) is int
    assert type(stepped(5.0, 20.0, 2.5).value_of(10.0)) is float


def test_a_trillion_steps_need_no_grid():
    axis = stepped(0, 1000, 1e-9)
    codes = axis.sample(200, np.random.default_rng(0))
    assert axis.count == 10**12 + 1
    assert axis.allows(codes).all()
    assert codes.tolist() == [round(code, 9) for code in codes.tolist()]


def test_noise_is_the_same_value_and_a_row_between_steps_is_not():
    measured = np.array([9.099999999999996, np.float32(9.1), 9.13, np.nan])
    np.testing.assert_array_equal(stepped(8, 10, 0.1).rounded(measured), [9.1, 9.1, 9.13, np.nan])


def test_narrowing_stays_on_the_grid():
    axis = stepped(0.05, 2, 0.25)
    assert axis.between(0.3, 1.0).options().tolist() == [0.3, 0.55, 0.8]
    assert axis.below(0.55).options().tolist() == [0.05, 0.3]
    assert axis.between(0.31, 0.54) is None


@pytest.mark.parametrize(
    ("step", "measured", "wanted"),
    [
        (0.1, [8.03, 8.2, 8.37], [8.1, 8.2, 8.3]),
        (2, [0.4, 1, 3, 7], [1, 3, 5, 7]),
        (None, [0.25, 0.75, 1.0], [0.25, 0.5, 0.75, 1]),
    ],
)
def test_what_is_left_open_follows_the_rows(step, measured, wanted):
    assert stepped(None, None, step, measured).options().tolist() == wanted


@pytest.mark.parametrize(
    ("step", "cause"), [(0, "above zero"), (-1, "above zero"), (3, "wider"), (1e-20, "too fine")]
)
def test_a_step_that_cannot_work_is_refused(step, cause):
    with pytest.raises(GapMinerError, match=cause):
        stepped(1, 3, step)


def test_noise_goes_from_a_list_and_meant_digits_stay():
    assert without_noise(np.arange(-30, 30, 0.1).tolist()) == [k / 10 for k in range(-300, 300)]
    assert without_noise([0.1 + 0.2, 7]) == [0.3, 7]
    for kept in ([0, 1 / 3, 2 / 3], [1e-15, 1e-3, 1], [2**60, 2**60 + 1], [1.000001, 2.000001]):
        assert without_noise(kept) == kept
