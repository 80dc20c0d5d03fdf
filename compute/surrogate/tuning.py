"""A Gaussian process's hyperparameters and Box-Cox power, by maximum a posteriori (MAP) estimation.

L-BFGS-B climbs the log marginal likelihood (Rasmussen and Williams, "Gaussian Processes for Machine
Learning", 2006), with the transform's Jacobian and log-normal priors.
"""

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import minimize

from gapminer.compute.arrays import Array
from gapminer.compute.surrogate.gaussian_process import (
    LEVEL_VARIANCE,
    ROOT_5,
    Kernel,
    by_parameter,
    matern,
)
from gapminer.compute.surrogate.transform import LEAST_POWER, Base, box_cox, deviation

EVALUATIONS = 40
_POWER_STEP = 0.25  # The optimizer's unit for the power, so that all its steps are of one size.


class _Posterior:
    """Minus the log posterior. All but the power are logarithms, with normal priors."""

    def __init__(self, rows: Array, values: Array, base: Base, starts: Array) -> None:
        self.starts, self.count = starts, len(rows)
        self.pairs = np.tril_indices(len(rows), -1)
        self.flat = np.ravel_multi_index(self.pairs, (len(rows),) * 2, order="F")
        self.squares = by_parameter((rows[self.pairs[0]] - rows[self.pairs[1]]).T ** 2, starts)
        self.squares = np.ascontiguousarray(self.squares)
        self.distances = ROOT_5 * np.sqrt(self.squares)
        self.logs = base.logs(values) if base.bends else None
        self.plain = (values - values.mean()) / deviation(values)
        size = len(starts)
        priors = [  # each a median, and the deviation of its logarithm
            *[(0.4 * size**0.5, 1.0)] * size,  # lengths, as distances grow with the size
            *[(0.4, 1.0)] * size,  # own lengths
            *[(0.3 / size, 2.0)] * size,  # own variances
            (0.5, 2.0),  # variance
            (0.01, 3.0),  # nugget
        ]
        self.centre, self.width = np.log([m for m, _ in priors]), np.array([w for _, w in priors])

    def kernel(self, point: Array) -> Kernel:
        sizes = np.exp(point[:-1])
        lengths, own_lengths, own_variances = sizes[:-2].reshape(3, -1)
        variance, nugget = sizes[-2:].tolist()
        return Kernel(self.starts, lengths, variance, own_lengths, own_variances, nugget)

    def _target(self, power: float) -> tuple[Array, Array, float, float]:
        """The target and its slope by the power; minus the log Jacobian and its slope."""
        if self.logs is None:
            return self.plain, np.zeros(self.count), 0.0, 0.0
        shaped = box_cox(self.logs, power)
        moved = (self.logs * (power * shaped + 1) - shaped) / power
        spread = shaped.std() or 1.0
        target, moved = (shaped - shaped.mean()) / spread, (moved - moved.mean()) / spread
        growth, total = target @ moved, self.logs.sum()
        jacobian = self.count * np.log(spread) - (power - 1) * total
        return target, moved - target * growth / self.count, jacobian, growth - total

    def __call__(self, point: Array) -> tuple[float, Array]:
        kernel, count = self.kernel(point), self.count
        target, target_slope, loss, power_slope = self._target(point[-1] * _POWER_STEP)
        rates = 5 / kernel.lengths**2
        joint, joint_slope = matern(np.sqrt(rates @ self.squares))
        scaled = self.distances / kernel.own_lengths[:, None]
        own, own_slope = matern(scaled)
        matrix = np.zeros(count * count)
        matrix[self.flat] = LEVEL_VARIANCE + kernel.variance * joint + kernel.own_variances @ own
        matrix[:: count + 1] = kernel.prior + kernel.nugget
        root, fault = lapack.dpotrf(matrix.reshape(count, count).T, lower=True, clean=False)
        if fault:
            return 1e10, np.zeros_like(point)
        weights = lapack.dpotrs(root, target, lower=True)[0]
        offsets = (point[:-1] - self.centre) / self.width
        loss += target @ weights / 2 + np.log(root.diagonal()).sum() + offsets @ offsets / 2

        inverse = lapack.dpotri(root, lower=True)[0]
        pull = inverse.ravel("F")[self.flat] - weights[self.pairs[0]] * weights[self.pairs[1]]
        diagonal = (inverse.trace() - weights @ weights) / 2
        slopes = np.concatenate(
            [
                kernel.variance * rates * (self.squares @ (pull * joint_slope)),
                kernel.own_variances * ((own_slope * scaled * scaled) @ pull),
                kernel.own_variances * (own @ pull + diagonal),
                [kernel.variance * (joint @ pull + diagonal), kernel.nugget * diagonal],
            ]
        )
        power_slope = _POWER_STEP * (power_slope + weights @ target_slope)
        return float(loss), np.append(slopes + offsets / self.width, power_slope)


def tuned(rows: Array, values: Array, base: Base, starts: Array) -> tuple[Kernel, float]:
    """The kernel and the power, for distinct `rows` (n, d) and `values` (n,) in their own units."""
    posterior, size = _Posterior(rows, values, base, starts), len(starts)
    ranges = [(0.02, 300.0)] * 2 * size + [(1e-8, 1e3)] * (size + 1) + [(1e-6, 2.0)]
    bounds = [*np.log(ranges), (LEAST_POWER / _POWER_STEP, 1 / _POWER_STEP)]
    start = np.append(posterior.centre, (0.5 if base.bends else 1) / _POWER_STEP)
    options = {"maxfun": EVALUATIONS, "ftol": 1e-4}
    best = minimize(posterior, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x
    return posterior.kernel(best), float(best[-1] * _POWER_STEP)
