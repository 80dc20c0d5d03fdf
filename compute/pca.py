"""Principal components, for the overview."""

from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array

EXACT_COLUMNS = 1000  # Exact takes the cube of this, and a category has a column for each level.
_LEADING, _ROUNDS = 30, 6


@dataclass(frozen=True)
class Components:
    centre: Array  # (d,)
    loadings: Array  # (d, 2): how far a point moves for a unit step along each column
    shares: Array  # of the variance, in order; past EXACT_COLUMNS, for the first components only

    def project(self, points: Array) -> Array:
        return (points - self.centre) @ self.loadings


def principal_components(points: Array) -> Components:
    """The first two components of (n, d). It gives a usable plane for any n and d."""
    size = points.shape[1]
    centre = points.mean(axis=0) if len(points) else np.full(size, 0.5)
    centred = points - centre
    exact = size <= EXACT_COLUMNS
    variances, vectors = np.linalg.eigh(centred.T @ centred) if exact else _leading(centred)
    variances, vectors = np.maximum(variances[::-1], 0), vectors[:, ::-1]
    loadings = np.zeros((size, 2))
    loadings[:, :size] = vectors[:, :2]
    # A component's sign is arbitrary; fixing it keeps the picture from flipping as rows arrive.
    loadings *= np.where(loadings[np.abs(loadings).argmax(axis=0), [0, 1]] < 0, -1, 1)
    total = variances.sum() if exact else np.einsum("ij,ij->", centred, centred, dtype=float)
    return Components(centre, loadings, variances / (total or 1.0))


def _leading(centred: Array) -> tuple[Array, Array]:
    """The largest eigenvalues of the scatter, as `eigh` orders them, by subspace iteration."""
    basis = np.random.default_rng(0).standard_normal((centred.shape[1], _LEADING))
    for _ in range(_ROUNDS):
        basis = np.linalg.qr(((centred @ basis.astype(centred.dtype)).T @ centred).T)[0]
    scores = centred @ basis
    variances, turn = np.linalg.eigh(scores.T @ scores)
    return variances, basis @ turn
