"""Fit a Gaussian process to a sample of the rows, and cross-validate it."""

import numpy as np

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.surrogate.gaussian_process import GaussianProcess, Kernel
from gapminer.compute.surrogate.model import OutcomeModel, calibrated, noise_of, renumbered
from gapminer.compute.surrogate.training_data import TrainingData
from gapminer.compute.surrogate.transform import Base, Transform
from gapminer.compute.surrogate.tuning import Sample, tuned

MOST_CONFIGURATIONS = 400
TUNING_CONFIGURATIONS = 150
FOLDS = 3


def fit_gaussian_process(data: TrainingData, base: Base, power: float, seed: int) -> OutcomeModel:
    """It tunes a Box-Cox power of its own together with the kernel, so `power` goes unused."""
    some, rows = data.subset(_sampled(data))
    return renumbered(_cross_validated(some, base, seed), rows)


def _sampled(data: TrainingData) -> Array:
    """As many configurations as it can hold, up to half of them the important ones."""
    wanted = np.unique(data.group[data.important])
    wanted = wanted[sample_positions(len(wanted), MOST_CONFIGURATIONS // 2)]
    others = np.setdiff1d(np.arange(len(data.first)), wanted)
    room = MOST_CONFIGURATIONS - len(wanted)
    return np.union1d(wanted, others[sample_positions(len(others), room)])


def _conditioned(
    data: TrainingData, base: Base, kernel: Kernel, power: float
) -> tuple[Transform, GaussianProcess]:
    transform = Transform.fitting(data.values, base, power, data.binary)
    target = transform.forward(data.values)
    noise = data.means(noise_of(data, transform)) / np.bincount(data.group)
    return transform, GaussianProcess(kernel, data.unit[data.first], data.means(target), noise)


def _cross_validated(data: TrainingData, base: Base, seed: int) -> OutcomeModel:
    """A row is predicted from all other configurations, by a kernel that was tuned without it."""
    means = data.means(data.values)
    stated = (data.stated_noise or 0.0) / np.sqrt(np.bincount(data.group))

    def tuned_on(chosen: Array) -> tuple[Transform, GaussianProcess]:
        chosen = chosen[sample_positions(len(chosen), TUNING_CONFIGURATIONS)]
        sample = Sample(data.unit[data.first[chosen]], means[chosen], stated[chosen])
        kernel, power = tuned(sample, base, data.starts)
        return _conditioned(data, base, kernel, power)

    folds = data.folds(FOLDS, seed)
    predicted, spread, scores = np.empty((3, len(data.values)))
    for fold in range(FOLDS):
        transform, process = tuned_on(np.flatnonzero(folds != fold))
        rows, target = np.flatnonzero(folds[data.group] == fold), transform.forward(data.values)
        mean, variance = (part[data.group[rows]] for part in process.leave_one_out())
        std = np.sqrt(variance + noise_of(data, transform)[rows])
        predicted[rows], spread[rows] = transform.back(mean), std * transform.slope(mean)
        scores[rows] = (target[rows] - mean) / std
    transform, process = tuned_on(np.arange(len(means)))
    return calibrated(data, transform, process, predicted, spread, scores)
