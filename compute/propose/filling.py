"""Gaps among the rows of one class (Zhang et al., IX-A)."""

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.gaps.measure import nearest
from gapminer.compute.gaps.search import Walk, starts_between
from gapminer.compute.propose import candidates, listed
from gapminer.compute.propose.problem import Problem
from gapminer.compute.propose.select import by_gap
from gapminer.compute.space.sampling import make_valid

_LEAST_AGENTS = 200
_LISTED = 3000


def gaps_among(problem: Problem, members: Array, count: int, rng: np.random.Generator) -> Array:
    """Up to (count, parameters). `members` (n,) marks the class among the measured rows.

    Gaps whose nearest row is a member come first.
    """
    space = problem.space
    rows = space.encode(problem.measured)
    if problem.listed is not None:
        pool = listed.at_random(problem, listed.open_rows(problem), _LISTED + count, rng)
    else:
        between = starts_between(rows[members], _LEAST_AGENTS + count, rng)
        starts = make_valid(space, space.decode(between))
        # All along each path: a gap's middle is often nearer to a row of a commoner class.
        pool = candidates.walked(problem, starts, Walk(every=100), paths=True)
        pool = problem.untried(np.concatenate([pool, candidates.anywhere(problem, count, rng)]))
    theirs = members[nearest(rows, space.encode(pool))[1]]
    batch = by_gap(problem, pool[theirs], count)
    rest = by_gap(problem.with_pending(batch), pool[~theirs], count - len(batch))
    return np.concatenate([batch, rest])
