"""Failed trials as an unknown constraint: a model of the probability of feasibility.

It is a regression on 0 and 1, and the search keeps to where it is above a threshold.
"""

from dataclasses import replace

import numpy as np

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.gaps.measure import nearest
from gapminer.compute.propose.problem import SUCCESS, Problem
from gapminer.compute.space.expression import Expression
from gapminer.compute.surrogate.fitting import fit_outcome
from gapminer.compute.surrogate.registry import ENSEMBLE_FROM

_SHARE_OF_USUAL = 0.75  # A place is avoided if its chance is less than this of a success's.
_ROWS = ENSEMBLE_FROM - 1


def with_feasibility_model(problem: Problem, failed: Array) -> Problem:
    """`problem` with one more outcome constraint: that a trial comes out at all.

    `failed` is (n, parameters). Failures with no pattern only make every place a little less sure.
    """
    if not len(failed) or not len(problem.measured):
        return problem
    space = problem.space
    bad = space.encode(failed[-(_ROWS // 2) :])
    good = space.encode(problem.measured[sample_positions(len(problem.measured), 5000)])
    room = _ROWS - len(bad)
    if len(good) > room:  # The successes next to the failures are what draws the border.
        order = np.argsort(nearest(bad, good)[0], kind="stable")
        close, rest = order[: room // 2], order[room // 2 :]
        good = good[np.append(close, rest[sample_positions(len(rest), room - len(close))])]
    came_out = np.append(np.zeros(len(bad)), np.ones(len(good)))
    model = fit_outcome(np.vstack([bad, good]), came_out, 0, starts=space.offsets[:-1], binary=True)
    if model is None:
        return problem
    surrogate = replace(problem.surrogate, models={**problem.surrogate.models, SUCCESS: model})
    least = _SHARE_OF_USUAL * float(np.median(model.mean_and_std(good)[0]))
    constraint = Expression(
        SUCCESS, "condition", (("value", least), ("column", SUCCESS), ("apply", "<="))
    )
    return replace(
        problem, surrogate=surrogate, outcome_constraints=(*problem.outcome_constraints, constraint)
    )


def likely_to_succeed(problem: Problem, codes: Array, least: int) -> Array:
    """Those of `codes` that are not expected to fail, or the `least` likeliest."""
    if SUCCESS not in problem.surrogate.models or len(codes) <= least:
        return codes
    constraint = next(each for each in problem.outcome_constraints if each.text == SUCCESS)
    shortfall = problem.surrogate.mean_and_std(constraint, codes)[0]
    return codes[shortfall <= np.sort(shortfall)[least - 1]]
