"""A trial beside a result that seems too good, which shows whether it is real."""

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.propose import candidates, listed
from gapminer.compute.propose.problem import Problem

_LEAST_STEP = 0.03  # in the unit cube; anything nearer would be a repeat in all but name
_VARIATIONS = 200


def beside(problem: Problem, doubted: Array, rng: np.random.Generator) -> Array:
    """The untried configuration (1, parameters) next to the measured `doubted` (parameters,).

    There is none if a trial about as near has had its say, or is waiting.
    """
    space, row = problem.space, doubted[None]
    if problem.listed is None:
        pool = problem.untried(candidates.varied(space, row.repeat(_VARIATIONS, axis=0), rng))
    else:
        pool = listed.open_rows(problem)
    steps = space.distances(pool, doubted)
    steps[steps < _LEAST_STEP] = np.inf
    tried = np.concatenate([problem.measured, problem.pending, problem.spent])
    others = np.sort(space.distances(tried, doubted))[1:]
    if not len(pool) or others.min(initial=np.inf) <= 1.5 * steps.min():
        return pool[:0]
    return pool[[steps.argmin()]]
