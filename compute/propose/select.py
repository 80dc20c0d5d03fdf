"""Pick a batch from candidates, one at a time, each in view of those before it.

Each function takes `candidates` (n, parameters), and returns up to `count` of its rows.
"""

import heapq

import numpy as np

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.gaps.measure import nearest, on_rim
from gapminer.compute.propose import twins
from gapminer.compute.propose.acquisition import (
    chebyshev_scalarization,
    hypervolume_scalarization,
    mean_improvement,
    normalized_front,
    rays_for,
    sample_objectives,
)
from gapminer.compute.propose.failures import likely_to_succeed
from gapminer.compute.propose.problem import Problem
from gapminer.compute.propose.windows import likeliest_apart

ROUGH_RAYS, ROUGH_SAMPLES = 128, 12
RAYS, SAMPLES = 320, 64
_ONE_RAY_FACTOR = 5  # One objective needs a single ray, which leaves time for more samples.
_SLIVER = 0.002  # of the hypervolume
_MOST_PENDING = 500
_RUNNERS_UP = 20
_SAMPLED_VALUES = 20_000


def by_gap(problem: Problem, candidates: Array, count: int) -> Array:
    """The largest gaps (greedy maximin distance), in turn from inside the data and from its rim."""
    unit = problem.space.encode(candidates)
    room = np.minimum(nearest(problem.tried_points, unit)[0], 1e6)
    rim = on_rim(problem.tried_points, unit)
    chosen: list[int] = []
    for turn in range(min(count, len(unit))):
        wanted = (rim == bool(turn % 2)) & (room >= 0.25 * room.max())
        chosen.append(int(np.where(wanted | ~wanted.any(), room, -1).argmax()))
        room = np.minimum(room, np.linalg.norm(unit - unit[chosen[-1]], axis=1))
        room[chosen] = -1
    return candidates[chosen]


def spread_out(problem: Problem, candidates: Array, count: int) -> Array:
    """The first of `candidates` that stand twice as far from each other as from what was tried.

    Two that left the same row are seldom that far apart, so each goes its own way.
    """
    if not len(problem.tried_points):
        return by_gap(problem, candidates, count)
    unit = problem.space.encode(candidates)
    room = nearest(problem.tried_points, unit)[0]
    free, clear = np.ones(len(unit), bool), room >= 0.25 * room.max(initial=0)
    chosen: list[int] = []
    for _ in range(min(count, len(unit))):
        chosen.append(int((free & clear if (free & clear).any() else free).argmax()))
        free[chosen[-1]] = False
        clear &= np.linalg.norm(unit - unit[chosen[-1]], axis=1) >= 2 * room
    return candidates[chosen]


def _factor(problem: Problem) -> int:
    return _ONE_RAY_FACTOR if len(problem.objectives) == 1 else 1


def most_promising(
    problem: Problem, candidates: Array, count: int, rng: np.random.Generator
) -> Array:
    """The best by expected hypervolume improvement, each taken alone.

    Those with none follow, by how near they come to the outcome constraints and the front.
    """
    if not len(candidates):
        return candidates
    if problem.seeks_feasibility:
        return likeliest_apart(problem, candidates, count)
    candidates = likely_to_succeed(problem, candidates, count // 4)
    rays = rays_for(problem, ROUGH_RAYS, rng)
    normalized, excess = sample_objectives(
        problem, candidates, rng, ROUGH_SAMPLES * _factor(problem)
    )
    front = normalized_front(problem)
    if len(problem.pending):
        waiting, broken = sample_objectives(problem, problem.pending, rng, 1)
        front = np.concatenate([front, waiting[broken == 0]])
    covered = hypervolume_scalarization(front, rays).max(axis=0, initial=0)
    expected = mean_improvement(np.where(excess[..., None] > 0, 0, normalized), covered, rays)
    best_case = chebyshev_scalarization(normalized.max(axis=0), rays) - chebyshev_scalarization(
        front, rays
    ).max(axis=0, initial=0)
    order = np.lexsort((-best_case.max(axis=1), excess.min(axis=0), -expected))
    return twins.thinned(problem, candidates[order], count)


def by_hypervolume_improvement(
    problem: Problem, candidates: Array, count: int, rng: np.random.Generator
) -> Array:
    """Sequential greedy selection by the batch's expected hypervolume improvement (qEHVI).

    After Daulton et al. (see `acquisition`), over a finite pool. Candidates and pending trials
    share joint posterior samples, so each pick counts only for what it adds to those before it.
    `candidates` come best first, since those that add nothing are taken from the top.
    """
    if not len(candidates):
        return candidates
    if problem.seeks_feasibility:
        return likeliest_apart(problem, candidates, count)
    pending = problem.pending[sample_positions(len(problem.pending), _MOST_PENDING)]
    codes = np.concatenate([candidates, pending])
    samples = max(8, min(SAMPLES, _SAMPLED_VALUES // len(codes)) // 2 * 2) * _factor(problem)
    rays = rays_for(problem, RAYS, rng)
    normalized, excess = sample_objectives(problem, codes, rng, samples, joint=True)
    parts = hypervolume_scalarization(
        np.where(excess[..., None] > 0, 0, normalized).swapaxes(0, 1), rays
    )
    covered = parts[len(candidates) :].max(axis=0, initial=0)
    covered = np.maximum(
        covered, hypervolume_scalarization(normalized_front(problem), rays).max(axis=0, initial=0)
    )

    # Once a pick is expected to hit the targets, its near twins would add only a sliver each.
    only_targets = not any(goal.sign for goal in problem.scale.goals)
    least = 0.0

    places = twins.places(problem.space, candidates)
    free = twins.distinct(problem, places)

    # Lazy greedy: an improvement never grows with the batch, so only the leader's is renewed.
    waiting = [(-np.inf, index) for index in range(len(candidates))]
    chosen: list[int] = []
    while waiting and len(chosen) < count:
        index = heapq.heappop(waiting)[1]
        improvement = float(np.maximum(parts[index] - covered, 0).sum()) if free[index] else 0.0
        if improvement > least and (not waiting or improvement >= -waiting[0][0]):
            chosen.append(index)
            free &= twins.separation(places, places[[index]]) >= twins.APART
            covered = np.maximum(covered, parts[index])
            least = _SLIVER * float(covered.sum()) * only_targets
        elif improvement > least:
            heapq.heappush(waiting, (-improvement, index))
    batch = candidates[chosen]
    if not (short := count - len(batch)):
        return batch
    left = ~np.isin(np.arange(len(candidates)), chosen)
    keeps_rules = (excess[:, : len(candidates)] == 0).mean(axis=0) >= 0.5
    # Further down the list a target is missed, and the largest gaps would be just there.
    size = short if only_targets else max(_RUNNERS_UP, 3 * short)
    # Where space is short, the distance is given up first, and the rules last.
    for rest in (
        twins.first_apart(places, free & keeps_rules, size),
        np.flatnonzero(left & keeps_rules)[: 3 * size],
        twins.first_apart(places, free, size),
        np.flatnonzero(left)[: 3 * size],
    ):
        if len(rest) >= short:
            break
    return np.concatenate([batch, by_gap(problem.with_pending(batch), candidates[rest], short)])
