"""Array types and row-wise helpers that several methods share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def row_keys(rows: Array) -> Array:
    """One sortable value for each row of an (n, d) array, equal where the rows are equal."""
    # Adding zero turns -0.0 into 0.0, and NaN has many bit patterns.
    plain = np.ascontiguousarray(np.where(np.isnan(rows), np.inf, rows + 0.0))
    return plain.view(np.dtype((np.void, plain.itemsize * plain.shape[1]))).ravel()


def first_occurrences(rows: Array) -> Array:
    """The positions of the distinct rows, in their order."""
    return np.sort(np.unique(row_keys(rows), return_index=True)[1])


def sample_positions(count: int, most: int, keep: Array | None = None) -> Array:
    """Sorted positions of a repeatable sample of `most` out of `count`, and those in `keep`."""
    if count <= most:
        return np.arange(count)
    chosen = np.random.default_rng(0).choice(count, most, replace=False)
    return np.sort(chosen) if keep is None else np.union1d(chosen, keep)
