"""The strategies, where only the rows of a list may be proposed.

Every row is scored, a chunk at a time, and the batch is then picked from the best as from any pool.
Nothing is moved or rounded. Arrays of rows are codes (n, parameters).
"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.gaps.measure import nearest
from gapminer.compute.propose.failures import likely_to_succeed
from gapminer.compute.propose.problem import Problem
from gapminer.compute.propose.select import (
    by_gap,
    by_hypervolume_improvement,
    most_promising,
    spread_out,
)
from gapminer.compute.space.space import Space

Rng = np.random.Generator

_CHUNK_ROWS, _CHUNK_VALUES = 10_000, 2_000_000
_SHORTLIST = 112
_SAMPLE = 3000
_NEAR_FRONT = 500
_IGNORED_BITS = np.uint64(12)  # of 52, which leaves about 12 digits


def identities(codes: Array) -> Array:
    """A hash for each row (n,). A list's rows may be closer than `Space.keys` tells apart."""
    result, half = np.zeros(len(codes), np.uint64), np.uint64(1) << (_IGNORED_BITS - np.uint64(1))
    for column in codes.T:
        bits = np.where(np.isnan(column), np.inf, column + 0.0).view(np.uint64)
        result = pd.util.hash_array(result ^ ((bits + half) >> _IGNORED_BITS))
    return result


def _chunks(space: Space, rows: Array, least: int = 1) -> list[Array]:
    size = max(least, min(_CHUNK_ROWS, _CHUNK_VALUES // int(space.offsets[-1])))
    return [rows[first : first + size] for first in range(0, max(len(rows), 1), size)]


def allowed(space: Space, rows: Array) -> Array:
    """`Space.allows`, in little memory."""
    return np.concatenate([space.allows(chunk) for chunk in _chunks(space, rows)])


def open_positions(space: Space, rows: Array, tried: Array) -> Array:
    """Of the rows that are allowed and not among `tried`. Of equal ones, the first."""
    keys = pd.Series(identities(rows))
    fresh = ~(keys.duplicated() | keys.isin(identities(space.applied(tried))))
    return np.flatnonzero(fresh.to_numpy() & allowed(space, rows))


def open_rows(problem: Problem) -> Array:
    assert problem.listed is not None
    tried = np.concatenate([problem.measured, problem.pending, problem.spent])
    return problem.listed[open_positions(problem.space, problem.listed, tried)]


def _lowest(space: Space, rows: Array, score: Callable[[Array], Array], count: int) -> Array:
    """In order. `score` takes points of the unit cube."""
    scores = np.concatenate([score(space.encode(chunk)) for chunk in _chunks(space, rows)])
    return rows[np.argsort(scores, kind="stable")[:count]]


def _distinct(*parts: Array) -> Array:
    rows = np.concatenate(parts)
    return rows[~pd.Series(identities(rows)).duplicated().to_numpy()]


def at_random(problem: Problem, rows: Array, count: int, rng: Rng) -> Array:
    return rows[rng.choice(len(rows), min(count, len(rows)), replace=False)]


def in_gaps(problem: Problem, rows: Array, count: int, rng: Rng) -> Array:
    """The loneliest rows may all lie in one gap, so a sample of the others joins them."""
    pool, tried = at_random(problem, rows, _SAMPLE + count, rng), problem.tried_points
    if len(pool) < len(rows) and len(tried):
        lonely = _lowest(problem.space, rows, lambda unit: -nearest(tried, unit)[0], _SAMPLE // 3)
        pool = _distinct(lonely, pool)
    return by_gap(problem, likely_to_succeed(problem, pool, 3 * count), count)


def outward(problem: Problem, rows: Array, count: int, rng: Rng) -> Array:
    if not len(problem.tried_points):
        return in_gaps(problem, rows, count, rng)
    centre = np.median(problem.tried_points, axis=0)
    ends = _lowest(
        problem.space, rows, lambda unit: -np.linalg.norm(unit - centre, axis=1), _SAMPLE + count
    )
    return spread_out(problem, likely_to_succeed(problem, ends, 3 * count), count)


def by_model(problem: Problem, rows: Array, count: int, rng: Rng) -> Array:
    """A tournament: the best of each chunk go on to the next round.

    The winners of a dense list are near twins, so the best of a sample join them in the pool.
    """
    if not problem.can_predict:
        return in_gaps(problem, rows, count, rng)
    keep, best = _SHORTLIST + count, rows
    while len(chunks := _chunks(problem.space, best, 4 * keep)) > 1:
        best = np.concatenate([most_promising(problem, chunk, keep, rng) for chunk in chunks])
    pool = most_promising(problem, best, keep, rng)
    if len(rows) > _SAMPLE:
        sample = at_random(problem, rows, _SAMPLE, rng)
        pool = _distinct(pool, most_promising(problem, sample, keep, rng))
    return by_hypervolume_improvement(problem, pool, count, rng)


def staged(problem: Problem, rows: Array, count: int, rng: Rng) -> Array:
    return (in_gaps if problem.stage == "initial" else by_model)(problem, rows, count, rng)


def near_front(problem: Problem, rows: Array, count: int, rng: Rng) -> Array:
    """The nearest tenth of the list, or a few hundred rows of a long one."""
    if not len(problem.front):
        return by_model(problem, rows, count, rng)
    front = problem.space.encode(at_random(problem, problem.measured[problem.front], _SAMPLE, rng))
    size = min(_NEAR_FRONT, len(rows) // 10) + 2 * count
    pool = _lowest(problem.space, rows, lambda unit: nearest(front, unit)[0], size)
    return by_model(problem, pool, count, rng) if problem.can_predict else pool[:count]


def middle(problem: Problem, rows: Array, count: int, rng: Rng) -> Array:
    return rows[[problem.space.distances(rows, problem.space.middle[0]).argmin()]]
