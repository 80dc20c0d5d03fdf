"""The real projections. Each can start from an earlier picture, so that a series of them is steady.

Their libraries are slow to import, and only a worker needs them.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra, minimum_spanning_tree

from gapminer.compute.arrays import Array
from gapminer.compute.distances import distances_among
from gapminer.compute.lazy import cached_property
from gapminer.compute.mds import classical
from gapminer.compute.pca import principal_components


@dataclass(frozen=True)
class Sample:
    """Rows to project, and what the runs at different values share."""

    points: Array  # (n, d)
    seed: int

    @cached_property
    def distances(self) -> Array:
        """On a scale of about 1, and never zero between two rows, which SciPy reads as no edge."""
        distances = distances_among(self.points.astype(float))
        distances = np.maximum(distances / (distances.mean() or 1.0), 1e-6)
        np.fill_diagonal(distances, 0)
        return distances

    @cached_property
    def order(self) -> Array:
        """Each row, then its neighbours from the nearest."""
        return np.argsort(self.distances, axis=1).astype(np.int32)

    def neighbours(self, count: int) -> tuple[Array, Array]:
        nearest = self.order[:, :count].copy()
        return nearest, np.take_along_axis(self.distances, nearest, axis=1)

    @cached_property
    def flat(self) -> Array:
        """The principal plane, with a little noise to part repeated rows."""
        plane = principal_components(self.points).project(self.points)
        noise = np.random.default_rng(self.seed).normal(0, 1e-4, plane.shape)
        return plane / (plane.std() or 1.0) + noise

    @cached_property
    def tree(self) -> tuple[Array, Array]:
        return minimum_spanning_tree(self.distances).nonzero()


def _umap(sample: Sample, value: float, start: Array | None) -> Array:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It warns of every option that is given here on purpose.
        from umap import UMAP

        nearest, distances = sample.neighbours(round(value))
        model = UMAP(
            n_neighbors=round(value),
            precomputed_knn=(nearest, distances.astype(np.float32)),
            force_approximation_algorithm=True,
            init=sample.flat if start is None else start,
            n_epochs=500 if start is None else 200,
            learning_rate=1.0 if start is None else 0.5,
            random_state=sample.seed,
        )
        return np.asarray(model.fit_transform(sample.points), float)


def _tsne(sample: Sample, value: float, start: Array | None) -> Array:
    from sklearn.manifold import TSNE

    model = TSNE(
        perplexity=value,
        metric="precomputed",
        init=1e-4 * sample.flat if start is None else start,
        # Exaggeration would undo the picture that it starts from.
        early_exaggeration=12 if start is None else 1,
        learning_rate=max(50, len(sample.points) / 12),
        max_iter=750 if start is None else 300,
        random_state=sample.seed,
    )
    return np.asarray(model.fit_transform(sample.distances.copy()), float)


def _isomap(sample: Sample, value: float, start: Array | None) -> Array:
    """With few neighbours the graph falls apart, and the shortest links that join it are added."""
    count = len(sample.points)
    ends = sample.order[:, 1 : round(value) + 1]
    rows, ends = np.repeat(np.arange(count, dtype=np.int32), ends.shape[1]), ends.ravel()

    def graph() -> csr_array:
        return csr_array((sample.distances[rows, ends], (rows, ends)), shape=(count, count))

    parts, part_of = connected_components(graph(), directed=False)
    if parts > 1:
        bridges = part_of[sample.tree[0]] != part_of[sample.tree[1]]
        rows, ends = (
            np.append(a, b[bridges]) for a, b in zip((rows, ends), sample.tree, strict=True)
        )
    return classical(dijkstra(graph(), directed=False), 2)


@dataclass(frozen=True)
class Method:
    title: str
    setting: str  # what its slider sets
    run: Callable[[Sample, float, Array | None], Array]  # (n, 2), from a value and a start


METHODS = {
    "umap": Method("UMAP", "neighbours", _umap),
    "tsne": Method("t-SNE", "perplexity", _tsne),
    "isomap": Method("Isomap", "neighbours", _isomap),
}
