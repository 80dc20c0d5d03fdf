"""The designed batch that the default strategy gives until there is a model.

It is a maximin Latin hypercube with balanced levels, which counts what was measured or is pending
as part of the design. The parameters that constraints tie together come as whole valid rows.
"""

import numpy as np

from gapminer.compute.arrays import Array, first_occurrences, sample_positions
from gapminer.compute.design import margins
from gapminer.compute.design.choosing import chosen
from gapminer.compute.design.criterion import Factor
from gapminer.compute.design.swapping import swapped
from gapminer.compute.propose import candidates
from gapminer.compute.propose.failures import likely_to_succeed
from gapminer.compute.propose.problem import SUCCESS, Problem
from gapminer.compute.space.sampling import draw
from gapminer.compute.space.space import Space

Rng = np.random.Generator

_FEW_ROWS = 5
_MOST_TRIED = 1000
_POOL = 1000


def is_due(problem: Problem) -> bool:
    """A table without any goal is there to be searched for gaps, once it has a few rows."""
    has_goal = bool(problem.objectives or problem.constraint_weights)
    return not problem.can_predict and (has_goal or len(problem.measured) < _FEW_ROWS)


def designed(problem: Problem, count: int, rng: Rng) -> Array:
    """Up to `count` valid, untried configurations (count, parameters)."""
    batch = problem.measured[:0]
    if SUCCESS not in problem.surrogate.models:  # Else only some places are worth a trial.
        batch = _hypercube(problem, count, rng)
        batch = problem.untried(batch[problem.space.feasible(batch)])
    if (short := count - len(batch)) > 0:
        problem = problem.with_pending(batch)
        pool = candidates.anywhere(problem, _POOL + 2 * short, rng)
        batch = np.concatenate([batch, among(problem, pool, short, rng)])
    return batch


def among(problem: Problem, rows: Array, count: int, rng: Rng) -> Array:
    """The design that these valid, untried `rows` allow."""
    pool = rows[rng.choice(len(rows), min(len(rows), 3 * (_POOL + count)), replace=False)]
    pool = likely_to_succeed(problem, pool, 3 * count)
    (tried, counted), free = _tried(problem), list(problem.space.free)
    factors = [Factor(axis, count + counted) for axis in problem.space.free.values()]
    return pool[chosen(factors, pool[:, free], count, tried[:, free], counted)]


def _tried(problem: Problem) -> tuple[Array, int]:
    """Rows to keep away from, and how many of the first are part of the design."""
    kept = np.concatenate([problem.measured, problem.pending])
    kept, spent = (rows[sample_positions(len(rows), _MOST_TRIED)] for rows in (kept, problem.spent))
    return np.concatenate([kept, spent]), len(kept)


def _switches(space: Space) -> dict[int, set[int]]:
    """For each axis, those whose values say whether it applies, or what it is as a follower."""
    result: dict[int, set[int]] = {index: set() for index in range(len(space.axes))}
    for name, rule in space.conditions:
        result[space.positions[name]] = {space.positions[other] for other in rule.columns}
    for link in space.links:
        for index in link.followers:
            result[index].add(link.leader)
    return result


def _stages(space: Space) -> tuple[set[int], list[list[int]]]:
    """The axes that constraints tie, and the others in the order in which they can be settled."""
    switches = _switches(space)
    tied = {space.positions[name] for rule in space.constraints for name in rule.columns}
    while more := {other for index in tied for other in switches[index]} - tied:
        tied |= more
    stages: list[list[int]] = [[index for index in switches if not switches[index]]]
    settled = {*tied, *stages[0]}
    while ready := [i for i in switches if i not in settled and switches[i] <= settled]:
        stages.append(ready)
        settled.update(ready)
    return tied, [[index for index in stage if index not in tied] for stage in stages]


def _hypercube(problem: Problem, count: int, rng: Rng) -> Array:
    space, free = problem.space, list(problem.space.free)
    tried, counted = _tried(problem)
    factors = [Factor(axis, count + counted) for axis in space.free.values()]
    tied, stages = _stages(space)
    codes, tried = np.full((count, len(free)), np.nan), tried[:, free]
    groups = [block] if (block := [k for k, index in enumerate(free) if index in tied]) else []
    if block:
        if len(block) == len(free):
            return problem.measured[:0]
        pool = space.applied(draw(space, _POOL + 2 * count, rng))[:, free][:, block]
        if not len(pool):
            return problem.measured[:0]
        pool, own = pool[first_occurrences(pool)], [factors[k] for k in block]
        codes[:, block] = pool[chosen(own, pool, count, tried[:, block], counted, repeats=True)]
    for stage in stages:
        applies = space.applies(space.completed(list(codes.T)))[:, free]
        for k in (k for k, index in enumerate(free) if index in stage):
            if wanted := int(applies[:, k].sum()):
                known = tried[:counted, k]
                codes[applies[:, k], k] = margins.column(factors[k].axis, wanted, known, rng)
                groups += [[k]] if factors[k].axis.count > 1 else []
        codes, groups = swapped(factors, codes, tried, groups, rng), []
    return space.completed(list(codes.T))
