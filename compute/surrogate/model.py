"""One outcome's model, in the outcome's own units."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from gapminer.compute.arrays import Array
from gapminer.compute.surrogate.deep_ensemble import DeepEnsemble
from gapminer.compute.surrogate.gaussian_process import GaussianProcess
from gapminer.compute.surrogate.transform import Transform

SPREAD_INFLATION = (
    1.25  # Scenarios are this much wider than the model's spread, which is too sure of itself.
)


@dataclass(frozen=True)
class HeldOutPredictions:
    """Rows as they were predicted by a model that had not seen them."""

    rows: Array  # positions among those that were fitted
    measured: Array
    predicted: Array
    spread: Array


@dataclass(frozen=True)
class OutcomeModel:
    transform: Transform
    predictor: GaussianProcess | DeepEnsemble
    noise: float  # the variance between repeats, as a standardised target
    widening: float  # by which the predictor's spreads fell short on held-out rows
    error: float  # see `relative_error`
    held_out: HeldOutPredictions

    def mean_and_std(self, unit: Array) -> tuple[Array, Array]:
        """The prediction at (n, d), and how far one measurement is likely to be from it."""
        mean, variance = self.predictor.moments(unit)
        spread = self.widening * np.sqrt(variance + self.noise)
        return self.transform.back(mean), spread * self.transform.slope(mean)

    def marginal_samples(self, unit: Array, rng: np.random.Generator, count: int) -> Array:
        """Evenly spaced quantiles of what each of (n, d) may give, shuffled: (count, n)."""
        mean, variance = self.predictor.moments(unit)
        normals = ndtri((rng.permutation(count) + 0.5) / count)
        return self.transform.back(mean + SPREAD_INFLATION * normals[:, None] * np.sqrt(variance))

    def posterior_samples(self, unit: Array, rng: np.random.Generator, count: int) -> Array:
        """Possible outcomes, in which near configurations err together: (count, n)."""
        mean, deviations = self.predictor.deviations(unit, rng, count // 2)
        return self.transform.back(
            mean + SPREAD_INFLATION * rng.permutation(np.vstack([deviations, -deviations]))
        )

    def confidence_bound(self, unit: Array, beta: Array) -> tuple[Array, Array]:
        """The value `beta` (n,) standard deviations above the mean, and its gradient."""
        target, gradient = self.predictor.confidence_bound(unit, beta)
        return self.transform.back(target), gradient * self.transform.slope(target)[:, None]


def relative_error(measured: Array, predicted: Array) -> float:
    """The mean absolute error as a share of the outcome's range (5th to 95th percentile).

    Unlike a percentage error it is finite near zero, and an offset does not shrink it. The range
    counts as at most four times the error of always guessing the median, so that such a guess
    never scores below 25%, even on an outcome that is nearly always the same.
    """
    spread = np.ptp(np.percentile(measured, [5, 95])) or np.ptp(measured)
    spread = min(spread, 4 * np.abs(measured - np.median(measured)).mean())
    return float(np.abs(measured - predicted).mean() / spread) if spread else 0.0
