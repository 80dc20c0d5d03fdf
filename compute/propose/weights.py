"""Weights among objectives, as a preference for one part of the front.

The acquisition function is a mean over rays from the reference point. Weights aim those rays, as
the prior over scalarizations does in Paria et al., "A Flexible Framework for Multi-Objective
Bayesian Optimization using Random Scalarizations" (2019).
"""

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.propose.problem import Problem

_MARGIN = 0.1
_LEAST_SPAN = 0.1
_WIDE_EVERY = 4  # One ray in this many may pass beside the front, so that it can still widen.


def aimed(problem: Problem, rays: Array) -> Array:
    """Unit vectors (r, m) turned towards the heavier objectives; with equal weights, as they are.

    A front may fill only a narrow angle, so most are aimed within the box around it.
    """
    if len(set(problem.weights)) < 2:
        return rays
    # Trials settle at about the square root of the rays' density.
    shares = rays * (np.array(problem.weights) / max(problem.weights)) ** 2
    shares /= shares.sum(axis=1, keepdims=True)
    points = shares
    if len(problem.front):
        front = np.maximum(problem.scale.normalize(problem.values[problem.front]), 0)
        span = np.maximum(np.ptp(front, axis=0), _LEAST_SPAN)
        low = np.maximum(front.max(axis=0) - (1 + _MARGIN) * span, 0)
        points = low + (1 + 2 * _MARGIN) * span * shares
        points[::_WIDE_EVERY] = shares[::_WIDE_EVERY]
    points = np.maximum(points, 1e-6)
    return points / np.linalg.norm(points, axis=1, keepdims=True)
