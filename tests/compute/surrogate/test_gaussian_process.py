import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import approx_fprime

from gapminer.compute.repeats import Repeats
from gapminer.compute.surrogate.deep_ensemble import DeepEnsemble
from gapminer.compute.surrogate.fitting import fit_outcome
from gapminer.compute.surrogate.gaussian_process import GaussianProcess
from gapminer.compute.surrogate.transform import Base
from gapminer.compute.surrogate.tuning import Sample, _Posterior

ROWS, FRESH = np.split(np.random.default_rng(0).random((60, 4)), [40])
STARTS = np.array([0, 1, 3])  # The middle parameter takes two columns.
VALUES = np.exp(2 * ROWS[:, 0] + np.sin(5 * ROWS[:, 1]) * ROWS[:, 3])


@pytest.fixture(scope="module")
def process():
    return fit_outcome(ROWS, VALUES, 0, starts=STARTS).predictor


def test_the_tuning_gradient_is_the_true_one():
    sample = Sample(ROWS, VALUES, np.linspace(0, 0.5, len(ROWS)))
    posterior = _Posterior(sample, Base.fitting(VALUES), STARTS, np.arange(3))
    point = np.append(posterior.centre + 0.3, 1.7)
    expected = approx_fprime(point, lambda at: posterior(at)[0], 1e-6)
    np.testing.assert_allclose(posterior(point)[1], expected, atol=1e-3)


@pytest.mark.parametrize("sign", [0, 1])
def test_the_confidence_bound_and_its_gradient_agree_with_the_moments(process, sign):
    process = replace(process, kernel=replace(process.kernel, curvature=0.1)).seeking(sign)

    def bound(at):
        mean, variance = process.moments(np.atleast_2d(at))
        return mean + 1.5 * np.sqrt(variance)

    values, gradients = process.confidence_bound(FRESH, np.full(len(FRESH), 1.5))
    np.testing.assert_allclose(values, bound(FRESH), atol=1e-6)
    np.testing.assert_allclose(gradients[0], approx_fprime(FRESH[0], bound, 1e-5), atol=5e-3)


def test_leaving_a_row_out_equals_fitting_without_it(process):
    without = GaussianProcess(
        process.kernel, process.rows[1:], process.target[1:], process.noise[1:]
    )
    expected = np.ravel(without.moments(process.rows[:1]))
    np.testing.assert_allclose(np.array(process.leave_one_out())[:, 0], expected, rtol=1e-4)


def test_near_configurations_err_together(process):
    twins = np.vstack([FRESH[0] + 1, FRESH[0] + 1.001, FRESH[0] - 1])
    draws = process.deviations(twins, np.random.default_rng(0), 4000)[1]
    np.testing.assert_allclose(draws.var(axis=0), process.moments(twins)[1], rtol=0.1)
    assert np.corrcoef(draws.T)[0, 1] > 0.99 > np.corrcoef(draws.T)[0, 2]


def test_what_can_be_worked_out_again_is_not_cached(process):
    process.moments(FRESH)
    assert len(pickle.dumps(process)) < 8 * len(ROWS) ** 2
    np.testing.assert_array_equal(
        pickle.loads(pickle.dumps(process)).moments(FRESH), process.moments(FRESH)
    )


@pytest.mark.parametrize(
    ("shape", "power"),
    [(lambda y: 1 + y, 1), (lambda y: (0.3 + y) ** 2, 0.5), (np.exp, 0), (lambda y: -np.exp(y), 0)],
)
def test_the_power_that_straightens_an_outcome_is_found(shape, power):
    model = fit_outcome(ROWS, shape(ROWS @ [2, 1, 1, 0.5]), 0)
    assert model.transform.power == pytest.approx(power, abs=0.1)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_upper_bound_is_above_the_mean_whatever_the_outcomes_sign(sign):
    model = fit_outcome(ROWS[:12], sign * VALUES[:12], 0)
    assert (model.confidence_bound(FRESH, np.ones(20))[0] > model.mean_and_std(FRESH)[0]).all()


def test_two_parameters_that_matter_are_found_among_fifty():
    rows = np.random.default_rng(0).random((130, 50))
    values = np.sin(4 * rows[:, 7]) + (rows[:, 31] - rows[:, 7]) ** 2
    model = fit_outcome(rows[:40], values[:40], 0)
    assert np.flatnonzero(model.predictor.kernel.own_variances).tolist() == [7, 31]
    assert np.abs(model.mean_and_std(rows[40:])[0] - values[40:]).mean() < 0.1 * values.std()


def test_a_stated_noise_is_in_the_spread_and_is_not_learned_twice():
    values = ROWS[:, 0] - 0.5 + np.random.default_rng(0).normal(0, 0.2, len(ROWS))
    spread = fit_outcome(ROWS, values, 0, noise=0.2).mean_and_std(FRESH)[1]
    assert 0.2 < spread.min() < np.median(spread) < 0.27


def test_held_out_rows_decide_between_the_process_and_the_networks():
    rng = np.random.default_rng(0)
    few, many = rng.random((160, 2)), rng.random((3000, 12))
    assert isinstance(fit_outcome(few, np.sin(6 * few).sum(axis=1), 0).predictor, GaussianProcess)
    ridge = np.abs(many @ np.resize([1, -1], 12))
    assert isinstance(fit_outcome(many, ridge, 0).predictor, DeepEnsemble)


def test_repeats_are_pooled_exactly():
    codes = np.array([[1, np.nan], [2, 0], [1, np.nan], [2, -0.0], [3, 1], [1, np.nan]])
    values = np.array([1, 0.1, np.nan, 0.1, 7, 3])
    repeats = Repeats.among(codes)
    assert repeats.means(values).tolist() == [2, 0.1, 2, 0.1, 7, 2]
    assert repeats.merged(values[:, None]).tolist() == [False, False, True, False, False, True]
    assert not len(Repeats.among(codes[:, :0]).rows)
