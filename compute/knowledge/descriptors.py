"""Numbers that describe a category's levels, as the places of those levels in a model's inputs.

A level's identity keeps a share in its place, so that two levels with equal descriptors can still
differ. Two levels lie as far apart, on average, as they do without descriptors.
"""

from collections.abc import Collection, Mapping

import numpy as np
from scipy.linalg import block_diag

from gapminer.compute.arrays import Array
from gapminer.compute.knowledge.lifted import Lift
from gapminer.compute.knowledge.relevance import learned_shares
from gapminer.compute.space.space import Space

MOST_FEATURES = 8
_MOST_IDENTITIES = 40  # columns; more levels share this many
_FARTHEST = 3.0  # standard deviations


def features_of(table: Array) -> Array:
    """Standardised features (levels, m) for descriptors (levels, k), in which NaN is a blank.

    A blank counts as the column's mean. Many columns give way to their principal components.
    """
    columns = [_standardised(column) for column in table.T if _varies(column)]
    features = np.column_stack(columns) if columns else np.zeros((len(table), 0))
    if len(columns) > MOST_FEATURES:
        left, sizes, _ = np.linalg.svd(features, full_matrices=False)
        features = (left * sizes)[:, sizes > 1e-9 * sizes[0]][:, :MOST_FEATURES]
        features /= np.sqrt((features**2).mean())
    return features


def _varies(column: Array) -> bool:
    return len(np.unique(column[~np.isnan(column)])) > 1


def _standardised(column: Array) -> Array:
    """On a log scale if it spans decades. No lone level squeezes all the others together."""
    if np.nanmin(column) > 0 and np.nanmax(column) / 100 > np.nanmin(column):
        column = np.log(column)
    column = column / np.nanmax(np.abs(column))
    for _ in range(2):
        column = np.clip((column - np.nanmean(column)) / np.nanstd(column), -_FARTHEST, _FARTHEST)
    return np.nan_to_num(column)


def _identities(count: int) -> Array:
    """One-hot columns, or for many levels random directions that lie about as far apart."""
    if count <= _MOST_IDENTITIES:
        return np.eye(count)
    directions = np.random.default_rng(0).standard_normal((count, _MOST_IDENTITIES))
    return directions / np.linalg.norm(directions, axis=1, keepdims=True)


def lift_of(
    space: Space,
    descriptors: Mapping[str, Array],
    codes: Array,
    values: Array,
    names: Collection[str] | None = None,
) -> Lift:
    """The parameters in `names`, by default all, with described ones placed by their features.

    `descriptors` has a table (levels, k) for each such category, in the order of its levels. The
    results, `values` (n,) at `codes` (n, parameters), say how much each feature counts.
    """
    names = space.names if names is None else names
    features = {name: features_of(table) for name, table in descriptors.items() if name in names}
    features = {name: each for name, each in features.items() if each.size}
    shares = learned_shares(space, features, codes, values) if features else {}
    kept, blocks = [], []
    for axis, first in zip(space.axes, space.offsets, strict=False):
        block = np.zeros((axis.width, 0))
        if axis.name in features:
            identity, *weights = np.sqrt(shares[axis.name])
            block = np.hstack([identity * _identities(axis.width), weights * features[axis.name]])
        elif axis.name in names:
            kept.append(first + np.arange(axis.width))
        blocks.append(block)
    widths = [*map(len, kept), *(block.shape[1] for block in blocks if block.size)]
    columns = np.concatenate([np.zeros(0, int), *kept])
    return Lift(columns, block_diag(*blocks), np.cumsum([0, *widths])[:-1])
