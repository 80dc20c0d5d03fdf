"""One outcome's model, in the outcome's own units, with its error on unseen rows."""

from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array, row_keys
from gapminer.compute.surrogate.networks import Networks

FOLDS = 5
LEAST_CONFIGURATIONS = 5


@dataclass(frozen=True)
class Transform:
    """From an outcome to a standardised target, through a logarithm where that evens it out."""

    log: bool
    centre: float
    spread: float
    low: float  # Predictions stay between these targets: networks extrapolate without bound.
    high: float

    @classmethod
    def fitting(cls, values: Array) -> "Transform":
        log = bool(values.min() > 0 and _skew(np.log(values)) < _skew(values) - 0.25)
        shaped = np.log(values) if log else values
        centre, spread, margin = shaped.mean(), _deviation(shaped), np.ptp(shaped) / 2
        low = shaped.min() - margin
        if not log and values.min() >= 0:
            low = max(low, 0.0)
        high = shaped.max() + margin
        return cls(log, centre, spread, (low - centre) / spread, (high - centre) / spread)

    def forward(self, values: Array) -> Array:
        return ((np.log(values) if self.log else values) - self.centre) / self.spread

    def back(self, target: Array) -> Array:
        shaped = np.clip(target, self.low, self.high) * self.spread + self.centre
        return np.exp(shaped) if self.log else shaped

    def slope(self, target: Array) -> Array:
        """Of `back`, ignoring its limits so that a search that has passed one can return."""
        if self.low == self.high:
            return np.zeros_like(target)
        return self.spread * (self.back(target) if self.log else np.ones_like(target))


def _deviation(values: Array) -> float:
    """The standard deviation, or 1 for a constant. Scaling first keeps the squares finite."""
    size = np.ptp(values)
    return float(size * (values / size).std()) if size else 1.0


def _skew(values: Array) -> float:
    return abs(float(np.mean(((values - values.mean()) / _deviation(values)) ** 3)))


@dataclass(frozen=True)
class OutcomeModel:
    transform: Transform
    networks: Networks
    error: float  # see `relative_error`
    residual: float  # the root mean square error on unseen rows, as a standardised target

    def scenarios(self, unit: Array, rng: np.random.Generator, count: int) -> Array:
        """Possible outcomes at (n, d): (count, n). Each is one smooth function of the position."""
        members = self.networks.members(unit)
        mean = members.mean(axis=0)
        mixes = rng.standard_normal((count // 2, len(members))) / np.sqrt(len(members) - 1)
        deviations = mixes @ (members - mean)
        return self.transform.back(mean + np.concatenate([deviations, -deviations]))

    def mean_and_std(self, unit: Array) -> tuple[Array, Array]:
        """The prediction, and a spread that joins the members' with the error on unseen rows."""
        members = self.networks.members(unit)
        mean = members.mean(axis=0)
        spread = np.sqrt(members.var(axis=0, ddof=1) + self.residual**2)
        back = self.transform.back
        return back(mean), spread * self.transform.slope(mean)

    def mean_and_gradient(self, unit: Array) -> tuple[Array, Array]:
        mean, gradient = self.networks.mean_and_gradient(unit)
        return self.transform.back(mean), gradient * self.transform.slope(mean)[:, None]


def relative_error(measured: Array, predicted: Array) -> float:
    """The mean absolute error as a share of the outcome's range (5th to 95th percentile).

    Unlike a percentage error it is finite near zero, and an offset does not shrink it. The range
    counts as at most four times the error of always guessing the median, so that such a guess
    never scores below 25%, even on an outcome that is nearly always the same.
    """
    spread = np.ptp(np.percentile(measured, [5, 95])) or np.ptp(measured)
    spread = min(spread, 4 * np.abs(measured - np.median(measured)).mean())
    return float(np.abs(measured - predicted).mean() / spread) if spread else 0.0


def grouped_folds(unit: Array, seed: int) -> Array:
    """A fold for each row, the same for all repeats of a configuration."""
    distinct, group = np.unique(row_keys(unit), return_inverse=True)
    return np.random.default_rng(seed).permutation(len(distinct))[group] % FOLDS


def fit_outcome(unit: Array, values: Array, seed: int) -> OutcomeModel | None:
    """Model `values` (n,) at `unit` (n, d), or None if too few configurations have a value."""
    known = np.isfinite(values)
    unit, values = unit[known], values[known]
    if len(np.unique(row_keys(unit))) < LEAST_CONFIGURATIONS:
        return None
    from gapminer.compute.surrogate.training import train  # Keeps torch out of the web process.

    transform = Transform.fitting(values)
    target = transform.forward(values)
    networks, unseen = train(unit, target, grouped_folds(unit, seed), seed)
    residual = np.sqrt(np.mean((np.clip(unseen, transform.low, transform.high) - target) ** 2))
    error = relative_error(values, transform.back(unseen))
    return OutcomeModel(transform, networks, error, float(residual))
