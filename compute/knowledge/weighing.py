"""How far to trust each earlier study, by Bayesian model averaging.

The new results are taken for a constant, plus a weight times what each earlier study expects, plus
a smooth rest. Each study either agrees (a weight near 0.8), is unrelated (0), or runs the other
way (near -0.8). Every combination of these, and a few sizes and shapes of the rest, count by their
marginal likelihood.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import softmax

from gapminer.compute.arrays import Array

_SIGNS = (1, 0, -1)
_CHANCES = {1: (0.6, 0.3, 0.1), 0: (0.35, 0.3, 0.35), -1: (0.1, 0.3, 0.6)}  # by the expected sign
_WEIGHT, _WEIGHT_SPREAD = 0.8, 0.3
_REST_SIZES = np.array([0.1, 0.2, 0.35, 0.6, 1.0, 1.6])
_REST_SHAPES = tuple(product((0.25, 0.6), (0.03, 0.4)))  # a length, and the share of noise
_MOST_COMBINATIONS = 3**5
_PRIOR_ROWS = 3


@dataclass(frozen=True)
class Weighing:
    """Each array is (studies,)."""

    weights: Array  # of the expectations, in the outcome's model
    agrees: Array  # the chance that high values there are high values here
    opposes: Array  # and that they are low ones


def weighed(unit: Array, groups: int, target: Array, expected: Array, leans: Array) -> Weighing:
    """For distinct configurations `unit` (n, d) of so many parameters, and their `target` (n,).

    Args:
        expected: (n, studies), each with a standard deviation of about 1 over the whole space.
        leans: (studies,): 1 or -1 for the sign that a weight is expected to have, or 0.
    """
    count, size = expected.shape
    if not np.ptp(target):  # Equal results, such as five yields of zero, judge nobody.
        agrees, _, opposes = np.array([_CHANCES[int(lean)] for lean in leans]).T
        return Weighing(np.zeros(size), agrees, opposes)
    target = (target - target.mean()) / target.std()
    spread = np.sqrt((count * expected.var(axis=0) + _PRIOR_ROWS) / (count + _PRIOR_ROWS))
    basis = np.column_stack([np.ones(count), (expected - expected.mean(axis=0)) / spread, target])
    signs, log_prior = _combinations(leans)
    active = np.maximum(np.abs(signs).sum(axis=1, keepdims=True), 1)
    means = np.column_stack([np.zeros(len(signs)), _WEIGHT * signs / active])
    spreads = np.column_stack([np.ones(len(signs)), _WEIGHT_SPREAD * np.abs(signs)])

    distances, logs, weights = cdist(unit, unit) * np.sqrt(5 / groups), [], []
    for length, noise in _REST_SHAPES:
        scaled = distances / length
        rest = (1 - noise) * (1 + scaled + scaled**2 / 3) * np.exp(-scaled) + noise * np.eye(count)
        products, volume = basis.T @ np.linalg.solve(rest, basis), np.linalg.slogdet(rest)[1]
        for rest_size in _REST_SIZES:
            fit, weight = _evidence(products / rest_size**2, means, spreads)
            logs.append(log_prior + fit - volume / 2 - count * np.log(rest_size))
            weights.append(weight[:, 1:])
    chances = softmax(np.array(logs))
    each = chances.sum(axis=0)
    mean = np.einsum("rc,rck->k", chances, np.array(weights)).reshape(size)
    return Weighing(mean / spread, each @ (signs > 0), each @ (signs < 0))


def _combinations(leans: Array) -> tuple[Array, Array]:
    """Signs (combinations, studies), and their log prior. Too many are drawn from the prior."""
    chances = np.array([_CHANCES[int(lean)] for lean in leans])
    if len(_SIGNS) ** len(leans) > _MOST_COMBINATIONS:
        rng = np.random.default_rng(0)
        drawn = [rng.choice(_SIGNS, 10 * _MOST_COMBINATIONS, p=each) for each in chances]
        return np.column_stack(drawn), np.zeros(len(drawn[0]))
    picks = np.array([*product(range(len(_SIGNS)), repeat=len(leans))])
    return np.array(_SIGNS)[picks], np.log(chances[np.arange(len(leans)), picks]).sum(axis=1)


def _evidence(products: Array, means: Array, spreads: Array) -> tuple[Array, Array]:
    """Bayesian linear regression under each prior (c, k): the log evidence, and the posterior mean.

    `products` is B' C^-1 B, where B has the k features and then the target, and C is the rest's
    covariance. The evidence lacks the determinant of C.
    """
    gram, cross, total = products[:-1, :-1], products[:-1, -1], products[-1, -1]
    misfit = total - 2 * means @ cross + np.einsum("ck,kl,cl->c", means, gram, means)
    pull = spreads * (cross - means @ gram)
    precision = np.eye(len(gram)) + spreads[:, :, None] * gram * spreads[:, None, :]
    step = np.linalg.solve(precision, pull[..., None])[..., 0]
    evidence = -(misfit - (pull * step).sum(axis=1) + np.linalg.slogdet(precision)[1]) / 2
    return evidence, means + spreads * step
