"""What is believed of a Gaussian process's hyperparameters before any row is seen.

On a few dozen rows the likelihood alone gives wild lengths, so the priors are tight on how the
parameters differ from each other, and loose on what they share. Lengths grow with the number of
parameters, after Hvarfner et al., "Vanilla Bayesian Optimization Performs Great in High Dimensions"
(2024), but more slowly than its root: the more there are, the smaller the share that matters.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from gapminer.compute.arrays import Array


@dataclass(frozen=True)
class _LogNormal:
    median: float
    own: float  # the deviation of each logarithm
    shared: float = 0.0  # and of what all parameters' have in common


LENGTH = _LogNormal(0.4, 0.65, 0.35)  # times the number of parameters, to the power GROWTH
GROWTH = 0.35
OWN_LENGTH = _LogNormal(0.3, 0.7, 0.9)
OWN_VARIANCE = _LogNormal(0.8, 1.2, 1.5)  # divided by the number of parameters
VARIANCE = _LogNormal(0.5, 1.5)
NUGGET = _LogNormal(0.003, 2.5)
CURVATURE = _LogNormal(0.05, 2.0)
# A parameter that does much alone tends to do much together with others: its length is short.
HEREDITY = 0.7
# Two random levels of a category lie about twice as far apart as two random numbers of a range.
CATEGORY_STRETCH = 2.2


@cache
def normal_prior(size: int) -> tuple[Array, Array]:
    """The mean and the precision matrix of the logarithms, for `size` parameters.

    In order: lengths, own lengths and own variances, then variance, nugget and curvature.
    """
    each, single = (LENGTH, OWN_LENGTH, OWN_VARIANCE), (VARIANCE, NUGGET, CURVATURE)
    medians = np.array([prior.median for prior in each]) * [size**GROWTH, 1, 1 / size]
    mean = np.log(np.append(np.repeat(medians, size), [prior.median for prior in single]))
    own = np.diag([prior.own**2 for prior in each])
    own[0, 2] = own[2, 0] = -HEREDITY * LENGTH.own * OWN_VARIANCE.own
    shared = np.diag([prior.shared**2 for prior in each])
    covariance = np.diag(np.append(np.zeros(3 * size), [prior.own**2 for prior in single]))
    covariance[:-3, :-3] = np.kron(own, np.eye(size)) + np.kron(shared, np.ones((size, size)))
    return mean, np.linalg.inv(covariance)
