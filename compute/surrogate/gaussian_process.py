"""Exact Gaussian process (GP) regression.

The source is Rasmussen and Williams, "Gaussian Processes for Machine Learning" (2006): Algorithm
2.1 for the posterior, and section 5.4.2 for leave-one-out predictions.
"""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from scipy.linalg import lapack

from gapminer.compute.arrays import Array
from gapminer.compute.lazy import cached_property

ROOT_5 = np.sqrt(5.0)
LEVEL_VARIANCE = 1.0  # of the constant that everything else is added to
# The prior mean of the bowl's depth in a search, in standard deviations of the outcome.
INWARD = 0.3
LEAST_NUGGET = 1e-6
_CHUNK_VALUES = 50_000


def matern(scaled: Array) -> tuple[Array, Array]:
    """The correlation at sqrt(5) * distance / length, and minus its slope over that."""
    slope = np.exp(-scaled)
    value = slope * scaled
    slope += value
    value *= scaled
    value *= 1 / 3
    value += slope
    slope *= 1 / 3
    return value, slope


def by_parameter(squares: Array, starts: Array) -> Array:
    """Sum the first axis over each parameter's columns, which begin at `starts`."""
    return squares if len(starts) == len(squares) else np.add.reduceat(squares, starts, axis=0)


def off_centre(unit: Array) -> Array:
    """Each coordinate's squared distance from the middle, less its mean over the cube."""
    return (unit - 0.5) ** 2 - 1 / 12


def inverse_root(matrix: Array) -> Array:
    """The inverse of the lower Cholesky factor, with jitter if rounding calls for it."""
    for jitter in (0, 1e-10, 1e-8, 1e-6, 1e-4, 1e-2):
        shifted = matrix + jitter * matrix[0, 0] * np.eye(len(matrix)) if jitter else matrix
        root, fault = lapack.dpotrf(shifted, lower=True, clean=True)
        if not fault:
            return lapack.dtrtri(root, lower=True)[0]
    raise np.linalg.LinAlgError("The covariance is not positive definite.")


@dataclass(frozen=True)
class Kernel:
    """A constant, a bowl, an additive effect for each parameter alone, and one for all together.

    The effects are Matern 5/2 with a lengthscale for each parameter (automatic relevance
    determination, ARD). The additive ones are what a few dozen rows can already pin down.
    The bowl is the squared distance from the middle, times one unknown depth. With the additive
    effects' slopes it makes a peak anywhere. Arrays are (parameters,), but `bowl` is (d,).
    """

    starts: Array  # each parameter's first column in the unit cube
    lengths: Array  # of the joint effect
    variance: float
    own_lengths: Array
    own_variances: Array
    nugget: float  # what is left of a configuration's value: too fine to be learned
    bowl: Array | None = None  # each column's weight in it
    curvature: float = 0.0  # the variance of its depth

    @property
    def prior(self) -> float:
        """The variance at any point, without the bowl's."""
        return float(LEVEL_VARIANCE + self.variance + self.own_variances.sum())

    def height(self, unit: Array) -> Array:
        """Of the bowl at (m, d), for a depth of 1: (m,)."""
        return np.zeros(len(unit)) if self.bowl is None else off_centre(unit) @ self.bowl

    def height_slopes(self, unit: Array) -> Array:
        return np.zeros(unit.shape) if self.bowl is None else (2 * unit - 1) * self.bowl

    def _parts(self, offsets: Array) -> tuple[Array, Array, Array]:
        shape = offsets.shape[1:]
        squares = by_parameter(offsets * offsets, self.starts).reshape(len(self.starts), -1)
        joint, joint_slope = matern(np.sqrt(5 / self.lengths**2 @ squares))
        own, own_slope = matern(np.sqrt(squares) * (ROOT_5 / self.own_lengths)[:, None])
        values = LEVEL_VARIANCE + self.variance * joint + self.own_variances @ own
        return (
            values.reshape(shape),
            joint_slope.reshape(shape),
            own_slope.reshape(len(own), *shape),
        )

    def between(self, first: Array, second: Array) -> Array:
        """The covariance of (m, d) with (n, d): (m, n)."""
        parts = np.array_split(first, len(first) * second.size // _CHUNK_VALUES + 1)
        values = np.concatenate([self._parts(_offsets(part, second))[0] for part in parts])
        return values + self.curvature * np.outer(self.height(first), self.height(second))

    def with_slopes(self, first: Array, second: Array) -> tuple[Array, Array]:
        """The covariance, and its gradient at `first` without the bowl's: (d, m, n)."""
        offsets = _offsets(first, second)
        values, joint, own = self._parts(offsets)
        own *= (-5 * self.own_variances / self.own_lengths**2)[:, None, None]
        own += (-5 * self.variance / self.lengths**2)[:, None, None] * joint
        if len(own) < len(offsets):
            own = np.repeat(own, np.diff([*self.starts, len(offsets)]), axis=0)
        values += self.curvature * np.outer(self.height(first), self.height(second))
        return values, own * offsets


def _offsets(first: Array, second: Array) -> Array:
    return np.ascontiguousarray(first.T)[:, :, None] - np.ascontiguousarray(second.T)[:, None, :]


@dataclass(frozen=True)
class GaussianProcess:
    """A `Predictor`, conditioned on n configurations."""

    title: ClassVar[str] = "Gaussian process"

    kernel: Kernel
    rows: Array  # (n, d), distinct
    target: Array  # (n,): the mean of each row's repeats
    noise: Array  # (n,): the variance of those means
    depth: float = 0.0  # the prior mean of the bowl's

    @cached_property
    def _root(self) -> Array:
        own = np.diag(self.noise + self.kernel.nugget)
        return inverse_root(self.kernel.between(self.rows, self.rows) + own)

    @cached_property
    def _heights(self) -> Array:
        return self.kernel.height(self.rows)

    @cached_property
    def _weights(self) -> Array:
        return self._root.T @ (self._root @ (self.target - self.depth * self._heights))

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}

    def seeking(self, sign: float) -> "GaussianProcess":
        """For a search for high (1) or low (-1) targets.

        Whatever has one peak somewhere in the cube is, on average, best in the middle. Without
        that belief a search runs to the corners, where the variance is largest. And it counts
        the nugget as noise, or every twin of the best row would seem a fresh chance.
        """
        kernel = replace(self.kernel, nugget=min(self.kernel.nugget, LEAST_NUGGET))
        noise = self.noise + self.kernel.nugget - kernel.nugget
        return replace(self, kernel=kernel, noise=noise, depth=-INWARD * sign)

    def _mean(self, unit: Array, cross: Array) -> Array:
        return cross @ self._weights + self.depth * self.kernel.height(unit)

    def _variance(self, unit: Array, explained: Array) -> Array:
        prior = self.kernel.prior + self.kernel.curvature * self.kernel.height(unit) ** 2
        left = prior - np.einsum("mn,mn->m", explained, explained)
        return np.maximum(left, 0) + self.kernel.nugget

    def moments(self, unit: Array) -> tuple[Array, Array]:
        """The posterior mean and variance at (m, d): both (m,)."""
        cross = self.kernel.between(unit, self.rows)
        return self._mean(unit, cross), self._variance(unit, cross @ self._root.T)

    def confidence_bound(self, unit: Array, beta: Array) -> tuple[Array, Array]:
        """The mean plus `beta` (m,) standard deviations at (m, d), and its gradient (m, d)."""
        cross, slopes = self.kernel.with_slopes(unit, self.rows)
        explained = cross @ self._root.T
        spread = np.sqrt(self._variance(unit, explained))
        weights = self._weights - (beta / spread)[:, None] * (explained @ self._root)
        bowl = weights @ self._heights + beta / spread * self.kernel.height(unit)
        depth = self.depth + self.kernel.curvature * bowl
        gradient = np.einsum("dmn,mn->md", slopes, weights)
        gradient += depth[:, None] * self.kernel.height_slopes(unit)
        return self._mean(unit, cross) + beta * spread, gradient

    def deviations(self, unit: Array, rng: np.random.Generator, count: int) -> tuple[Array, Array]:
        """The mean (m,) at (m, d), and joint samples of the difference from it: (count, m)."""
        cross = self.kernel.between(unit, self.rows)
        explained = cross @ self._root.T
        covariance = self.kernel.between(unit, unit) - explained @ explained.T
        covariance[np.diag_indices(len(unit))] += self.kernel.nugget + 1e-10 * self.kernel.prior
        root, fault = lapack.dpotrf(covariance, lower=True, clean=True)
        root = np.diag(np.sqrt(self._variance(unit, explained))) if fault else root
        return self._mean(unit, cross), rng.standard_normal((count, len(unit))) @ root.T

    def leave_one_out(self) -> tuple[Array, Array]:
        """Each row's mean and variance as predicted from the other rows, in closed form: (n,)."""
        precision = np.einsum("ij,ij->j", self._root, self._root)
        variance = np.maximum(1 / precision - self.noise, self.kernel.nugget)
        return self.target - self._weights / precision, variance

    def export(self) -> dict[str, Any]:
        """The rows, not their covariance: a browser factorises it sooner than it could fetch it."""
        kernel = {name: np.asarray(part).tolist() for name, part in vars(self.kernel).items()}
        rows = {"rows": self.rows, "target": self.target, "noise": self.noise}
        return {**kernel, "prior": self.kernel.prior, **rows}
