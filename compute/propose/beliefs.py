"""The problem as a search for improvement sees it."""

from dataclasses import replace

import numpy as np

from gapminer.compute.arrays import sample_positions
from gapminer.compute.propose.problem import Problem

_SAMPLE, _NEWEST, _FRONT = 400, 100, 500


def as_believed(problem: Problem) -> Problem:
    """With models that know the goals, and their beliefs in place of the measured values.

    The luckiest of many noisy rows is a mark that even the best configuration would seldom pass
    (Picheny et al., "A Benchmark of Kriging-Based Infill Criteria for Noisy Optimization", 2013).
    """
    if not problem.objectives or not problem.can_predict:
        return problem
    known = np.flatnonzero(np.isfinite(problem.values).all(axis=1))
    front = problem.front[sample_positions(len(problem.front), _FRONT)]
    rows = np.union1d(known[sample_positions(len(known), _SAMPLE)], [*known[-_NEWEST:], *front])
    rows = rows.astype(int)
    surrogate, pairs = problem.surrogate, zip(problem.objectives, problem.scale.goals, strict=True)
    directed = [pair for pair in pairs if pair[1].sign]
    somewhere = problem.measured[front[:1]] if len(front) else problem.space.middle
    signs = surrogate.outcome_signs([e for e, _ in directed], [g for _, g in directed], somewhere)
    models = {name: surrogate.models[name].seeking(float(sign[0])) for name, sign in signs.items()}
    surrogate = replace(surrogate, models={**surrogate.models, **models})
    values = np.full(problem.values.shape, np.nan)
    for index, objective in enumerate(problem.objectives if len(rows) else ()):
        values[rows, index] = surrogate.mean_and_std(objective, problem.measured[rows])[0]
    return replace(problem, surrogate=surrogate, values=values)
