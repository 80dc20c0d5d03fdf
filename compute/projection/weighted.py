"""PCA with a weight for each column: the iPCA of Appleby et al., "HyperNP", section 6.1.

It is quick enough to need no network.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh

from gapminer.compute.arrays import Array
from gapminer.compute.pca import EXACT_COLUMNS, principal_components


def _leading(covariance: Array) -> Array:
    size, axes = len(covariance), np.zeros((len(covariance), 2))
    axes[:, :size] = eigh(covariance, subset_by_index=[max(0, size - 2), size - 1])[1][:, ::-1]
    return axes * np.where(axes[np.abs(axes).argmax(axis=0), [0, 1]] < 0, -1, 1)


@dataclass(frozen=True)
class WeightedPCA:
    centre: Array
    covariance: Array
    plain: Array  # (columns, 2): the components when all weights are 1
    rows: Array | None = None  # centred; they stand in for a covariance that would be too large

    @classmethod
    def of(cls, points: Array) -> "WeightedPCA":
        centre = points.mean(axis=0, dtype=float)
        if len(centre) > EXACT_COLUMNS:
            rows = np.subtract(points, centre, dtype=np.float32)
            return cls(centre, np.empty((0, 0)), principal_components(rows).loadings, rows)
        covariance = (points - centre).T @ (points - centre) / len(points)
        return cls(centre, covariance, _leading(covariance))

    def project(self, points: Array, weights: Array) -> Array:
        """(n, 2) for (n, d) and `weights` (d,), turned onto the plain picture so as not to flip.

        assets/projection/placing.mjs does the same.
        """
        if (weights == 1).all():
            return np.asarray((points - self.centre) @ self.plain)
        if self.rows is None:
            loadings = weights[:, None] * _leading(self.covariance * np.outer(weights, weights))
            overlap = loadings.T @ self.covariance @ self.plain
        else:
            loadings = weights[:, None] * principal_components(self.rows * weights).loadings
            overlap = (self.rows @ loadings).T @ (self.rows @ self.plain)
        left, _, right = np.linalg.svd(overlap)
        return np.asarray((points - self.centre) @ (loadings @ left @ right))
