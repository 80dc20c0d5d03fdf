"""The kind of axis that a parameter's values suggest."""

import numpy as np
import pandas as pd

from gapminer.compute.space.axis import Kind
from gapminer.studies.state.cells import finite_numbers, type_of


def infer_kind(values: pd.Series) -> Kind:
    if type_of(values) != "number":
        return "categorical"
    numbers = finite_numbers(values)
    known = numbers[~np.isnan(numbers)]
    distinct = np.sort(pd.unique(known))
    count = len(distinct)
    if not count:
        return "continuous"
    # A few round floats, such as 0.0 and 1.0, are no proof that only whole numbers are allowed.
    # Blanks, though, make floats of any whole numbers.
    blanks = len(known) < len(numbers) and np.abs(distinct).max() > 1
    whole = (distinct % 1 == 0).all() and (values.dtype.kind in "iu" or len(known) >= 8 or blanks)
    if whole and count > 2 and np.diff(distinct).min() == 1 and count > 0.6 * np.ptp(distinct):
        return "integer"
    doubles = count >= 4 and distinct[0] > 0 and (np.log2(distinct) % 1 == 0).all()
    repeats = len(known) / count
    if doubles or (count <= 12 and repeats > 2) or (count <= 30 and repeats >= 20):
        return "set"
    if spans_magnitudes(known):
        return "log-integer" if whole else "log"
    return "integer" if whole else "continuous"


def spans_magnitudes(known: np.ndarray) -> bool:
    """Whether a log axis would spread the values much better than a linear one."""
    if len(known) < 4 or not 0 < 30 * known.min() <= known.max():
        return False
    low, middle, high = known.min(), np.median(known), known.max()
    linear = (middle - low) / (high - low)
    logarithmic = np.log(middle / low) / np.log(high / low)
    return bool(linear < 0.2 and abs(logarithmic - 0.5) < abs(linear - 0.5))
