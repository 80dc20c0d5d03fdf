"""The part of a first batch that earlier studies choose, before any result can judge them.

That is every other trial. The rest is the usual even spread, so that a misleading study costs
little, and so that the first results show how far each can be trusted.
"""

from collections.abc import Callable, Sequence

import numpy as np

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.propose import candidates, listed
from gapminer.compute.propose.failures import likely_to_succeed
from gapminer.compute.propose.problem import Problem
from gapminer.compute.threads import one_thread

Advice = Callable[[Array], Array]  # from the unit cube (n, d) to how good each point should be

_POOL, _LISTED, _CHUNK = 1500, 20_000, 2000
_STEPS, _CLIMBERS = 3, 20
_APART = 0.25  # of the usual distance between two configurations


def share_of(problem: Problem, count: int) -> int:
    before = len(problem.measured) + len(problem.pending)
    return (before + count + 1) // 2 - (before + 1) // 2


@one_thread()
def borrowed(
    problem: Problem, advisers: Sequence[Advice], count: int, rng: np.random.Generator
) -> Array:
    """Up to `count` valid, untried configurations: each adviser's best in turn, kept apart."""
    space, chosen = problem.space, problem.measured[:0]
    if problem.listed is None:
        pool = candidates.anywhere(problem, _POOL + count, rng)
    else:
        pool = listed.open_rows(problem)
        pool = pool[sample_positions(len(pool), _LISTED)]
    if not count or not len(pool := likely_to_succeed(problem, pool, 3 * count)):
        return chosen
    unit = space.encode(pool[:_POOL])
    apart = _APART * np.sqrt(2 * unit.var(axis=0).sum())
    taken = np.concatenate([problem.measured, problem.pending])
    rankings = [_ranked(problem, advice, pool, rng) for advice in advisers]
    for turn in range(count):
        ranking = rankings[(len(taken) // 2 + turn) % len(rankings)]
        room = np.full(len(ranking), np.inf)
        for row in (*taken[-_CLIMBERS:], *chosen):
            room = np.minimum(room, space.distances(ranking, row))
        if room.max() <= 0:
            break
        chosen = np.vstack([chosen, ranking[(room >= min(apart, room.max())).argmax()]])
    return chosen


def _ranked(problem: Problem, advice: Advice, pool: Array, rng: np.random.Generator) -> Array:
    """`pool`, and what a local search adds to it, best first."""

    def scores(codes: Array) -> Array:
        parts = np.array_split(codes, len(codes) // _CHUNK + 1)
        return np.concatenate([advice(problem.space.encode(part)) for part in parts])

    values = scores(pool)
    for _ in range(_STEPS if problem.listed is None else 0):
        steps = candidates.around(problem, pool[np.argsort(-values)[:_CLIMBERS]], 200, rng)
        if len(steps):
            pool, values = np.concatenate([pool, steps]), np.append(values, scores(steps))
    return pool[np.argsort(-values, kind="stable")]
