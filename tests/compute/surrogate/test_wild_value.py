"""One value that the other rows contradict is found, and hard but honest outcomes are let be."""

import numpy as np
import pytest

from gapminer.compute.surrogate.wild_value import WildValue, wild_value


def bowl(rows=25, seed=0):
    unit = np.random.default_rng(seed).random((rows, 3))
    return unit, 0.5 + ((unit - 0.6) ** 2).sum(axis=1)


def found(unit, values):
    return wild_value(unit, values, np.zeros(len(values), bool))


@pytest.mark.parametrize("rows", [25, 3000])
@pytest.mark.parametrize("size", [1, -1e-8, 1e12])
@pytest.mark.parametrize("factor", [0.01, 0.1, 10, 100])
def test_a_slipped_point_is_found(factor, size, rows):
    unit, values = bowl(rows)
    values[7] *= factor
    values[2] = np.nan
    assert found(unit, size * values) == WildValue(7, slipped=True)


def test_a_surprise_that_no_power_of_ten_explains_is_told_from_a_slip():
    unit, values = bowl()
    values[7] *= 4
    assert found(unit, values) == WildValue(7, slipped=False)


@pytest.mark.parametrize("step", [0, 0.03])
def test_a_repeat_or_a_neighbour_vouches_for_it(step):
    unit, values = bowl()
    values[7] /= 10
    assert found(np.vstack([unit, unit[7] + step]), np.append(values, 1.1 * values[7])) is None


HONEST = {
    "smooth": lambda loss, rng: loss,
    "noisy": lambda loss, rng: loss + rng.normal(0, 0.2, len(loss)),
    "over decades": lambda loss, rng: np.exp(12 * loss),
    "a heavy tail of chance": lambda loss, rng: rng.lognormal(0, 2, len(loss)),
    "mostly zero": lambda loss, rng: np.maximum(loss - np.median(loss), 0),
    "of both signs": lambda loss, rng: loss - loss.mean(),
    "constant": lambda loss, rng: np.ones(len(loss)),
}


@pytest.mark.parametrize("shape", HONEST.values(), ids=HONEST)
def test_honest_outcomes_are_seldom_doubted(shape):
    tables = [(*bowl(seed=seed), np.random.default_rng([seed, 1])) for seed in range(20)]
    assert sum(bool(found(unit, shape(loss, rng))) for unit, loss, rng in tables) <= 2
