"""Gradient ascent on the surrogate, each start towards its own part of the front."""

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.propose.problem import Problem
from gapminer.compute.space.sampling import make_valid, project

STEPS = 40
KEEP_AFTER = (5, 15, STEPS)
STEP_SIZE = 0.03
_SHARPNESS = 30.0


def directions(count: int, objectives: int, rng: np.random.Generator) -> Array:
    """Unit vectors spread over the positive orthant: (count, objectives)."""
    if objectives == 2:
        angles = (rng.permutation(count) + rng.random()) / count * np.pi / 2
        vectors = np.column_stack([np.cos(angles), np.sin(angles)])
    else:
        vectors = np.abs(rng.standard_normal((count, objectives)))
    vectors = np.maximum(vectors, 1e-6)
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def refine(problem: Problem, pool: Array, count: int, rng: np.random.Generator) -> Array:
    """Improve the best start in `pool` for each of `count` Chebyshev weightings.

    Returns untried configurations from along the way too, since the model is less to be trusted
    the further a start has moved.
    """
    space, scale = problem.space, problem.scale
    lower, upper = space.box
    if not len(pool) or not (lower < upper).any():
        return pool[:0]
    weights = directions(count, len(problem.objectives), rng)
    predicted = [problem.forecast.mean_and_std(goal, pool)[0] for goal in problem.objectives]
    gains = np.nan_to_num(scale.gains(np.column_stack(predicted)), nan=-1e6)
    unit = space.encode(pool[_best_starts(gains, weights)])
    weights = weights[: len(unit)]
    mean, square = np.zeros_like(unit), np.zeros_like(unit)
    kept = []
    for step in range(1, STEPS + 1):
        values, slopes = problem.forecast.mean_and_gradient(problem.objectives, unit)
        reach = np.nan_to_num(scale.gains(values)) / weights
        # A soft minimum, plus a little of every objective so that none is left slack.
        share = np.exp(-_SHARPNESS * (reach - reach.min(axis=1, keepdims=True)))
        pull = share / share.sum(axis=1, keepdims=True) / weights + 0.02
        gradient = np.einsum("nm,nmd->nd", pull / scale.unit, slopes)
        mean += 0.3 * (gradient - mean)
        square += (gradient**2 - square) / min(step, 10)
        size = STEP_SIZE * min(1.0, 2.2 - 2 * step / STEPS)
        unit = project(space, space.slide(unit, size * mean / (np.sqrt(square) + 1e-12)), rounds=1)
        if step in KEEP_AFTER:
            kept.append(unit)
    return problem.untried(make_valid(space, space.decode(np.concatenate(kept))))


def _best_starts(gains: Array, weights: Array) -> list[int]:
    chosen: list[int] = []
    for weight in weights[: len(gains)]:
        reach = (gains / weight).min(axis=1)
        reach[chosen] = -np.inf
        chosen.append(int(reach.argmax()))
    return chosen
