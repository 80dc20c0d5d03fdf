"""Windows in the search: each is an outcome constraint, since all values inside are equally good.

With no other objective the search is one for feasibility (Gelbart et al., "Bayesian Optimization
with Unknown Constraints", 2014): it goes by the chance that every constraint is met, and among
likely configurations by the room around them, so that it goes on finding different ones.
"""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.gaps.measure import nearest
from gapminer.compute.goals import Window
from gapminer.compute.propose.problem import Problem
from gapminer.compute.space.expression import Expression, Step
from gapminer.compute.space.sampling import make_valid, project

_SAMPLES = 128
_CAUTION = 1.25  # Spreads count as this much wider: picks that look sure flatter the model.
_LEAST_CHANCE = 3 / _SAMPLES  # Below this, a count of samples cannot rank.
_STEPS = 12
_LONGEST_STEP = 0.25
_TYPICAL_ROWS = 200


def condition_of(objective: Expression, window: Window) -> Expression:
    steps: list[Step] = []
    for end, comparison in ((window.low, ">="), (window.high, "<=")):
        if end is not None:
            joint: list[Step] = [("apply", "and")] if steps else []
            steps += [*objective.steps, ("value", end), ("apply", comparison), *joint]
    return Expression(window.phrase(objective.text), "condition", tuple(steps))


def windows_as_constraints(problem: Problem) -> Problem:
    """`problem` with its other objectives alone, on which only rows inside every window count."""
    scale = problem.scale
    if not scale.windows:
        return problem
    weights = problem.weights or (1.0,) * len(scale.goals)
    rules = {i: condition_of(problem.objectives[i], w) for i, w in scale.windows.items()}
    others = [index for index in range(len(scale.goals)) if index not in rules]
    return replace(
        problem,
        values=np.where(scale.inside(problem.values)[:, None], problem.values, np.nan)[:, others],
        objectives=tuple(problem.objectives[index] for index in others),
        scale=scale.of(others),
        weights=tuple(weights[index] for index in others),
        outcome_constraints=(*problem.outcome_constraints, *rules.values()),
        constraint_weights={rule.text: weights[index] for index, rule in rules.items()},
    )


def _violations(problem: Problem, codes: Array) -> Array:
    """Of what a measurement might give, noise included: (samples, n, constraints)."""
    surrogate, rng = problem.surrogate, np.random.default_rng(0)
    rules = [surrogate.resolved(rule) for rule in problem.modelled_constraints]
    unit, columns = surrogate.space.encode(codes), surrogate.space.columns(codes)
    for name, model in surrogate.models.items():
        if any(name in rule.columns for rule in rules):
            mean, std = model.mean_and_std(unit)
            normals = ndtri((rng.permutation(_SAMPLES) + 0.5) / _SAMPLES)
            columns[name] = mean + _CAUTION * normals[:, None] * std
    shape = (_SAMPLES, len(codes))
    return np.stack([np.broadcast_to(rule.evaluate(columns), shape) for rule in rules], axis=2)


def chance_inside(problem: Problem, codes: Array) -> Array:
    """That a trial at each of `codes` meets all the modelled outcome constraints: (n,)."""
    return (_violations(problem, codes) == 0).all(axis=2).mean(axis=0)


def _merit(problem: Problem, codes: Array) -> Array:
    """From 0 to 1 (n,). The surer the best of `codes` is, the less a doubtful one is worth."""
    violations = _violations(problem, codes)
    chance = (violations == 0).all(axis=2).mean(axis=0)
    tried = problem.measured[sample_positions(len(problem.measured), _TYPICAL_ROWS)]
    typical = np.nan_to_num(_violations(problem, tried) if len(tried) else violations)
    shares = violations / np.where(typical.any(axis=(0, 1)), typical.mean(axis=(0, 1)), 1)
    misses = np.nan_to_num(shares**2 @ problem.modelled_weights, nan=1e12)
    hopeful = np.quantile(misses, 0.1, axis=0) + 1e-12
    nearness = hopeful.min() / hopeful
    if (best := chance.max()) < _LEAST_CHANCE:
        return nearness**8
    return (chance / best) ** (2 + 22 * best**2) + 1e-30 * nearness


def _room(problem: Problem, unit: Array) -> Array:
    tried = problem.tried_points
    return np.minimum(nearest(tried, unit)[0], 1e6) if len(tried) else np.ones(len(unit))


def likeliest_apart(problem: Problem, candidates: Array, count: int) -> Array:
    """Up to `count` of `candidates`, each by its merit and its distance from all before it."""
    unit = problem.space.encode(candidates)
    merit, room = _merit(problem, candidates), _room(problem, unit)
    chosen: list[int] = []
    for _ in range(min(count, len(unit))):
        score = merit * room**2
        score[chosen] = -1
        chosen.append(int(score.argmax()))
        room = np.minimum(room, np.linalg.norm(unit - unit[chosen[-1]], axis=1))
    return candidates[chosen]


def moved_inside(problem: Problem, pool: Array, count: int, rng: np.random.Generator) -> Array:
    """Untried codes from `count` starts in `pool`, moved to where the means meet the constraints.

    Each step is a projection onto the broken constraints, taken as linear (Cimmino's method). It
    overshoots by a random share, so that the ends lie inside and not on the edge.
    """
    space, weights = problem.space, problem.modelled_weights
    starts = np.concatenate([likeliest_apart(problem, pool, count), rng.permutation(pool)[:count]])
    unit, applies = space.encode(starts), space.by_column(~np.isnan(starts))
    overshoot = rng.uniform(1.05, 1.7, (len(unit), 1))
    for _ in range(_STEPS):
        excess, slopes = problem.surrogate.values_and_gradients(
            problem.modelled_constraints, unit, {}
        )
        slopes = slopes * applies[:, None]
        lengths = np.nan_to_num(excess) / np.maximum((slopes**2).sum(axis=2), 1e-200)
        step = -overshoot * np.einsum("nc,ncd->nd", lengths * weights / weights.max(), slopes)
        step *= _LONGEST_STEP / np.maximum(np.abs(step).max(axis=1, keepdims=True), _LONGEST_STEP)
        unit = project(space, space.slide(unit, step), rounds=1)
    return problem.untried(make_valid(space, space.decode(unit)))
