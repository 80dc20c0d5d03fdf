"""A k-d tree that compiled code can query, which SciPy's and scikit-learn's do not allow."""

from typing import NamedTuple

import numba
import numpy as np

from gapminer.compute.arrays import Array, first_occurrences

LEAF_ROWS = 24


class Tree(NamedTuple):
    """A complete binary tree: node i has the children 2i + 1 and 2i + 2."""

    rows: Array  # (n, d), distinct, in leaf order
    edges: Array  # (leaves + 1,): leaf j holds rows[edges[j]:edges[j + 1]]
    lower: Array  # (nodes, d): each node's bounding box
    upper: Array


def build_tree(points: Array) -> Tree:
    """Index the distinct rows of `points` (n, d), so that a repeated row counts once."""
    rows = np.ascontiguousarray(points[first_occurrences(points)], dtype=np.float64)
    depth = max(0, int(np.ceil(np.log2(len(rows) / LEAF_ROWS))))
    leaves = 2**depth
    edges = np.arange(leaves + 1) * len(rows) // leaves
    lower, upper = np.empty((2, 2 * leaves - 1, rows.shape[1]))
    for level in range(depth + 1):
        nodes = slice(2**level - 1, 2 ** (level + 1) - 1)
        width = leaves >> level
        lower[nodes] = np.minimum.reduceat(rows, edges[:-1:width])
        upper[nodes] = np.maximum.reduceat(rows, edges[:-1:width])
        if level == depth:
            break
        for node, axis in enumerate((upper[nodes] - lower[nodes]).argmax(axis=1)):
            start, middle, end = edges[node * width : (node + 1) * width + 1 : width // 2]
            part = rows[start:end]
            part[:] = part[np.argpartition(part[:, axis], middle - start)]
    return Tree(rows, edges, lower, upper)


@numba.njit(cache=True, fastmath={"reassoc", "contract"}, inline="always")
def squared_distance(rows: Array, row: int, point: Array) -> float:
    total = 0.0
    for axis in range(point.size):
        total += (rows[row, axis] - point[axis]) ** 2
    return total


@numba.njit(cache=True, inline="always")
def insert_sorted(squares: Array, found: Array, slot: int, square: float, row: int) -> None:
    """Overwrite `slot`, then move the entry down to its place among the sorted ones before it."""
    while slot > 0 and squares[slot - 1] > square:
        squares[slot], found[slot] = squares[slot - 1], found[slot - 1]
        slot -= 1
    squares[slot], found[slot] = square, row


@numba.njit(cache=True, fastmath={"reassoc", "contract"}, inline="always")
def _squared_distance_to_box(lower: Array, upper: Array, node: int, point: Array) -> float:
    total = 0.0
    for axis in range(point.size):
        total += max(lower[node, axis] - point[axis], point[axis] - upper[node, axis], 0.0) ** 2
    return total


@numba.njit(cache=True, fastmath={"reassoc", "contract"})
def query(tree: Tree, point: Array, within: float, found: Array, squares: Array) -> None:
    """Fill `found` with the nearest rows and `squares` with their squared distances, in order.

    `within` is a squared distance that the caller knows to hold enough rows, or infinity.
    """
    rows, edges, lower, upper = tree
    first_leaf = edges.size - 2
    last = found.size - 1
    filled = 0
    nodes, reaches = np.empty(64, np.int64), np.empty(64)
    nodes[0], reaches[0], waiting = 0, 0.0, 1
    while waiting:
        waiting -= 1
        node = nodes[waiting]
        if reaches[waiting] >= within:
            continue
        if node >= first_leaf:
            for row in range(edges[node - first_leaf], edges[node - first_leaf + 1]):
                square = squared_distance(rows, row, point)
                if square < within:
                    insert_sorted(squares, found, min(filled, last), square, row)
                    filled += 1
                    if filled > last:
                        within = squares[last]
            continue
        near, far = 2 * node + 1, 2 * node + 2
        to_near = _squared_distance_to_box(lower, upper, near, point)
        to_far = _squared_distance_to_box(lower, upper, far, point)
        if to_far < to_near:
            near, far, to_near, to_far = far, near, to_far, to_near
        nodes[waiting], reaches[waiting] = far, to_far
        nodes[waiting + 1], reaches[waiting + 1] = near, to_near
        waiting += 2
