"""Columns that the level of another column fixes."""

import math

import numpy as np

from gapminer.compute.arrays import Array

_CHANCE = 1e-3
_FEW_LEVELS = 6


def constant_within(leader: Array, codes: Array) -> Array:
    """For each column of (n, d) codes, whether it has one value at each of (n,) levels."""
    known = ~np.isnan(leader)
    levels, places = np.unique(leader[known], return_inverse=True)
    result = np.zeros(codes.shape[1], bool)
    for index, column in enumerate(codes[known].T):
        present, values = ~np.isnan(column), np.full(len(levels), np.nan)
        values[places[present]] = column[present]
        result[index] = (values[places[present]] == column[present]).all() and (
            np.isfinite(values).mean() > 0.8
        )
    return result


def followers_of(codes: Array, leader: int, others: list[int], numeric: Array) -> list[int]:
    """Those of `others` that `leader` fixes, in (n, d) codes of distinct configurations.

    `numeric` (d,) marks the columns whose codes are quantities.
    """
    codes = codes[~np.isnan(codes[:, leader])]
    _, first, places, sizes = np.unique(
        codes[:, leader], return_index=True, return_inverse=True, return_counts=True
    )
    # A level that occurs once fixes everything, and shows nothing.
    if len(first) < 2 or np.mean(sizes > 1) < 0.5 or np.count_nonzero(sizes > 1) < 2:
        return []
    differs = np.abs(codes[:, others] - codes[first[places]][:, others]) > 0
    others = [index for index, no in zip(others, differs.any(axis=0), strict=True) if not no]
    fixed = constant_within(codes[:, leader], codes[:, others])
    luck = {i: _log_luck(places, codes[:, i]) for i, yes in zip(others, fixed, strict=True) if yes}
    by_level = {}
    for index in (index for index in luck if luck[index] < math.log(0.05)):
        by_level[index] = np.full(len(first), np.nan)
        np.fmax.at(by_level[index], places, codes[:, index])
    together = sum(sorted(luck[index] for index in by_level)[:2])
    if together > math.log(_CHANCE / codes.shape[1]):
        return []
    quantities = [values[~np.isnan(values)] for i, values in by_level.items() if numeric[i]]
    if numeric[leader] and not _are_ids(codes[np.sort(first), leader]):
        complete = [values for values in quantities if len(values) == len(first)]
        believed = _describe_numbers(codes[first, leader], complete)
    else:
        believed = _describe_names(len(first), quantities) or any(
            _is_a_family(values, codes[:, index]) for index, values in by_level.items()
        )
    return list(by_level) if believed else []


def _log_luck(places: Array, values: Array) -> float:
    """Of values that are drawn regardless of the levels, and yet agree within each."""
    known = ~np.isnan(values)
    shares = np.unique(values[known], return_counts=True)[1] / known.sum()
    sizes, times = np.unique(np.bincount(places[known]), return_counts=True)
    return float(
        np.logaddexp.reduce(np.outer(sizes, np.log(shares)), axis=1) @ (times * (sizes > 0))
    )


def _look_chosen(values: Array) -> bool:
    """People choose 0.2, 25 and 64, or even steps. Nature gives 31.5 and 44.2."""
    distinct = np.unique(values)
    steps = np.diff(distinct)
    if len(steps) > 1 and np.allclose(steps, steps[0]):
        return True
    digits = (
        f"{abs(value):e}".partition("e")[0].replace(".", "").rstrip("0") for value in distinct
    )
    return all(
        len(own) < 2 or (len(own) == 2 and (own[1] == "5" or value % 10 == 0)) or _is_power(value)
        for own, value in zip(digits, distinct, strict=True)
    )


def _is_power(value: float) -> bool:
    return math.log2(abs(value)).is_integer()


def _are_ids(levels: Array) -> bool:
    """Whether the levels, in the order in which they first occur, just count up."""
    return bool(levels[0] in (0, 1) and (np.diff(levels) == 1).all() and len(levels) > 4)


def _describe_names(count: int, quantities: list[Array]) -> bool:
    """Three catalysts, each at a round temperature of its own, may just have been run so."""
    telling = [values for values in quantities if len(np.unique(values)) > max(count / 2, 1)]
    natural = sum(not _look_chosen(values) for values in telling)
    if count == 2:
        return natural > 1
    return bool(natural or len(telling) > (count < 4) + (count < 5))


def _is_a_family(by_level: Array, by_row: Array) -> bool:
    """Many levels share a few values. If those come in blocks of rows, they may be campaigns."""
    kinds = len(np.unique(by_level[~np.isnan(by_level)]))
    changes = np.count_nonzero(np.diff(by_row[~np.isnan(by_row)]))
    return len(by_level) >= _FEW_LEVELS and bool(kinds >= 5 or changes >= 2 * kinds)


def _describe_numbers(levels: Array, quantities: list[Array]) -> bool:
    """Random points that were each run at three temperatures fix each other, too, by accident.

    So it takes a curve through many levels, or chosen levels that have natural values.
    """
    for values in quantities:
        steps = np.diff(values)
        curve = ((steps > 0).all() or (steps < 0).all()) and len(levels) >= _FEW_LEVELS
        natural = len(levels) > 3 and len(np.unique(values)) > 3 and not _look_chosen(values)
        if curve or (natural and _look_chosen(levels)):
            return True
    return False
