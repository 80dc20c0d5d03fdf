"""Which one of several good rows to put forward. Rows go by their position."""

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.studies.state.measured import Measured


def balanced(gains: Array, weights: Array | float = 1.0) -> int:
    """Of a front (n, m), the member whose worst shortfall is least.

    Each is a share of the front's span in that objective, times the objective's weight.
    """
    spans = np.ptp(gains, axis=0)
    regrets = weights * (gains.max(axis=0) - gains) / np.where(spans > 0, spans, 1)
    return int(np.lexsort([regrets.sum(axis=1), regrets.max(axis=1)])[0])


def recommended(measured: Measured, front: Array | None = None) -> int:
    """Of the study's front or another. Where only windows count, the row deepest inside them."""
    front, scale = measured.front if front is None else front, measured.scale
    weights, windows = np.array(measured.settings.goal_weights), scale.windows
    if not windows or (len(windows) < len(weights) and measured.on_spec[front].any()):
        return int(front[balanced(measured.normalized[front], weights)])
    depths = []
    for index, window in windows.items():
        values = measured.values[front, index]
        low = -np.inf if window.low is None else window.low
        depth = np.minimum(values - low, (np.inf if window.high is None else window.high) - values)
        if measured.on_spec[front].any():
            depths.append(depth / (depth.max() or 1))
        else:
            depths.append(np.minimum(depth, 0) * weights[index] / scale.unit[index])
    return int(front[np.min(depths, axis=0).argmax()])


def best_at(measured: Measured, objective: int, among: Array) -> int | None:
    """Of the marked rows that meet the rules and windows, even one that lacks another objective.

    Of equals, it is the best at the others.
    """
    utility = measured.scale.goals[objective].utility(measured.values[:, objective])
    rows = np.flatnonzero(among & measured.on_spec & np.isfinite(utility))
    if not len(rows):
        return None
    rows = rows[utility[rows] == utility[rows].max()]
    return int(rows[np.nan_to_num(measured.normalized[rows].sum(axis=1), nan=-np.inf).argmax()])
