"""Fit a deep ensemble to all the rows, and cross-validate it."""

from dataclasses import replace

import numpy as np

from gapminer.compute.surrogate.model import OutcomeModel, calibrated, noise_of
from gapminer.compute.surrogate.support import Support
from gapminer.compute.surrogate.training_data import TrainingData
from gapminer.compute.surrogate.transform import Base, Transform

FOLDS = 5


def fit_deep_ensemble(data: TrainingData, base: Base, power: float, seed: int) -> OutcomeModel:
    """The members predict no variance, so their held-out error stands in for it as a nugget."""
    from gapminer.compute.surrogate.training import train  # Keeps torch out of the web process.

    transform = Transform.fitting(data.values, base, power, data.binary)
    target = transform.forward(data.values)
    ensemble, held_out = train(data.unit, target, data.folds(FOLDS, seed)[data.group], seed)
    misses = target - np.clip(held_out, transform.low, transform.high)
    residual = max(float(np.mean(misses**2)), 1e-12)
    nugget = max(residual - float(np.median(noise_of(data, transform))), 0.05 * residual)
    ensemble = replace(ensemble, nugget=nugget, support=Support.of(data.unit[data.first]))
    predicted, spread = transform.back(held_out), residual**0.5 * transform.slope(held_out)
    return calibrated(data, transform, ensemble, predicted, spread, misses / residual**0.5)
