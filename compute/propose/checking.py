"""A trial beside a result that stands out, which shows whether it is real."""

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.propose import candidates, listed
from gapminer.compute.propose.problem import Problem

_LEAST_STEP = 0.03  # in the unit cube; anything nearer would be a repeat in all but name
_VARIATIONS = 200
_LONE_LEAD = 1.5  # over the runner-up, in standard deviations of the other results
_LEAST_RESULTS = 8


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


def _lone_best(problem: Problem) -> int | None:
    """Its position in `measured`, where a single objective is all that is asked."""
    if len(problem.objectives) != 1 or problem.outcome_constraints:
        return None
    utility = problem.scale.normalize(problem.values)[:, 0]
    known = np.flatnonzero(np.isfinite(utility))
    if len(known) < _LEAST_RESULTS:
        return None
    best = int(known[utility[known].argmax()])
    others = utility[known[known != best]]
    return best if utility[best] - others.max() > _LONE_LEAD * others.std() else None


def following(problem: Problem, picks: Array, rng: np.random.Generator) -> Array:
    """`picks` (count, parameters), whose last moves beside a lone best if they all pass it by.

    A model can take one sharp best for a ridge along a parameter, and stake a batch on that.
    """
    if len(picks) < 2 or (best := _lone_best(problem)) is None:
        return picks
    row, distances = problem.measured[best], problem.space.distances
    nearest_row = np.partition(distances(problem.measured, row), 1)[1]
    if distances(np.concatenate([picks, problem.pending]), row).min() <= nearest_row:
        return picks
    step = beside(problem.with_pending(picks), row, rng)
    return np.concatenate([picks[: len(picks) - len(step)], step])
