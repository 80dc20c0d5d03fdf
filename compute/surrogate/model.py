"""One outcome's model, in the outcome's own units."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from gapminer.compute.arrays import Array
from gapminer.compute.surrogate.predictor import Predictor, Seeks
from gapminer.compute.surrogate.training_data import TrainingData
from gapminer.compute.surrogate.transform import Transform


@dataclass(frozen=True)
class HeldOutPredictions:
    """Cross-validation: rows as predicted by a model that had not seen them. Each is (n,)."""

    rows: Array  # positions among those that were fitted
    measured: Array
    predicted: Array
    spread: Array

    @property
    def mean_absolute_error(self) -> float:
        return float(np.abs(self.predicted - self.measured).mean())

    def at(self, positions: Array) -> "HeldOutPredictions":
        return HeldOutPredictions(*(part[positions] for part in vars(self).values()))


@dataclass(frozen=True)
class OutcomeModel:
    """A `Predictor` behind an outcome transform. `unit` is (n, d), in the unit cube."""

    transform: Transform
    predictor: Predictor
    noise: float  # the variance between repeats, as a standardised target
    widening: float  # calibration: by which the predictor's spreads fell short on held-out rows
    error: float  # see `relative_error`
    held_out: HeldOutPredictions

    @property
    def _way(self) -> float:
        """-1 where the transform turns the outcome upside down, as it does a negative one."""
        return float(np.sign(self.transform.unit))

    def seeking(self, sign: float) -> "OutcomeModel":
        """For a search for high (1) or low (-1) values of the outcome."""
        if not isinstance(self.predictor, Seeks):
            return self
        return replace(self, predictor=self.predictor.seeking(sign * self._way))

    def mean_and_std(self, unit: Array) -> tuple[Array, Array]:
        """The prediction (n,), and its standard deviation (n,) with observation noise.

        Both pass back through the transform: the mean as it is, the spread to first order.
        """
        mean, variance = self.predictor.moments(unit)
        spread = self.widening * np.sqrt(variance + self.noise)
        return self.transform.back(mean), spread * self.transform.slope(mean)

    def marginal_samples(self, unit: Array, rng: np.random.Generator, count: int) -> Array:
        """Stratified posterior samples for each point alone, at shuffled quantiles: (count, n)."""
        mean, variance = self.predictor.moments(unit)
        normals = ndtri((rng.permutation(count) + 0.5) / count)
        return self.transform.back(mean + normals[:, None] * np.sqrt(variance))

    def posterior_samples(self, unit: Array, rng: np.random.Generator, count: int) -> Array:
        """Joint posterior samples in antithetic pairs, for an even `count`: (count, n)."""
        mean, deviations = self.predictor.deviations(unit, rng, count // 2)
        return self.transform.back(mean + rng.permutation(np.vstack([deviations, -deviations])))

    def confidence_bound(self, unit: Array, beta: Array) -> tuple[Array, Array]:
        """`Predictor.confidence_bound` for `beta` (n,): values (n,) and gradients (n, d)."""
        target, gradient = self.predictor.confidence_bound(unit, beta * self._way)
        return self.transform.back(target), gradient * self.transform.slope(target)[:, None]


def noise_of(data: TrainingData, transform: Transform) -> Array:
    """The variance of each row's target (n,): as the user states it, or else among repeats."""
    target = transform.forward(data.values)
    if data.stated_noise is None or transform.low == transform.high:
        return np.full(len(target), data.noise(target))
    return (data.stated_noise / transform.slope(target)) ** 2


def calibrated(
    data: TrainingData,
    transform: Transform,
    predictor: Predictor,
    predicted: Array,
    spread: Array,
    scores: Array,
) -> OutcomeModel:
    """A model whose spread is wide enough that two of it would have held nine rows in ten.

    `predicted` and `spread` are held-out predictions (n,) in the outcome's units, and `scores`
    (n,) their standardised residuals.
    """
    widening = max(1.0, float(np.quantile(np.abs(scores), 0.9)) / 2)
    rows = np.arange(len(predicted))
    held_out = HeldOutPredictions(rows, data.values, predicted, widening * spread)
    noise = float(np.median(noise_of(data, transform)))
    error = relative_error(data.values, predicted)
    return OutcomeModel(transform, predictor, noise, widening, error, held_out)


def renumbered(model: OutcomeModel, rows: Array) -> OutcomeModel:
    """For a model that was fitted to these `rows` of a larger table."""
    return replace(model, held_out=replace(model.held_out, rows=rows[model.held_out.rows]))


def relative_error(measured: Array, predicted: Array) -> float:
    """The mean absolute error as a share of the outcome's range (5th to 95th percentile).

    Unlike a percentage error it is finite near zero, and an offset does not shrink it. The range
    counts as at most four times the error of always guessing the median, so that such a guess
    never scores below 25%, even on an outcome that is nearly always the same.
    """
    spread = np.ptp(np.percentile(measured, [5, 95])) or np.ptp(measured)
    spread = min(spread, 4 * np.abs(measured - np.median(measured)).mean())
    return float(np.abs(measured - predicted).mean() / spread) if spread else 0.0
