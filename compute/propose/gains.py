"""Hypervolume gains as array operations, for any number of objectives.

A hypervolume is proportional to the mean, over rays from the reference point, of the front's
reach along each ray to the power m.
"""

import math

import numpy as np

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.propose.problem import Problem
from gapminer.compute.propose.refine import directions

DIRECTIONS = 256
_FRONT_SAMPLE = 5000
_SCENARIOS = 32


def rays_for(problem: Problem, rng: np.random.Generator) -> Array:
    size = len(problem.objectives)
    return directions(DIRECTIONS if size > 1 else 1, size, rng)


def reach(gains: Array, rays: Array) -> Array:
    """How far along each ray (r, m) the box under each of `gains` (..., m) extends: (..., r)."""
    gains, rays = np.nan_to_num(gains, nan=-1e3).astype(np.float32), rays.astype(np.float32)
    result = gains[..., 0, None] / rays[:, 0]
    for index in range(1, rays.shape[1]):
        np.minimum(result, gains[..., index, None] / rays[:, index], out=result)
    return result


def front_reach(problem: Problem, rays: Array) -> Array:
    front = problem.front[sample_positions(len(problem.front), _FRONT_SAMPLE)]
    return reach(problem.scale.gains(problem.values[front]), rays).max(axis=0, initial=0)


def expected_gains(problem: Problem, codes: Array) -> Array:
    """What each configuration is expected to add to the hypervolume, were it verified alone."""
    rng, size = np.random.default_rng(0), len(problem.objectives)
    rays = rays_for(problem, rng)
    gains = problem.scale.gains(
        problem.forecast.scenarios(problem.objectives, codes, rng, _SCENARIOS)
    )
    covered = front_reach(problem, rays) ** size
    orthant = math.pi ** (size / 2) / math.gamma(size / 2 + 1) / 2**size  # of the unit ball
    added = [np.maximum(np.maximum(reach(g, rays), 0) ** size - covered, 0).mean(1) for g in gains]
    return orthant * np.mean(added, axis=0)
