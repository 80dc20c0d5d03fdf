"""Tell a planning sheet from a log with failures. Both have rows without a result."""

import math

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.studies.state.cells import type_of
from gapminer.studies.state.failures import lacking
from gapminer.studies.state.settings import Settings

_LEAST_ROWS = 2
_LEAST_SHARE = 0.2  # of a grid; a few holes in one are more likely failures


def looks_planned(settings: Settings, table: pd.DataFrame, excluded: Array) -> bool:
    """Whether the rows of one file that have no result have yet to be run.

    They have if they all come last, or if they are scattered all over a full grid. Failures fall
    anywhere in a file, and mostly in one part of the space.
    """
    outcomes = settings.names("outcome")
    blank = lacking(table, [name for name in settings.objectives if name in outcomes] or outcomes)
    waiting = blank & ~excluded
    if waiting.sum() < _LEAST_ROWS:
        return False
    if blank[int(waiting.argmax()) :].all():
        return True
    factors = table[[name for name in settings.names("parameter") if name not in settings.follows]]
    return (
        waiting.mean() >= _LEAST_SHARE
        and _is_full_grid(factors)
        and not _is_one_region(factors, blank)
    )


def _is_full_grid(factors: pd.DataFrame) -> bool:
    sizes = [cells.nunique(dropna=False) for _, cells in factors.items()]
    size = math.prod(sizes)
    crossed = sum(each > 1 for each in sizes) > 1
    return crossed and size <= len(factors) and size == (~factors.duplicated()).sum()


def _is_one_region(factors: pd.DataFrame, blank: Array) -> bool:
    """Whether the smallest box around the blank rows holds hardly any result."""
    inside = np.ones(len(factors), bool)
    for _, cells in factors.items():
        own = cells[blank]
        within = cells.between(own.min(), own.max()) if type_of(cells) == "number" else False
        inside &= (cells.isin(own.unique()) | within).to_numpy(bool)
    return bool(inside[~blank].mean() < 0.5)
