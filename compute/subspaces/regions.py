"""Countries and provinces: clusters of subspaces that give the rows the same neighbours.

They are found by DBSCAN, as in "Subspace-Map", section IV-A.
"""

import numpy as np
from scipy.cluster.hierarchy import fcluster, ward
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

from gapminer.compute.arrays import Array
from gapminer.compute.mds import classical, smacof

_DENSE_SHARE = 0.08  # of the cities, for DBSCAN's minPts
_MOST_CUTS = 6
_LEAST_CITIES = 3


def embedded(dissimilarity: Array) -> Array:
    """(cities, 3). DBSCAN on the dissimilarities themselves finds nothing: they are too even."""
    return smacof(dissimilarity, classical(dissimilarity, 3))


def _dbscan(distances: Array, least: int) -> Array:
    """A border point joins its nearest core, not the first to reach it, so order is no matter."""
    radii = np.sort(distances, axis=1)[:, least]
    reach = radii.mean()
    cores = np.flatnonzero((distances <= reach).sum(axis=1) >= least)
    labels = connected_components(distances[np.ix_(cores, cores)] <= reach, directed=False)[1]
    to_cores = distances[:, cores]
    return np.where(to_cores.min(axis=1) <= reach, labels[to_cores.argmin(axis=1)], -1)


def _silhouette(distances: Array, labels: Array) -> float:
    members = labels[:, None] == np.arange(labels.max() + 1)
    sums, sizes = distances @ members, members.sum(axis=0)
    own = sums[members] / np.maximum(sizes[labels] - 1, 1)
    other = np.where(members, np.inf, sums / sizes).min(axis=1)
    return float(np.mean((other - own) / np.maximum(np.maximum(own, other), 1e-12)))


def _cut(points: Array) -> Array:
    """Ward's clusters, as many as give the best silhouette."""
    distances, tree = cdist(points, points), ward(points)
    cuts = [fcluster(tree, count, "maxclust") - 1 for count in range(2, _MOST_CUTS + 1)]
    fair = [each for each in cuts if each.any() and np.bincount(each).min() >= _LEAST_CITIES]
    whole = np.zeros(len(points), int)
    return max(fair, key=lambda each: _silhouette(distances, each), default=whole)


def clusters(points: Array) -> Array:
    """A label for each of `points` (n, 3), the largest cluster first, and -1 for outliers.

    Where subspaces shade into each other, DBSCAN finds one lump, which is then cut up.
    """
    if len(points) < 2 * _LEAST_CITIES:
        return np.zeros(len(points), int)
    unit = (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-3)
    labels = _dbscan(cdist(unit, unit), max(_LEAST_CITIES, round(_DENSE_SHARE * len(points))))
    if labels.max() == 0:
        labels[labels == 0] = _cut(points[labels == 0])
    ranks = np.argsort(np.argsort(-np.bincount(labels[labels >= 0]), kind="stable"))
    return np.where(labels < 0, -1, ranks[labels])
