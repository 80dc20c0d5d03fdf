"""Algorithm 1 of Zhang et al., "Into the Void", compiled, with one agent to a thread at a time."""

import numba
import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.gaps.tree import Tree, insert_sorted, query, squared_distance

# An agent remembers this many times k rows, and asks the tree again only when the triangle
# inequality no longer proves that they hold its true k nearest.
REMEMBERED_PER_NEIGHBOUR = 4


@numba.njit(cache=True, fastmath={"reassoc", "contract"}, error_model="numpy", inline="always")
def _force(rows: Array, found: Array, squares: Array, k: int, point: Array, force: Array) -> None:
    """Sum the Lennard-Jones forces of the k nearest rows on `point` into `force`."""
    sigma = 0.0
    for i in range(k):
        sigma += np.sqrt(squares[i]) / k
    force[:] = 0.0
    for i in range(k):
        distance = np.sqrt(squares[i])
        if distance <= 1e-9 * sigma:  # On a row there is no direction to be pushed in.
            continue
        ratio = sigma / distance
        sixth = (ratio * ratio * ratio) ** 2
        push = 24.0 * ratio * sixth * (2.0 * sixth - 1.0) / (sigma * distance)
        # From the row to the agent. The paper prints the opposite, which pulls agents onto rows.
        for axis in range(point.size):
            force[axis] += push * (point[axis] - rows[found[i], axis])


@numba.njit(cache=True, fastmath={"reassoc", "contract"}, error_model="numpy")
def _walk_one(
    tree: Tree,
    path: Array,
    lower: Array,
    upper: Array,
    k: int,
    steps: int,
    every: int,
    step_size: float,
    momentum: float,
    threshold: float,
) -> None:
    """Walk from path[0], and fill the rest of `path`; after the agent stops, it repeats."""
    rows = tree.rows
    size = lower.size
    remembered = min(REMEMBERED_PER_NEIGHBOUR * k, len(rows))
    found, squares = np.empty(remembered, np.int64), np.empty(remembered)
    point, anchor = path[0].copy(), path[:1].copy()
    force, heading = np.empty(size), np.zeros(size)
    query(tree, point, np.inf, found, squares)
    radius = np.sqrt(squares[-1]) if remembered < len(rows) else np.inf
    weight = 0.0
    sample = 1
    for step in range(1, steps + 1):
        for i in range(remembered):
            insert_sorted(squares, found, i, squared_distance(rows, found[i], point), found[i])
        if np.sqrt(squares[k - 1]) + np.sqrt(squared_distance(anchor, 0, point)) > radius:
            query(tree, point, squares[-1] * (1 + 1e-9) + 1e-300, found, squares)
            anchor[0], radius = point, np.sqrt(squares[-1])

        _force(rows, found, squares, k, point, force)
        magnitude = 0.0
        for axis in range(size):
            if lower[axis] == upper[axis]:
                force[axis] = 0.0
            magnitude += force[axis] ** 2
        magnitude = np.sqrt(magnitude)
        if magnitude < threshold:
            break

        outside = False
        for axis in range(size):
            force[axis] = (force[axis] + heading[axis] * weight) / (weight + magnitude)
            moved = point[axis] + force[axis] * step_size
            outside |= lower[axis] < upper[axis] and not lower[axis] <= moved <= upper[axis]
        if outside:
            break
        length = 0.0
        for axis in range(size):
            point[axis] += force[axis] * step_size
            heading[axis] = momentum * heading[axis] + force[axis]
            length += heading[axis] ** 2
        if momentum > 0.0 and length > 0.0:
            weight = momentum * weight + magnitude
            length = np.sqrt(length)
            for axis in range(size):
                heading[axis] /= length
        if step % every == 0:
            path[sample] = point
            sample += 1
    for rest in range(sample, len(path)):
        path[rest] = point


@numba.njit(cache=True, parallel=True, nogil=True)
def walk(
    tree: Tree,
    paths: Array,
    lower: Array,
    upper: Array,
    k: int,
    steps: int,
    every: int,
    step_size: float,
    momentum: float,
    threshold: float,
) -> None:
    """Fill `paths` (agents, samples, d), whose first sample holds each agent's start."""
    for agent in numba.prange(len(paths)):
        _walk_one(tree, paths[agent], lower, upper, k, steps, every, step_size, momentum, threshold)
