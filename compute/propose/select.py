"""Pick a batch from candidates, one at a time, each in view of those before it."""

import numpy as np

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.gaps.measure import nearest, on_rim
from gapminer.compute.propose.problem import Problem
from gapminer.compute.propose.refine import directions

SCENARIOS = 16
DIRECTIONS = 256
_SHORTLIST = 400
_FRONT_SAMPLE = 5000


def by_gap(problem: Problem, candidates: Array, count: int) -> Array:
    """The largest gaps, taken in turn from inside the data and from its rim."""
    unit = problem.space.encode(candidates)
    room = np.minimum(nearest(problem.obstacles, unit)[0], 1e6)
    rim = on_rim(problem.obstacles, unit)
    chosen: list[int] = []
    for turn in range(min(count, len(unit))):
        wanted = (rim == bool(turn % 2)) & (room >= 0.25 * room.max())
        chosen.append(int(np.where(wanted | ~wanted.any(), room, -1).argmax()))
        room = np.minimum(room, np.linalg.norm(unit - unit[chosen[-1]], axis=1))
        room[chosen] = -1
    return candidates[chosen]


def _reach(gains: Array, rays: Array) -> Array:
    """How far along each ray (r, m) the box under each of `gains` (..., m) extends: (..., r)."""
    gains, rays = np.nan_to_num(gains, nan=-1e3).astype(np.float32), rays.astype(np.float32)
    reach = gains[..., 0, None] / rays[:, 0]
    for index in range(1, rays.shape[1]):
        np.minimum(reach, gains[..., index, None] / rays[:, index], out=reach)
    return reach


def by_gain(problem: Problem, candidates: Array, count: int, rng: np.random.Generator) -> Array:
    """Greedily by expected hypervolume gain, as if the pending trials had come out as predicted.

    A hypervolume is proportional to the mean over rays of the front's reach to the power m,
    which makes the gain one array operation for any number of objectives.
    """
    if not len(candidates):
        return candidates
    size = len(problem.objectives)
    rays = directions(DIRECTIONS if size > 1 else 1, size, rng)
    codes = np.concatenate([candidates, problem.pending])
    gains = problem.scale.gains(
        problem.forecast.scenarios(problem.objectives, codes, rng, SCENARIOS)
    )
    gains, pending = gains[:, : len(candidates)], gains[:, len(candidates) :]
    front = problem.front[sample_positions(len(problem.front), _FRONT_SAMPLE)]
    covered = np.maximum(
        _reach(problem.scale.gains(problem.values[front]), rays).max(axis=0, initial=0),
        _reach(pending, rays).max(axis=1, initial=0),
    )  # (scenarios, rays)

    promise = _promise(gains, covered, rays)
    shortlist = np.argsort(-promise, kind="stable")[: _SHORTLIST + count]
    candidates, gains = candidates[shortlist], gains[:, shortlist]
    volumes = np.maximum(_reach(gains, rays), 0) ** size
    covered = covered**size
    hopeful = np.arange(len(candidates))
    chosen: list[int] = []
    while len(chosen) < count and len(hopeful):
        expected = np.maximum(volumes[:, hopeful] - covered[:, None], 0).mean(axis=(0, 2))
        if expected.max() <= 0:
            break
        chosen.append(int(hopeful[expected.argmax()]))
        covered = np.maximum(covered, volumes[:, chosen[-1]])
        hopeful = hopeful[expected > 0]  # A gain never grows as the batch does.
    # Where the model expects no gain, spread the rest over the most promising candidates.
    rest = np.delete(candidates, chosen, axis=0)[: max(50, 3 * count)]
    return np.concatenate([candidates[chosen], by_gap(problem, rest, count - len(chosen))])


def _promise(gains: Array, covered: Array, rays: Array) -> Array:
    """The expected gain, or where there is none, minus the distance behind the front."""
    size = rays.shape[1]
    result = []
    for first in range(0, gains.shape[1], 256):
        reach = _reach(gains[:, first : first + 256], rays)
        added = np.maximum(np.maximum(reach, 0) ** size - covered[:, None] ** size, 0)
        expected = added.mean(axis=(0, 2))
        result.append(np.where(expected > 0, expected, (reach - covered[:, None]).max(axis=(0, 2))))
    return np.concatenate(result)
