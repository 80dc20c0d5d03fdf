"""What every kind of surrogate in the registry must do."""

import json
import pickle

import numpy as np
import pytest

from gapminer.compute.space.parser import parse
from gapminer.compute.surrogate.fitting import fit_outcome
from gapminer.compute.surrogate.model import relative_error
from gapminer.compute.surrogate.registry import SURROGATES
from gapminer.compute.surrogate.surrogate import Surrogate
from tests.compute.problems import cube, use_only

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

ROWS, FRESH = np.split(np.random.default_rng(0).random((380, 3)), [80])


def smooth(x):
    return np.sin(3 * x[:, 0]) + x[:, 1] ** 2 - 0.5 * x[:, 0] * x[:, 2] - 0.8


def costly(x):
    return np.exp(4 * x[:, 0] + x[:, 2])


def formula(text):
    return parse(text, dict.fromkeys(["a", "b", "c", "y", "cost", "other"], "number"))


def predict(values, rows=ROWS):
    model = fit_outcome(rows, values, 0)
    return model, *Surrogate(cube(3), {"y": model}).mean_and_std(formula("y"), FRESH)


@pytest.fixture(scope="module", autouse=True, params=SURROGATES)
def kind(request):
    with pytest.MonkeyPatch.context() as patch:
        use_only(patch, request.param)
        yield request.param


@pytest.fixture(scope="module")
def surrogate(kind):
    models = {"y": fit_outcome(ROWS, smooth(ROWS), 0), "cost": fit_outcome(ROWS, costly(ROWS), 0)}
    return Surrogate(cube(3), models)


def test_learns_a_smooth_function_that_crosses_zero(surrogate):
    mean, std = surrogate.mean_and_std(formula("y"), FRESH)
    error = relative_error(smooth(FRESH), mean)
    assert error < 0.02
    assert error / 2 < surrogate.models["y"].error < 0.03
    assert (np.abs(mean - smooth(FRESH)) < 2 * std).mean() > 0.85
    assert std.mean() < 0.15 * smooth(FRESH).std()


def test_a_skewed_outcome_is_right_in_proportion(surrogate):
    mean, _ = surrogate.mean_and_std(formula("cost"), FRESH)
    assert np.median(np.abs(mean / costly(FRESH) - 1)) < 0.03


def test_many_noisy_rows_are_averaged():
    rng = np.random.default_rng(1)
    rows = rng.random((1500, 3))
    _, mean, std = predict(smooth(rows) + rng.normal(0, 0.2, len(rows)), rows)
    assert np.abs(mean - smooth(FRESH)).mean() < 0.05
    assert std.mean() == pytest.approx(0.2, rel=0.15)


@pytest.mark.parametrize(
    "noise",
    [
        lambda rng, n: rng.normal(size=n),
        lambda rng, n: rng.lognormal(0, 2, n),
        lambda rng, n: (rng.permutation(n) < 3).astype(float),
    ],
    ids=["normal", "heavy tail", "rare event"],
)
def test_pure_noise_never_passes_the_first_threshold(noise):
    assert fit_outcome(ROWS, noise(np.random.default_rng(1), len(ROWS)), 0).error > 0.2


def test_repeats_do_not_let_the_model_pass_by_memory():
    rows = np.tile(ROWS[:20], (6, 1))
    assert fit_outcome(rows, np.tile(np.random.default_rng(1).normal(size=20), 6), 0).error > 0.2


@pytest.mark.parametrize(("factor", "offset"), [(1e200, 0), (1e-200, 0), (1, -1e12)])
def test_units_do_not_matter(surrogate, factor, offset):
    model, mean, std = predict(smooth(ROWS) * factor + offset)
    plain_mean, plain_std = surrogate.mean_and_std(formula("y"), FRESH)
    np.testing.assert_allclose((mean - offset) / factor, plain_mean, atol=0.02)
    np.testing.assert_allclose(std / factor, plain_std, rtol=0.2)
    assert model.error == pytest.approx(surrogate.models["y"].error, rel=0.2)


@pytest.mark.parametrize("constant", [0.0, 0.1, -7.0])
def test_a_constant_outcome_is_certain(constant):
    model, mean, std = predict(np.full(len(ROWS), constant))
    np.testing.assert_allclose(mean, constant)
    assert model.error < 1e-9
    assert not std.any()
    assert not model.confidence_bound(FRESH, np.ones(len(FRESH)))[1].any()


def test_an_outcome_that_was_never_negative_is_not_predicted_negative():
    assert predict(np.maximum(smooth(ROWS), 0))[1].min() >= 0


def test_rows_without_a_finite_value_are_left_out(surrogate):
    values = np.append(smooth(ROWS), [np.nan, np.inf])
    mean = predict(values, np.concatenate([ROWS, FRESH[:2]]))[1]
    np.testing.assert_array_equal(mean, surrogate.mean_and_std(formula("y"), FRESH)[0])


def test_five_distinct_configurations_are_needed():
    assert fit_outcome(ROWS[:0], np.empty(0), 0) is None
    assert fit_outcome(np.tile(ROWS[:4], (3, 1)), np.arange(12.0), 0) is None
    assert np.isfinite(fit_outcome(ROWS[:5], np.arange(5.0), 0).error)


@pytest.mark.parametrize("text", ["y", "cost", "a * b", "y / cost", "y * a + log(cost)"])
def test_gradients_agree_with_finite_differences(surrogate, text):
    goal, at, step = [formula(text)], 0.1 + 0.8 * FRESH[:30], 2e-3
    gradient = surrogate.values_and_gradients(goal, at, {})[1][:, 0]
    for column, shift in enumerate(step * np.eye(3)):
        ahead, behind = (
            surrogate.values_and_gradients(goal, at + s, {})[0][:, 0] for s in (shift, -shift)
        )
        slope = (ahead - behind) / (2 * step)
        np.testing.assert_allclose(gradient[:, column], slope, atol=2e-3 * np.abs(gradient).max())


def test_a_parameter_as_objective_is_known(surrogate):
    mean, std = surrogate.mean_and_std(formula("b"), FRESH)
    np.testing.assert_array_equal(mean, FRESH[:, 1])
    assert not std.any()
    samples = surrogate.posterior_samples(
        [formula("b"), formula("y")], FRESH, np.random.default_rng(0), 8
    )
    assert (samples[..., 0] == mean).all()
    assert (samples[..., 1].std(axis=0) > 0).all()


def test_a_derived_objective_carries_the_errors_of_its_parts(surrogate):
    (y, y_std), (cost, cost_std), (mean, std) = (
        surrogate.mean_and_std(formula(text), FRESH) for text in ("y", "cost", "y / cost")
    )
    np.testing.assert_allclose(mean, y / cost)
    np.testing.assert_allclose(std, np.hypot(y_std / cost, y * cost_std / cost**2), rtol=1e-4)
    assert surrogate.covers(formula("y / a"))
    assert not surrogate.covers(formula("y / other"))


@pytest.fixture(scope="module")
def predictor(surrogate):
    return surrogate.models["y"].predictor


@pytest.mark.parametrize("count", [1, 7])
def test_shapes(predictor, count):
    at = FRESH[:count]
    mean, variance = predictor.moments(at)
    bound, gradient = predictor.confidence_bound(at, np.ones(count))
    centre, draws = predictor.deviations(at, np.random.default_rng(0), 4)
    assert mean.shape == variance.shape == bound.shape == centre.shape == (count,)
    assert (gradient.shape, draws.shape) == ((count, 3), (4, count))
    assert (variance > 0).all()


@pytest.mark.parametrize("beta", [-2.0, 0.0, 2.0])
def test_the_confidence_bound_is_within_beta_deviations_and_has_its_gradient(predictor, beta):
    at, betas, step = FRESH[:30], np.full(30, beta), 1e-3
    mean, variance = predictor.moments(at)
    bound, gradient = predictor.confidence_bound(at, betas)
    low, high = np.sort([mean, mean + beta * np.sqrt(variance)], axis=0)
    assert ((low - 1e-5 <= bound) & (bound <= high + 1e-5)).all()
    for column, shift in enumerate(step * np.eye(3)):
        ahead, behind = (predictor.confidence_bound(at + s, betas)[0] for s in (shift, -shift))
        np.testing.assert_allclose(gradient[:, column], (ahead - behind) / (2 * step), atol=0.01)


def test_posterior_samples_have_the_moments_and_are_joint(predictor):
    at = np.vstack([FRESH[0] + 1, FRESH[0] + 1.001, FRESH[0] - 1, FRESH[1]])
    mean, variance = predictor.moments(at)
    centre, draws = predictor.deviations(at, np.random.default_rng(0), 4000)
    np.testing.assert_allclose(centre, mean)
    np.testing.assert_allclose(draws.mean(axis=0) / np.sqrt(variance), 0, atol=0.1)
    np.testing.assert_allclose(draws.var(axis=0), variance, rtol=0.1)
    assert np.corrcoef(draws.T)[0, 1] > 0.95 > np.corrcoef(draws.T)[0, 2]


def test_it_is_less_sure_far_from_the_data(predictor):
    assert predictor.moments(ROWS + 3)[1].min() > 10 * predictor.moments(ROWS)[1].max()


def test_held_out_predictions_name_their_rows():
    values = np.where(np.arange(len(ROWS)) % 3, smooth(ROWS), np.nan)
    held_out = fit_outcome(ROWS, values, 0).held_out
    np.testing.assert_array_equal(held_out.rows, np.flatnonzero(~np.isnan(values)))
    np.testing.assert_array_equal(held_out.measured, values[held_out.rows])
    assert (np.abs(held_out.predicted - held_out.measured) <= 2 * held_out.spread).mean() > 0.85


def test_a_binary_outcome_gives_probabilities():
    model = fit_outcome(ROWS, (ROWS[:, 0] > 0.5).astype(float), 0, binary=True)
    chances = model.mean_and_std(FRESH)[0]
    assert -1e-9 <= chances.min() <= chances.max() <= 1 + 1e-9
    assert ((chances > 0.5) == (FRESH[:, 0] > 0.5)).mean() > 0.9


def test_it_can_be_cached_without_torch(predictor):
    stored = pickle.dumps(predictor)
    assert b"torch" not in stored
    np.testing.assert_array_equal(pickle.loads(stored).moments(FRESH), predictor.moments(FRESH))


def test_it_can_be_named_and_sent_to_a_browser(predictor):
    sent = json.dumps(predictor.export(), default=np.ndarray.tolist, allow_nan=False)
    assert json.loads(sent)
    assert predictor.title
