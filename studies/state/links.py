"""The value that each level gives the parameters that follow it, looked up in the rows."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.space.links import Link
from gapminer.compute.space.space import Space
from gapminer.studies.state.axes import axis_codes


def by_leader(follows: Mapping[str, str]) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for name, leader in follows.items():
        groups.setdefault(leader, []).append(name)
    return groups


def describing(leader: str, rows: pd.DataFrame, left_out: pd.DataFrame) -> pd.DataFrame:
    """`rows`, and the excluded ones of levels that have no others."""
    unseen = left_out[~left_out[leader].isin(rows[leader].unique())]
    return pd.concat([rows, unseen], join="inner") if len(unseen) else rows


def link_of(space: Space, leader: str, followers: list[str], rows: pd.DataFrame) -> Link:
    first, *others = (space.positions[name] for name in (leader, *followers))
    places, levels = pd.factorize(axis_codes(space.axes[first], rows[leader]), sort=True)
    values = [
        _commonest(places, axis_codes(space.axes[index], rows[name]), len(levels))
        for index, name in zip(others, followers, strict=True)
    ]
    return Link(first, others, levels, np.column_stack(values))


def _commonest(places: Array, codes: Array, count: int) -> Array:
    """For each level; of values that are as common, the earliest."""
    known = (places >= 0) & ~np.isnan(codes)
    places, codes, result = places[known], codes[known], np.full(count, np.nan)
    result[places] = codes
    if (result[places] != codes).any():
        pairs = pd.DataFrame({"place": places, "code": codes})
        sizes = pairs.groupby(["place", "code"], sort=False).size()
        for place, code in sizes.groupby(level="place").idxmax():
            result[place] = code
    return result
