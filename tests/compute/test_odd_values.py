"""Penalties and typos are found, and tails are left alone."""

import numpy as np
import pytest

from gapminer.compute.odd_values import SAMPLED_FROM, odd_values

LOSSES = np.random.default_rng(0).uniform(0.1, 0.7, 20).round(4)
YIELDS = np.random.default_rng(1).uniform(45, 90, 12).round(1)
CLEAN = {
    "uniform": lambda rng, n: rng.uniform(0, 1, n).round(4),
    "normal": lambda rng, n: rng.normal(0, 1, n).round(2),
    "exponential": lambda rng, n: rng.exponential(5, n).round(2),
    "log-normal": lambda rng, n: rng.lognormal(0, 2, n),
    "log-uniform": lambda rng, n: 10 ** rng.uniform(-8, 2, n),
    "Pareto": lambda rng, n: 1 + rng.pareto(1, n),
    "counts": lambda rng, n: rng.lognormal(3, 1.5, n).round(),
    "mostly zeros": lambda rng, n: rng.uniform(20, 90, n).round(1) * (rng.random(n) < 0.4),
    "small whole numbers": lambda rng, n: rng.integers(-1, 9, n).astype(float),
}


def found(usual, *added, chosen=False):
    return {odd.value: odd for odd in odd_values(np.append(usual, added), chosen=chosen)}


@pytest.mark.parametrize("code", [1e9, -1e9, 9999, 999.9, -999, -1, 100, 1e38, 1.79e308, 2**31 - 1])
@pytest.mark.parametrize("times", [1, 15])
def test_a_code_is_found_however_often_it_comes(code, times):
    (odd,) = found(LOSSES, np.nan, np.inf, *[code] * times).values()
    assert (odd.value, odd.is_code, odd.usual) == (code, True, (LOSSES.min(), LOSSES.max()))


def test_one_odd_value_does_not_hide_another():
    assert set(found(LOSSES, 1e9, -999, 45.31)) == {1e9, -999, 45.31}


@pytest.mark.parametrize(
    ("usual", "typed", "meant"),
    [(LOSSES, 4.531, 0.4531), (YIELDS, 653.0, 65.3), (YIELDS, 6.53, 65.3), (-YIELDS, -653, -65.3)],
)
def test_a_slipped_point_is_put_back(usual, typed, meant):
    assert {value: odd.meant for value, odd in found(usual, typed).items()} == {typed: meant}


@pytest.mark.parametrize("name", CLEAN)
def test_clean_columns_seldom_raise_an_alarm(name):
    rng = np.random.default_rng(5)
    columns = [CLEAN[name](rng, size) for size in (8, 20, 60, 300) for _ in range(50)]
    assert sum(bool(odd_values(column)) for column in columns) <= 4


@pytest.mark.parametrize(
    "levels",
    [(0.1, 1, 10, 100, 1e5), (1, 2, 4, 8, 100), (0, 1e-5, 1e-4, 0.1), (-1, 0, 1), (32, 64, 512)],
)
def test_chosen_levels_may_lie_far_apart(levels):
    assert not found(np.tile(levels[:-1], 5), levels[-1], chosen=True)


def test_a_setting_off_its_levels_is_found():
    assert found(np.tile([60.0, 70, 80], 5), 700, chosen=True)[700].meant == 70


def test_no_row_of_a_large_table_escapes():
    values = np.random.default_rng(0).uniform(1, 2, 20 * SAMPLED_FROM)
    values[[7, 12_345]] = 1e9, -1
    assert set(found(values)) == {1e9, -1}
