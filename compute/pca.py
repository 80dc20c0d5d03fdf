"""Principal components, for the overview."""

from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array


@dataclass(frozen=True)
class Components:
    centre: Array  # (d,)
    loadings: Array  # (d, 2): how far a point moves for a unit step along each column
    shares: Array  # of the variance, for every component in order

    def project(self, points: Array) -> Array:
        return (points - self.centre) @ self.loadings


def principal_components(points: Array) -> Components:
    """The first two components of (n, d). It gives a usable plane for any n and d."""
    size = points.shape[1]
    centre = points.mean(axis=0) if len(points) else np.full(size, 0.5)
    centred = points - centre
    variances, vectors = np.linalg.eigh(centred.T @ centred)
    variances, vectors = np.maximum(variances[::-1], 0), vectors[:, ::-1]
    loadings = np.zeros((size, 2))
    loadings[:, :size] = vectors[:, :2]
    # A component's sign is arbitrary; fixing it keeps the picture from flipping as rows arrive.
    loadings *= np.where(loadings[np.abs(loadings).argmax(axis=0), [0, 1]] < 0, -1, 1)
    return Components(centre, loadings, variances / (variances.sum() or 1.0))
