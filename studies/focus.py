"""The focus that all pages share: a filter on rows, and a choice of columns."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel, ConfigDict, ValidationError

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerError, unknown
from gapminer.compute.space.axis import INTEGER_KINDS, RANGE_KINDS, Axis
from gapminer.compute.space.space import Space
from gapminer.studies.cells import finite_numbers, type_of
from gapminer.studies.evaluators.base import Value
from gapminer.studies.measured import Measured


class Focus(BaseModel):
    """A row is in focus if it passes every filter.

    Attributes:
        ranges: by column, the lowest and highest value; None leaves an end open.
        levels: by column, the values to keep; None stands for a missing value.
        rows: the ids to keep.
        columns: the parameters that a search may vary.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    ranges: dict[str, tuple[float | None, float | None]] = {}
    levels: dict[str, tuple[Value, ...]] = {}
    rows: tuple[int, ...] | None = None
    columns: tuple[str, ...] | None = None

    @classmethod
    def of(cls, given: "Focus | Mapping[str, Any] | None") -> "Focus":
        try:
            return cls.model_validate({} if given is None else given)
        except ValidationError as error:
            first = error.errors()[0]
            where = ".".join(str(part) for part in ("focus", *first["loc"][:2]))
            raise GapMinerError(
                f"{where} is wrong ({first['msg']}); a focus has ranges, levels, rows and columns."
            ) from None

    def within(self, table: pd.DataFrame) -> "Focus":
        """Without the filters that `table` has no column for, as in a link that has aged."""
        ranges = {
            name: ends
            for name, ends in self.ranges.items()
            if name in table and type_of(table[name]) == "number"
        }
        levels = {name: kept for name, kept in self.levels.items() if name in table}
        columns = tuple(name for name in self.columns or () if name in table) or None
        return Focus(ranges=ranges, levels=levels, rows=self.rows, columns=columns)

    def mask(self, table: pd.DataFrame) -> Array:
        for name in [*self.ranges, *self.levels, *(self.columns or ())]:
            if name not in table:
                raise unknown("column", name, table.columns)
        kept = np.ones(len(table), bool) if self.rows is None else table.index.isin(self.rows)
        for name, (low, high) in self.ranges.items():
            if type_of(table[name]) != "number":
                raise GapMinerError(f"{name!r} does not hold numbers; filter it by levels.")
            values = finite_numbers(table[name])
            kept &= values >= (-np.inf if low is None else low)
            kept &= values <= (np.inf if high is None else high)
        for name, levels in self.levels.items():
            named = table[name].isin([level for level in levels if level is not None])
            kept &= (named | (table[name].isna() & (None in levels))).to_numpy(bool)
        return kept


def confined(measured: Measured, focus: Focus, rng: np.random.Generator) -> Space:
    """The part of the space that is in focus.

    A filter on a parameter narrows that parameter. Any other filter narrows every parameter to
    the rows that pass. Parameters outside `focus.columns` take their values from a good row.
    """
    space, kept = measured.space, focus.mask(measured.rows)
    by_rows = focus.rows is not None or not {*focus.ranges, *focus.levels} <= {*space.names}
    if by_rows and not kept.any():
        raise GapMinerError("No measured row is in focus; remove a filter, then search again.")
    good = np.intersect1d(measured.front, np.flatnonzero(kept))
    good = good if len(good) else np.flatnonzero(kept)
    donor = measured.codes[rng.choice(good)] if focus.columns and len(good) else None
    axes = []
    for index, axis in enumerate(space.axes):
        if axis.name in focus.ranges or axis.name in focus.levels:
            axis = _filtered(axis, focus)
        elif by_rows and len(seen := _known(measured.codes[kept, index])):
            axis = _among(axis, np.unique(seen)) if axis.levels else _between(axis, *_ends(seen))
        if donor is not None and axis.name not in (focus.columns or ()):
            value = axis.snap(np.nan_to_num(donor[index : index + 1], nan=axis.bounds[0]))
            axis = _among(axis, value)
        axes.append(axis)
    return replace(space, axes=tuple(axes))


def _known(codes: Array) -> Array:
    return codes[~np.isnan(codes)]


def _ends(codes: Array) -> tuple[float, float]:
    return float(codes.min()), float(codes.max())


def _outside(axis: Axis) -> GapMinerError:
    return GapMinerError(
        f"The focus leaves no allowed value of {axis.name!r}; "
        "remove that filter, or widen the parameter's bounds."
    )


def _filtered(axis: Axis, focus: Focus) -> Axis:
    if axis.name in focus.ranges:
        low, high = focus.ranges[axis.name]
        axis = _between(axis, -np.inf if low is None else low, np.inf if high is None else high)
    if axis.name in focus.levels:
        levels = focus.levels[axis.name]
        codes: list[float] = [level for level in levels if isinstance(level, int | float)]
        if axis.kind == "categorical":
            codes = [code for code, level in enumerate(axis.levels) if level in levels]
        axis = _among(axis, np.array(codes, float))
    return axis


def _between(axis: Axis, low: float, high: float) -> Axis:
    if axis.is_listed:
        values = axis.values(axis.options())
        return _among(axis, axis.options()[(values >= low) & (values <= high)])
    low, high = max(low, axis.low), min(high, axis.high)
    if axis.kind in INTEGER_KINDS:
        low, high = float(np.ceil(low)), float(np.floor(high))
    if low > high:
        raise _outside(axis)
    return replace(axis, low=low, high=high)


def _among(axis: Axis, codes: Array) -> Axis:
    codes = codes[axis.allows(codes)]
    if not len(codes):
        raise _outside(axis)
    if axis.kind in RANGE_KINDS:
        axis = replace(axis, low=float(codes.min()), high=float(codes.max()))
    return replace(axis, allowed=tuple(np.unique(codes).tolist()))
