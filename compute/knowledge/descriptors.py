"""Numbers that describe a category's levels, as features beside each level's identity.

The identity stays, so that descriptors which say nothing cost little: the model then gives them a
long lengthscale, and tells the levels apart as it would without them.
"""

from collections.abc import Collection, Mapping

import numpy as np
from scipy.linalg import block_diag

from gapminer.compute.arrays import Array
from gapminer.compute.knowledge.lifted import Lift
from gapminer.compute.space.lists import LEVEL_HEIGHT
from gapminer.compute.space.space import Space

MOST_FEATURES = 8
_MOST_IDENTITIES = 40  # columns; more levels share this many
_DEVIATION = 0.3  # that of a parameter which is spread evenly over its range
_FARTHEST = 3.0  # standard deviations


def features_of(table: Array) -> Array:
    """Centred features (levels, m) for descriptors (levels, k), in which NaN is a blank.

    A blank counts as the column's mean. Many columns give way to their principal components.
    """
    columns = [_standardised(column) for column in table.T if _varies(column)]
    features = np.column_stack(columns) if columns else np.zeros((len(table), 0))
    if len(columns) > MOST_FEATURES:
        left, sizes, _ = np.linalg.svd(features, full_matrices=False)
        features = (left * sizes)[:, sizes > 1e-9 * sizes[0]][:, :MOST_FEATURES]
        features /= np.sqrt((features**2).mean())
    return _DEVIATION * features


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
    """Random directions, about as far from each other as one-hot columns are."""
    directions = np.random.default_rng(0).standard_normal((count, _MOST_IDENTITIES))
    return directions / np.linalg.norm(directions, axis=1, keepdims=True)


def lift_of(
    space: Space, descriptors: Mapping[str, Array], names: Collection[str] | None = None
) -> Lift:
    """The parameters in `names`, by default all, with the features of those that are described.

    `descriptors` has a table (levels, k) for each such category, in the order of its levels.
    """
    kept: list[Array] = []
    blocks, widths = [], []
    for axis, first in zip(space.axes, space.offsets, strict=False):
        block = np.zeros((axis.width, 0))
        if names is None or axis.name in names:
            if axis.name in descriptors:
                block = features_of(descriptors[axis.name]) / LEVEL_HEIGHT
                widths += _groups(block)
                block = block / np.sqrt(max(1, block.shape[1])) if BLOCK else block
            if block.size and axis.width > _MOST_IDENTITIES:
                block = np.hstack([block, _identities(axis.width)])
                widths.append(_MOST_IDENTITIES)
            else:
                kept.append(first + np.arange(axis.width))
        blocks.append(block)
    starts = np.cumsum([0, *map(len, kept), *widths])[:-1]
    return Lift(np.concatenate([np.zeros(0, int), *kept]), block_diag(*blocks), starts)


BLOCK = False


def _groups(block: Array) -> list[int]:
    return [block.shape[1]] * bool(block.size) if BLOCK else [1] * block.shape[1]
