"""Distances between many points at once."""

import numpy as np

from gapminer.compute.arrays import Array


def squared_distances(points: Array, others: Array) -> Array:
    """(n, m), by a matrix product. It works from the middle of `others`, to keep its precision."""
    centre = others.mean(axis=0)
    points, others = points - centre, others - centre
    squares = points @ (-2 * others.T)
    squares += np.einsum("ij,ij->i", points, points)[:, None]
    squares += np.einsum("ij,ij->i", others, others)
    return np.asarray(np.maximum(squares, 0, out=squares))


def distances_among(points: Array) -> Array:
    distances = squared_distances(points, points)
    np.fill_diagonal(distances, 0)
    return np.asarray(np.sqrt(distances, out=distances))
