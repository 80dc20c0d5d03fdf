"""The rows around a configuration, laid out in the plane."""

import numpy as np

from gapminer.compute.arrays import Array


def cos_mds(centre: Array, neighbours: Array, towards: Array | None = None) -> Array:
    """Place `neighbours` (k, d) around `centre` (d,), which lands on the origin: (k, 2).

    This is Algorithm 2 of Zhang et al., "Into the Void". Distances from the centre are exact, and
    angles at the centre are kept as well as a plane allows. The picture's turn is arbitrary, so
    it is matched to the projection `towards` (d, 2) if one is given.
    """
    offsets = neighbours - centre
    distances = np.linalg.norm(offsets, axis=1, keepdims=True)
    directions = offsets / np.where(distances > 0, distances, 1)
    flat = np.zeros((len(neighbours), 2))
    if len(neighbours):
        # The singular vectors of the directions are the eigenvectors of their cosine matrix.
        vectors, sizes, _ = np.linalg.svd(directions, full_matrices=False)
        flat[:, : len(sizes)] = (vectors * sizes)[:, :2]
    lengths = np.linalg.norm(flat, axis=1, keepdims=True)
    # A neighbour at right angles to the plane has no direction in it, but still a distance.
    angles = 2.4 * np.arange(len(flat))
    anywhere = np.column_stack([np.cos(angles), np.sin(angles)])
    flat = np.where(lengths > 1e-9, flat / np.maximum(lengths, 1e-9), anywhere) * distances
    if towards is None:
        return flat
    left, _, right = np.linalg.svd(flat.T @ (offsets @ towards))
    return flat @ left @ right


def closest(distances: Array, count: int) -> Array:
    """The positions of the `count` smallest finite distances, nearest first."""
    chosen = np.arange(len(distances))
    if count < len(distances):
        chosen = np.argpartition(distances, count)[:count]
    chosen = chosen[np.isfinite(distances[chosen])]
    return chosen[np.lexsort((chosen, distances[chosen]))]
