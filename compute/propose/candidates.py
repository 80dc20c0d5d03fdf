"""Sources of valid, untried configurations, as codes (n, parameters), from which a strategy picks.

Empty-space search, random sampling, Pareto improvement and the blank are the four of Zhang et al.,
"Into the Void", section VI-A.
"""

import numpy as np
from scipy.spatial.distance import cdist

from gapminer.compute.arrays import Array
from gapminer.compute.gaps.rim import rim_starts
from gapminer.compute.gaps.search import PAPER_MOMENTUM, Walk, search, starts_between
from gapminer.compute.propose.problem import Problem
from gapminer.compute.space.counting import swapped
from gapminer.compute.space.lattice import all_valid
from gapminer.compute.space.sampling import LISTABLE, draw, listed, make_valid
from gapminer.compute.space.space import Space

_RANDOM_ROUNDS = 10


def anywhere(problem: Problem, count: int, rng: np.random.Generator) -> Array:
    """`count` random configurations, or all that are left."""
    space = problem.space
    found = np.empty((0, len(space.axes)))
    for _ in range(_RANDOM_ROUNDS):
        found = problem.untried(np.concatenate([found, draw(space, count + 20, rng)]))
        if len(found) >= count:
            break
        if space.count <= LISTABLE:
            found = rng.permutation(problem.untried(np.concatenate(list(listed(space)))))
            break
    if len(found) < count and (every := all_valid(space, LISTABLE)) is not None:
        found = rng.permutation(problem.untried(every))
    return found[:count]


def in_gaps(problem: Problem, agents: int, rng: np.random.Generator, *, roam: bool) -> Array:
    """Where agents settle; with `roam`, places along their paths with momentum."""
    space, tried_points = problem.space, problem.tried_points
    starts = draw(space, agents, rng)
    if len(tried_points) and len(starts):
        between = make_valid(space, space.decode(starts_between(tried_points, agents // 2, rng)))
        starts = np.concatenate([between, starts])[:agents]
        walk = Walk(momentum=PAPER_MOMENTUM, every=100) if roam else Walk()
        starts = walked(problem, starts, walk, paths=roam)
    return problem.untried(starts)


def beyond_rim(problem: Problem, agents: int, rng: np.random.Generator) -> Array:
    """The ends of agents that start beside the loneliest of all that was tried, outermost first."""
    space, tried = problem.space, problem.tried_points
    if not len(tried):
        return anywhere(problem, agents, rng)
    starts = make_valid(space, space.decode(rim_starts(tried, agents, rng)))
    # Steps are a share of the data's width, so that wider bounds give room for more rounds.
    width = float(np.diff(np.percentile(tried, [5, 95], axis=0), axis=0).mean()) or 1.0
    ends = problem.untried(walked(problem, starts, Walk(step_size=0.001 * width), paths=False))
    outward = np.linalg.norm(space.encode(ends) - np.median(tried, axis=0), axis=1)
    return ends[np.argsort(-outward)]


def walked(problem: Problem, starts: Array, walk: Walk, *, paths: bool) -> Array:
    """Valid codes of the agents' ends, or of all the samples along their paths."""
    space, tried_points = problem.space, problem.tried_points
    found = search(
        tried_points,
        space.encode(starts),
        walk,
        box=space.box,
        feasible=(lambda x: space.feasible(space.decode(x))) if space.constraints else None,
        paths=paths,
    )
    return make_valid(space, space.decode(found.reshape(-1, tried_points.shape[1])))


def near_front(problem: Problem, count: int, rng: np.random.Generator) -> Array:
    """Front members with a few values changed."""
    if not len(problem.front):
        return np.empty((0, len(problem.space.axes)))
    parents = problem.measured[rng.choice(problem.front, count)]
    return problem.untried(varied(problem.space, parents, rng))


def varied(space: Space, codes: Array, rng: np.random.Generator) -> Array:
    """Mutation: valid variations of `codes` (n, parameters), each with about two values moved."""
    count, size = codes.shape
    change = rng.random(codes.shape) < 1 / size
    change[np.arange(count), rng.integers(size, size=count)] = True
    reach = rng.choice([0.03, 0.1, 0.3], count)
    result = codes.copy()
    for index, axis in enumerate(space.axes):
        moved = axis.sample(count, rng)
        missing = np.isnan(codes[:, index])
        if axis.is_ordered:
            step = np.maximum(reach, 1 / axis.count) * rng.standard_normal(count)
            nearby = axis.from_unit(np.clip(axis.to_unit(codes[:, index]) + step, 0, 1))
            moved = np.where(missing, moved, nearby)
        result[:, index] = np.where(change[:, index] | missing, moved, codes[:, index])
    return make_valid(space, swapped(space.recipe, result, rng) if space.recipe else result)


def around(problem: Problem, best: Array, count: int, rng: np.random.Generator) -> Array:
    """A step of local search: mutations of `best`, and blend crossover of near pairs."""
    space = problem.space
    if not len(best):
        return best
    unit, first = space.encode(best), rng.integers(len(best), size=count // 2)
    closest = (
        np.argsort(cdist(unit, unit), axis=1)[:, 1:7] if len(best) > 1 else np.zeros((1, 1), int)
    )
    second = closest[first, rng.integers(closest.shape[1], size=len(first))]
    blends = unit[first] + rng.uniform(-0.3, 0.6, (len(first), 1)) * (unit[second] - unit[first])
    blended = make_valid(space, space.decode(space.slide(unit[first], blends - unit[first])))
    variations = varied(space, best[rng.integers(len(best), size=count // 2)], rng)
    return problem.untried(np.concatenate([variations, blended]))


def blank(problem: Problem) -> Array:
    return problem.untried(make_valid(problem.space, problem.space.middle))
