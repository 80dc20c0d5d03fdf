import subprocess
import sys

import numpy as np
import pytest

from gapminer.compute.surrogate.fitting import fit_outcome
from tests.compute.problems import use_only

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def test_torch_loads_only_to_train_and_then_without_its_compiler():
    script = """
import sys, numpy as np
import gapminer.compute.propose.strategies
from gapminer.compute.surrogate.fitting import fit_outcome
fit_outcome(np.eye(6), np.arange(6.0), 0)
assert "torch" not in sys.modules
fit_outcome(np.eye(6, 130), np.arange(6.0), 0)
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
        fit_outcome(np.eye(6, 130), np.arange(6.0), 0)
        assert (seen, torch.get_num_threads()) == ({1}, 2)
    finally:
        torch.set_num_threads(before)


@pytest.mark.parametrize(("noise", "kept"), [(0.0, True), (1.0, False)])
def test_a_trend_is_followed_beyond_the_data_only_if_it_explains_them(monkeypatch, noise, kept):
    use_only(monkeypatch, "deep_ensemble")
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
