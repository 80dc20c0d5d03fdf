"""Which columns set some rows apart."""

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.studies.explore.encoding import Encoding


def contrast(encoding: Encoding, some: Array, every: Array) -> pd.Series:
    """By column, the difference of the means in deviations of `every`, the largest first.

    For a category it is that of the level which gains most.
    """
    spread = np.maximum(every.std(axis=0), some.std(axis=0))
    shifts = (some.mean(axis=0) - every.mean(axis=0)) / np.where(spread > 1e-6, spread, np.inf)
    if encoding.space:
        shifts = np.maximum.reduceat(shifts, encoding.space.offsets[:-1])
    return pd.Series(shifts, encoding.names, float).sort_values(key=abs, ascending=False)
