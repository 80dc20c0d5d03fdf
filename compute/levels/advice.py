"""Which parameter matters, and which level to keep next."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from scipy import special

from gapminer.compute.arrays import Array
from gapminer.compute.goals import Goal
from gapminer.compute.levels.figures import FEW_ROWS, Figures

Aim = Literal["highest", "lowest", "nearest", "stable"]

FALSE_ALARMS = 0.1  # the chance, on pure noise, that any level is suggested
_BORROWED_ROWS = 2


def _moments(levels: Sequence[Figures]) -> tuple[Array, Array, Array]:
    """Counts, means and sums of squares, with zero for what is unknown."""
    table = np.array([(each.count, each.mean, each.std) for each in levels]).reshape(-1, 3)
    counts, means, deviations = np.where(np.isnan(table), 0, table).T
    return counts, means, np.maximum(counts - 1, 0) * deviations**2


@np.errstate(all="ignore")
def effect(levels: Sequence[Figures]) -> float:
    """One-way ANOVA's epsilon²: the share of the variance between the levels, less chance."""
    counts, means, squares = _moments(levels)
    rows, groups = counts.sum(), np.count_nonzero(counts)
    if groups < 2 or rows == groups:
        return 0.0
    between = counts @ (means - counts @ means / rows) ** 2
    chance = (groups - 1) * squares.sum() / (rows - groups)
    return float((between - chance) / (between + squares.sum())) if between > chance else 0.0


def typical_miss(goal: Goal, means: Array, deviations: Array, doubt: Array | float = 0.0) -> Array:
    """How far values lie from a target, as a root mean square; a mean may be off by `doubt`.

    For a window it is of the mean's distance and the spread, so it favours narrow levels inside.
    """
    return np.hypot(doubt - goal.utility(means), np.nan_to_num(deviations))


@np.errstate(all="ignore")
def improvement_bounds(
    levels: Sequence[Figures], whole: Figures, aim: Aim, rivals: int, goal: Goal | None = None
) -> Array:
    """For the levels that make up `whole`, the least that keeping each alone would gain: (levels,).

    That is a lower confidence bound, in the target's units, on how far the mean rises or falls
    (Student's t) or the standard deviation shrinks (chi-squared). A Bonferroni correction allows
    for `rivals` levels having had the same chance. It is zero for a level with few rows. The aim
    "nearest" needs a `goal`, and gains what `typical_miss` shrinks by.
    """
    counts, means, squares = _moments(levels)
    risk = FALSE_ALARMS / max(rivals, 1)
    freedom = whole.count - np.count_nonzero(counts)
    pooled = squares.sum() / np.float64(freedom)
    # A few equal values are no proof of stability, so each level borrows some typical rows.
    steps = counts - 1 + _BORROWED_ROWS
    most = np.sqrt((squares + _BORROWED_ROWS * pooled) / special.chdtri(steps, 1 - risk))
    if aim == "stable":
        gains = whole.std - most
    elif aim == "nearest" and goal:
        doubt = special.stdtrit(freedom, 1 - risk) * np.sqrt(pooled / counts)
        now = typical_miss(goal, np.array(whole.mean), np.array(whole.std))
        gains = now - typical_miss(goal, means, most, doubt)
    else:
        variance = np.maximum(squares / (counts - 1), pooled)
        error = np.sqrt(variance * (1 / counts - 1 / np.float64(whole.count)))
        lead = (means - whole.mean) * (1 if aim == "highest" else -1)
        gains = lead - special.stdtrit(freedom, 1 - risk) * error
    return np.where((counts >= FEW_ROWS) & (counts < whole.count) & (gains > 0), gains, 0.0)
