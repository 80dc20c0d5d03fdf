"""Where rows are dense, along one axis and in a plane."""

import numpy as np

from gapminer.compute.arrays import Array


def density_grid(points: Array, low: Array, high: Array, cells: int) -> tuple[Array, Array, Array]:
    """A Gaussian kernel estimate for (n, 2), by Scott's rule: x, y and (cells, cells) up to 1."""
    counts, *edges = np.histogram2d(points[:, 0], points[:, 1], cells, np.column_stack([low, high]))
    x, y = ((edge[1:] + edge[:-1]) / 2 for edge in edges)
    scott = points.std(axis=0) * len(points) ** (-1 / 6) if len(points) else 0.0
    widths = np.maximum(scott, [edge[1] - edge[0] for edge in edges])
    across, up = (
        np.exp(-0.5 * ((at[:, None] - at) / width) ** 2)
        for at, width in zip((x, y), widths, strict=True)
    )
    smooth = up @ counts.T @ across
    return x, y, smooth / (smooth.max() or 1.0)


def along(positions: Array, bins: int, values: Array | None = None) -> Array:
    """For each bin of 0 to 1, the count of `positions`, or the mean of `values` (NaN if none)."""
    known = ~np.isnan(positions) & (True if values is None else np.isfinite(values))
    index = np.clip(positions[known] * bins, 0, bins - 1).astype(int)
    counts = np.bincount(index, minlength=bins)
    if values is None:
        return counts
    return np.bincount(index, values[known], bins) / np.where(counts > 0, counts, np.nan)
