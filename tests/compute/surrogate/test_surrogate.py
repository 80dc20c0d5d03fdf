import subprocess
import sys

import numpy as np
import pytest

from gapminer.compute.space.parser import parse
from gapminer.compute.surrogate.fitting import fit_outcome
from gapminer.compute.surrogate.model import relative_error
from gapminer.compute.surrogate.surrogate import Surrogate
from tests.compute.problems import cube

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


@pytest.fixture(scope="module", autouse=True, params=["process", "networks"])
def kind(request):
    """Both kinds of model must pass every test here."""
    with pytest.MonkeyPatch.context() as patch:
        if request.param == "networks":
            patch.setattr("gapminer.compute.surrogate.fitting.PROCESS_PARAMETERS", 0)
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


def test_torch_loads_only_to_train_and_then_without_its_compiler():
    script = """
import sys, numpy as np
import gapminer.compute.propose.strategies
from gapminer.compute.surrogate.fitting import fit_outcome
fit_outcome(np.eye(6), np.arange(6.0), 0)
assert "torch" not in sys.modules
fit_outcome(np.eye(50), np.arange(50.0), 0)
assert "torch" in sys.modules and "torch._dynamo" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_training_takes_one_thread_and_gives_the_others_back(monkeypatch):
    import torch

    seen, multiply, before = set(), torch.baddbmm, torch.get_num_threads()
    monkeypatch.setattr(
        torch, "baddbmm", lambda *tensors: seen.add(torch.get_num_threads()) or multiply(*tensors)
    )
    torch.set_num_threads(2)
    try:
        fit_outcome(np.eye(50), np.arange(50.0), 0)
        assert (seen, torch.get_num_threads()) == ({1}, 2)
    finally:
        torch.set_num_threads(before)


@pytest.mark.parametrize(("noise", "kept"), [(0.0, True), (1.0, False)])
def test_a_trend_is_followed_beyond_the_data_only_if_it_explains_them(monkeypatch, noise, kept):
    monkeypatch.setattr("gapminer.compute.surrogate.fitting.PROCESS_PARAMETERS", 0)
    rng = np.random.default_rng(0)
    unit = rng.normal(0.5, 0.08, (400, 3))
    values = 7 * (unit - 0.5).sum(axis=1) + noise * rng.standard_normal(400)
    model, far = fit_outcome(unit, values, 0), np.full((1, 3), 0.75)
    assert (model.mean_and_std(far)[0][0] > values.max()) == kept

    near, step = np.full((1, 3), 0.66), np.array([1e-4, 0, 0])
    (low, _), (high, _) = (
        model.confidence_bound(near + way * step, np.zeros(1)) for way in (-1, 1)
    )
    slope = model.confidence_bound(near, np.zeros(1))[1][0, 0]
    assert slope == pytest.approx((high - low)[0] / 2e-4, rel=0.02)
