"""Near twins: configurations that differ by less than a lab could be relied on to tell apart.

The separation of two is the largest difference in any parameter, as a share of its allowed range.
Another level, listed value or step always counts as a whole range.
"""

import numpy as np
from scipy.spatial.distance import cdist

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.propose.problem import Problem
from gapminer.compute.space.space import Space

# From members of a batch and pending trials. These run before any of them can teach anything.
APART = 0.05
# From a measured row. Closing in on an optimum takes smaller steps.
FROM_MEASURED = 0.005
FROM_SPENT = 0.02  # from what failed, or was rejected or excluded
_MOST_COMPARED, _NEWEST = 1000, 200
_LOOKED_AT = 30  # candidates for each place on a shortlist


def places(space: Space, codes: Array) -> Array:
    """(n, parameters), between which the Chebyshev distance is the separation."""
    result = np.empty(codes.shape)
    for index, axis in enumerate(space.axes):
        values = codes[:, index]
        if axis.is_listed or axis.has_step:
            # No two values of a grid are closer than its closest neighbours.
            low = axis.bounds[:1]
            grid = axis.options() if axis.is_listed else np.append(low, axis.next_value(low, 1))
            result[:, index] = values / (np.diff(grid).min(initial=np.inf) or 1.0)
        else:
            result[:, index] = axis.to_unit(values) / (np.ptp(axis.to_unit(axis.bounds)) or 1.0)
    return np.nan_to_num(result, nan=-1e9)


def separation(here: Array, others: Array) -> Array:
    """Of the places (n, parameters) from the nearest of `others`: (n,)."""
    return cdist(here, others, "chebyshev").min(axis=1, initial=np.inf)


def distinct(problem: Problem, here: Array) -> Array:
    """Which of the places (n, parameters) are no near twin of anything tried: (n,)."""
    free = np.ones(len(here), bool)
    tried = (problem.measured, problem.spent, problem.pending)
    for codes, least in zip(tried, (FROM_MEASURED, FROM_SPENT, APART), strict=True):
        newest = np.arange(len(codes))[-_NEWEST:]
        rows = codes[sample_positions(len(codes), _MOST_COMPARED, newest)]
        if len(rows):
            free &= separation(here, places(problem.space, rows)) >= least
    return free


def first_apart(here: Array, free: Array, count: int, least: float = APART) -> list[int]:
    """Positions of the first `count` of the `free` places that are `least` from each other."""
    chosen: list[int] = []
    while len(chosen) < count and free.any():
        chosen.append(int(free.argmax()))
        free = free & (cdist(here[chosen[-1], None], here, "chebyshev")[0] >= least)
    return chosen


def thinned(problem: Problem, ranked: Array, count: int) -> Array:
    """A shortlist of `count` from `ranked` codes, which one peak's near twins cannot fill.

    Half is for precision. The other half are all far enough apart to share a batch.
    """
    ranked = ranked[: _LOOKED_AT * count]
    here = places(problem.space, ranked)
    free = distinct(problem, here)
    chosen = first_apart(here, free, (count + 1) // 2, FROM_MEASURED)
    free &= separation(here, here[chosen]) >= APART
    chosen += first_apart(here, free, count - len(chosen))
    return np.concatenate([ranked[chosen], np.delete(ranked, chosen, axis=0)])[:count]
