"""Pick a batch from candidates, one at a time, each in view of those before it."""

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.gaps.measure import nearest, on_rim
from gapminer.compute.propose.gains import front_reach, rays_for, reach
from gapminer.compute.propose.problem import Problem

SCENARIOS = 16
_SHORTLIST = 400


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


def by_gain(problem: Problem, candidates: Array, count: int, rng: np.random.Generator) -> Array:
    """Greedily by expected hypervolume gain, as if pending trials had come out as predicted."""
    if not len(candidates):
        return candidates
    size = len(problem.objectives)
    rays = rays_for(problem, rng)
    codes = np.concatenate([candidates, problem.pending])
    gains = problem.scale.gains(
        problem.forecast.scenarios(problem.objectives, codes, rng, SCENARIOS)
    )
    gains, pending = gains[:, : len(candidates)], gains[:, len(candidates) :]
    covered = np.maximum(
        front_reach(problem, rays),
        reach(pending, rays).max(axis=1, initial=0),
    )  # (scenarios, rays)

    promise = _promise(gains, covered, rays)
    shortlist = np.argsort(-promise, kind="stable")[: _SHORTLIST + count]
    candidates, gains = candidates[shortlist], gains[:, shortlist]
    volumes = np.maximum(reach(gains, rays), 0) ** size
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
        far = reach(gains[:, first : first + 256], rays)
        added = np.maximum(np.maximum(far, 0) ** size - covered[:, None] ** size, 0)
        expected = added.mean(axis=(0, 2))
        result.append(np.where(expected > 0, expected, (far - covered[:, None]).max(axis=(0, 2))))
    return np.concatenate(result)
