"""Multi-start projected gradient ascent on an upper confidence bound (UCB) of the surrogate.

The ascent is that of Zhang et al., "Into the Void", section VI-B. The bound is from Srinivas et
al., "Gaussian Process Optimization in the Bandit Setting" (2010), with fixed betas. Each start has
its own augmented Chebyshev scalarization of the objectives, as each round has in Knowles, "ParEGO"
(2006), and so heads for its own part of the front.
"""

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.propose.acquisition import (
    chebyshev_scalarization,
    directions,
    sample_objectives,
)
from gapminer.compute.propose.problem import Problem
from gapminer.compute.propose.weights import aimed
from gapminer.compute.propose.windows import moved_inside
from gapminer.compute.space.sampling import make_valid, project

STEPS = 24
FIRST_STEP = 0.1
# For the starts in turn. Ours multiplies the standard deviation, so BoTorch's beta is its square.
UCB_BETAS = (0.0, 1.0, 2.0)
_SHARPNESS = 30.0
_SLACK = 0.02


def refine(problem: Problem, pool: Array, count: int, rng: np.random.Generator) -> Array:
    """Improve the best start in `pool` (n, parameters) for each of `count` weightings.

    Returns untried codes, up to three for each start. Some are from along the way, since the model
    is less to be trusted the further they moved.
    """
    space, scale, size = problem.space, problem.scale, len(problem.objectives)
    lower, upper = space.box
    if not len(pool) or not (lower < upper).any():
        return pool[:0]
    if problem.seeks_feasibility:
        return moved_inside(problem, pool, count, rng)
    weights = aimed(problem, directions(count, size, rng))[: len(pool)]
    starts = pool[_best_starts(problem, pool, weights, rng)]
    unit, applies = space.encode(starts), space.by_column(~np.isnan(starts))
    betas = np.resize(UCB_BETAS, len(starts))
    outcome_signs = problem.surrogate.outcome_signs(problem.objectives, scale.goals, starts)
    beta = {name: betas * sign for name, sign in outcome_signs.items()}
    expressions = problem.objectives + problem.modelled_constraints
    mean, square = np.zeros_like(unit), np.zeros_like(unit)
    kept, allowed = [], unit.copy()
    for step in range(1, STEPS + 1):
        values, slopes = problem.surrogate.values_and_gradients(expressions, unit, beta)
        along = np.nan_to_num(scale.normalize(values[:, :size])) / weights
        # A soft minimum, plus a little of every objective so that none is left slack.
        share = np.exp(-_SHARPNESS * (along - along.min(axis=1, keepdims=True)))
        pull = share / share.sum(axis=1, keepdims=True) / weights + _SLACK
        gradient = np.einsum(
            "nm,nmd->nd", scale.pull_back(values[:, :size], pull), slopes[:, :size]
        )
        broken = values[:, size:] > 0
        allowed = np.where(broken.any(axis=1, keepdims=True), allowed, unit)
        gradient = _within_constraints(gradient, slopes[:, size:] * broken[..., None]) * applies
        mean += 0.5 * (gradient - mean)
        square += (gradient**2 - square) / min(step, 5)
        length = FIRST_STEP * (1 - (step - 1) / STEPS) ** 1.5
        unit = project(
            space, space.slide(unit, length * mean / (np.sqrt(square) + 1e-12)), rounds=1
        )
        if step in (STEPS // 4, STEPS):
            kept.append(unit)
    # An ascent zigzags along a constraint, and may end just past it.
    if problem.modelled_constraints:
        kept.append(allowed)
    return problem.untried(make_valid(space, space.decode(np.concatenate(kept))))


def _within_constraints(gradient: Array, excess_slopes: Array) -> Array:
    """Turn `gradient` (n, d) back, twice as hard as it pulls, from each broken constraint.

    `excess_slopes` is (n, constraints, d), and zero for those that are met.
    """
    lengths = np.linalg.norm(excess_slopes, axis=2, keepdims=True)
    back = (excess_slopes / np.where(lengths > 0, lengths, 1)).sum(axis=1)
    return gradient - 2 * back * (np.linalg.norm(gradient, axis=1, keepdims=True) + 1e-6)


def _best_starts(
    problem: Problem, pool: Array, weights: Array, rng: np.random.Generator
) -> list[int]:
    normalized, excess = sample_objectives(problem, pool, rng, 1)
    far = (
        chebyshev_scalarization(normalized[0], weights).T - 10 * excess[0] - 10.0 * (excess[0] > 0)
    )
    chosen: list[int] = []
    for along in far:
        along[chosen] = -np.inf
        chosen.append(int(along.argmax()))
    return chosen
