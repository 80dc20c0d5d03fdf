"""Send agents into the empty space of the unit cube."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array

Feasible = Callable[[Array], Array]

PAPER_MOMENTUM = 0.9
_CHUNK_VALUES = 8_000_000
# numba's fallback thread pool aborts the process when two threads enter it at once.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Walk:
    """The settings of Algorithm 1, with the paper's defaults."""

    neighbours: int = 9
    steps: int = 400
    step_size: float = 0.001
    every: int = 10
    momentum: float = 0.0
    threshold: float = 1e-7


def search(
    points: Array,
    starts: Array,
    settings: Walk,
    *,
    box: tuple[Array, Array] | None = None,
    feasible: Feasible | None = None,
    paths: bool = False,
) -> Array:
    """Walk an agent from each of `starts` (agents, d) away from `points` (n, d).

    This is the empty-space search algorithm (ESA) of Zhang et al., "Into the Void", section IV-B.
    An agent stops before it would leave `box` (the unit cube by default), and does not move along
    an axis on which the box has no width. `feasible` maps (m, d) positions to m booleans; an agent
    stops at its last sample before the first that fails.

    Returns the ends (agents, d), or with `paths` every sample (agents, samples, d).
    """
    size = points.shape[1]
    lower, upper = box or (np.zeros(size), np.ones(size))
    # These import numba, which a command that only reads a study should not wait for.
    from gapminer.compute.gaps.kernel import walk
    from gapminer.compute.gaps.tree import build_tree

    tree = build_tree(points)
    every = settings.every if paths or feasible else settings.steps
    samples = -(-settings.steps // every) + 1
    result = np.empty((len(starts), samples, size) if paths else starts.shape)
    chunk = max(8, _CHUNK_VALUES // (samples * size))
    # Each thread takes one block of agents, so blocks should be alike in how far they walk.
    order = np.random.default_rng(0).permutation(len(starts))
    for first in range(0, len(starts), chunk):
        agents = order[first : first + chunk]
        walked = np.empty((len(agents), samples, size))
        walked[:, 0] = starts[agents]
        with _ONE_AT_A_TIME:
            walk(
                tree,
                walked,
                lower,
                upper,
                min(settings.neighbours, len(tree.rows)),
                settings.steps,
                every,
                float(settings.step_size),
                float(settings.momentum),
                float(settings.threshold),
            )
        if feasible:
            walked = _stop_at_constraints(walked, feasible)
        result[agents] = walked if paths else walked[:, -1]
    return result


def _stop_at_constraints(paths: Array, feasible: Feasible) -> Array:
    """Agents do not affect each other, so cutting a path afterwards equals stopping there."""
    agents, samples, size = paths.shape
    allowed = np.asarray(feasible(paths.reshape(-1, size)), bool).reshape(agents, samples)
    last = np.maximum(np.cumprod(allowed, axis=1).sum(axis=1) - 1, 0)
    return paths[np.arange(agents)[:, None], np.minimum(np.arange(samples), last[:, None])]


def starts_between(points: Array, count: int, rng: np.random.Generator) -> Array:
    """Starts (count, d) on the lines between random pairs of `points` (n, d).

    In many dimensions nearly every uniform start ends at a wall; these reach the inner gaps.
    """
    first, second = points[rng.integers(len(points), size=(2, count))]
    return first + rng.uniform(0.25, 0.75, (count, 1)) * (second - first)
