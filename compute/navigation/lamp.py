"""LAMP: Joia et al., "Local Affine Multidimensional Projection" (2011)."""

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.distances import squared_distances


def lamp(points: Array, landmarks: Array, places: Array) -> Array:
    """Place `points` (n, d), each by the rigid map that best fits the `landmarks` near it.

    `landmarks` is (m, d), and `places` (m, 2) is where they are in the picture.
    """
    points, landmarks = points.astype(float), landmarks.astype(float)
    squares = squared_distances(points, landmarks)
    weights = 1 / np.maximum(squares, 1e-12 * squares.max(initial=0) + 1e-300)
    weights /= weights.sum(axis=1, keepdims=True)
    middles, centres = weights @ landmarks, weights @ places
    offsets = weights[:, None, :] * (places.T - centres[:, :, None])
    spreads = (offsets.reshape(-1, len(landmarks)) @ landmarks).reshape(
        len(points), 2, landmarks.shape[1]
    )
    # The orthogonal factor of each (2, d) matrix, through its (2, 2) square.
    sizes, turns = np.linalg.eigh(spreads @ spreads.transpose(0, 2, 1))
    usable = sizes > 1e-10 * sizes[:, -1:]
    shrink = np.where(usable, np.where(usable, sizes, 1) ** -0.5, 0)
    pulls = np.einsum("nkd,nd->nk", spreads, points - middles)
    return centres + np.einsum("nij,nj,nkj,nk->ni", turns, shrink, turns, pulls, optimize=True)
