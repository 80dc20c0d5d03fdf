"""A Gaussian process's hyperparameters and Box-Cox power, by maximum a posteriori (MAP) estimation.

L-BFGS-B climbs the log marginal likelihood (Rasmussen and Williams, "Gaussian Processes for Machine
Learning", 2006), with the transform's Jacobian and the priors of `priors.py`.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import lapack

from gapminer.compute.arrays import Array
from gapminer.compute.surrogate.gaussian_process import (
    LEAST_NUGGET,
    LEVEL_VARIANCE,
    ROOT_5,
    Kernel,
    by_parameter,
    matern,
    off_centre,
)
from gapminer.compute.surrogate.priors import CATEGORY_STRETCH, normal_prior
from gapminer.compute.surrogate.transform import LEAST_POWER, Base, box_cox, deviation

EVALUATIONS = 30
_POWER_STEP = 0.25  # The optimizer's unit for the power, so that all its steps are of one size.
_NO_EFFECT = 1e9  # the length of a parameter that is left out
_CURVED_FROM = 8  # distinct values
_OFF_CENTRE_VARIANCE = 1 / 180  # over a uniform column
SPARSE_FROM = 12  # parameters
FEW = (8, 4, 2)
SEARCH_COST = 0.5


@dataclass(frozen=True)
class Sample:
    """n distinct configurations."""

    rows: Array  # (n, d)
    values: Array  # (n,), in the outcome's own units
    noise: Array  # (n,): their known standard deviations, or zeros


@dataclass(frozen=True)
class _Fit:
    loss: float
    kernel: Kernel
    power: float


class _Posterior:
    """Minus the log posterior, if only the parameters at the positions `active` matter.

    A point holds the logarithms that `normal_prior` lists, and then the power.
    """

    def __init__(self, sample: Sample, base: Base, starts: Array, active: Array) -> None:
        rows, values = sample.rows, sample.values
        self.starts, self.active, self.count = starts, active, len(rows)
        self.pairs = first, second = np.tril_indices(len(rows), -1)
        self.flat = np.ravel_multi_index(self.pairs, (len(rows),) * 2, order="F")
        self.squares = by_parameter((rows[first] - rows[second]).T ** 2, starts)[active]
        self.distances = ROOT_5 * np.sqrt(self.squares)
        distinct = 1 + np.count_nonzero(np.diff(np.sort(rows, axis=0), axis=0), axis=0)
        curved = np.isin(np.arange(rows.shape[1]), starts[active])
        curved &= distinct >= min(_CURVED_FROM, len(rows))
        self.bowl = curved / np.sqrt(_OFF_CENTRE_VARIANCE * max(curved.sum(), 1))
        depth = off_centre(rows) @ self.bowl
        self.depth_pairs, self.depth_squares = depth[first] * depth[second], depth**2
        self.logs = base.logs(values) if base.bends else None
        self.plain = (values - values.mean()) / deviation(values)
        self.noise = sample.noise / (abs(base.unit) if base.bends else deviation(values))
        centre, self.precision = normal_prior(len(active))
        self.centre, wide = centre.copy(), np.diff(starts, append=rows.shape[1])[active] > 1
        self.centre[: len(active)] += wide * np.log(CATEGORY_STRETCH)

    def kernel(self, point: Array) -> Kernel:
        sizes = np.exp(point[:-1])
        each = np.repeat([[_NO_EFFECT], [1.0], [0.0]], len(self.starts), axis=1)
        each[:, self.active] = sizes[:-3].reshape(3, -1)
        variance, nugget, curvature = sizes[-3:].tolist()
        lengths, own_lengths, own = each
        return Kernel(
            self.starts, lengths, variance, own_lengths, own, nugget, self.bowl, curvature
        )

    def _target(self, power: float) -> tuple[Array, ...]:
        """The target and its slope by the power; each row's log Jacobian and its slope."""
        if self.logs is None:
            return self.plain, *np.zeros((3, self.count))
        shaped = box_cox(self.logs, power)
        moved = (self.logs * (power * shaped + 1) - shaped) / power
        spread = shaped.std() or 1.0
        target, moved = (shaped - shaped.mean()) / spread, (moved - moved.mean()) / spread
        growth = target @ moved / self.count
        jacobians = (power - 1) * self.logs - np.log(spread)
        return target, moved - target * growth, jacobians, self.logs - growth

    def __call__(self, point: Array) -> tuple[float, Array]:
        count, sizes = self.count, np.exp(point[:-1])
        lengths, own_lengths, own_variances = sizes[:-3].reshape(3, -1)
        variance, nugget, curvature = sizes[-3:]
        target, target_slope, jacobians, jacobian_slopes = self._target(point[-1] * _POWER_STEP)
        noise = (self.noise * np.exp(jacobians)) ** 2
        rates = 5 / lengths**2
        joint, joint_slope = matern(np.sqrt(rates @ self.squares))
        scaled = self.distances / own_lengths[:, None]
        own, own_slope = matern(scaled)
        matrix = np.zeros(count * count)
        matrix[self.flat] = (
            LEVEL_VARIANCE + variance * joint + own_variances @ own + curvature * self.depth_pairs
        )
        prior = LEVEL_VARIANCE + variance + own_variances.sum() + nugget
        matrix[:: count + 1] = prior + curvature * self.depth_squares + noise
        root, fault = lapack.dpotrf(matrix.reshape(count, count).T, lower=True, clean=False)
        if fault:
            return 1e10, np.zeros_like(point)
        weights = lapack.dpotrs(root, target, lower=True)[0]
        offsets = point[:-1] - self.centre
        doubt = self.precision @ offsets
        loss = (target @ weights + offsets @ doubt) / 2 + (
            np.log(root.diagonal()) - jacobians
        ).sum()

        inverse = lapack.dpotri(root, lower=True)[0]
        pull = inverse.ravel("F")[self.flat] - weights[self.pairs[0]] * weights[self.pairs[1]]
        diagonal = (inverse.diagonal() - weights**2) / 2
        trace = diagonal.sum()
        slopes = np.concatenate(
            [
                variance * rates * (self.squares @ (pull * joint_slope)),
                own_variances * ((own_slope * scaled * scaled) @ pull),
                own_variances * (own @ pull + trace),
                [variance * (joint @ pull + trace), nugget * trace],
                [curvature * (self.depth_pairs @ pull + self.depth_squares @ diagonal)],
            ]
        )
        power_slope = weights @ target_slope + (2 * diagonal * noise - 1) @ jacobian_slopes
        return float(loss), np.append(slopes + doubt, _POWER_STEP * power_slope)


def _fitted(sample: Sample, base: Base, starts: Array, active: Array) -> _Fit:
    from scipy.optimize import minimize  # Slow to import, and most commands train nothing.

    posterior, size = _Posterior(sample, base, starts, active), len(active)
    ranges = [(0.02, 300.0)] * 2 * size + [(1e-8, 1e3)] * (size + 1)
    ranges += [(LEAST_NUGGET, 2.0), (1e-8, 10.0)]
    bounds = [*np.log(ranges), (LEAST_POWER / _POWER_STEP, 1 / _POWER_STEP)]
    start = np.append(posterior.centre, (0.5 if base.bends else 1) / _POWER_STEP)
    options = {"maxfun": EVALUATIONS, "ftol": 1e-4}
    best = minimize(posterior, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    return _Fit(float(best.fun), posterior.kernel(best.x), float(best.x[-1] * _POWER_STEP))


def tuned(sample: Sample, base: Base, starts: Array) -> tuple[Kernel, float]:
    """The kernel and the power.

    Of many parameters often only a few matter. So the strongest are also fitted alone, and such a
    fit pays for the number of ways in which they could have been chosen.
    """
    size = len(starts)
    fits = [_fitted(sample, base, starts, np.arange(size))]
    for few in FEW if size >= SPARSE_FROM else ():
        kernel = fits[-1].kernel
        rates = kernel.lengths**-2
        strengths = kernel.own_variances + kernel.variance * rates / rates.sum()
        fit = _fitted(sample, base, starts, np.argsort(-strengths)[:few])
        fits.append(replace(fit, loss=fit.loss + SEARCH_COST * math.log(math.comb(size, few))))
    best = min(fits, key=lambda fit: fit.loss)
    return best.kernel, best.power
