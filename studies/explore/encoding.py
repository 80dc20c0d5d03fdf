"""Any table or array as points."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerError
from gapminer.compute.space.lists import CategoricalAxis
from gapminer.compute.space.ranges import ContinuousAxis
from gapminer.compute.space.space import Space
from gapminer.studies.explore.given import column_names, is_table, table_of, unusable
from gapminer.studies.state.axes import axis_of, codes_of
from gapminer.studies.state.cells import type_of
from gapminer.studies.state.settings import Column

Points: TypeAlias = Any  # an array of numbers, a DataFrame, or the path of a table
_SAMPLE = 20_000


def checked(points: Points) -> pd.DataFrame | Array:
    """Without a copy, where that can be."""
    try:
        given = table_of(points) if is_table(points) else np.asarray(points)
        if isinstance(given, np.ndarray) and given.dtype.kind not in "fiub":
            given = given.astype(float)
    except (ValueError, TypeError):
        raise GapMinerError(
            "The points must be rows of numbers; for text or categories, pass a DataFrame."
        ) from None
    if given.ndim != 2 or not given.shape[1]:
        raise GapMinerError(f"The points have the shape {given.shape}; give (rows, columns).")
    return given


@dataclass(frozen=True)
class Encoding:
    """An array keeps its distances. A table's columns each span 0 to 1, as in a search."""

    space: Space | None  # for a table
    centre: Array = field(
        default_factory=lambda: np.empty(0)
    )  # for an array; a missing number goes there

    @classmethod
    def of(cls, points: pd.DataFrame | Array) -> "Encoding":
        if not len(points):
            raise GapMinerError("There are no rows; give at least one.")
        if isinstance(points, np.ndarray):
            sample = points[:: max(1, len(points) // _SAMPLE)].astype(float)
            known = np.isfinite(sample)
            return cls(
                None, np.where(known, sample, 0).sum(axis=0) / np.maximum(known.sum(axis=0), 1)
            )
        left_out, axes = unusable(points), []
        for name, cells in points.items():
            if name not in left_out and cells.notna().any():
                kind = (ContinuousAxis if type_of(cells) == "number" else CategoricalAxis).kind
                column = Column(name=name, type=type_of(cells), role="parameter", kind=kind)
                axes.append(axis_of(column, cells, cells))
        if not axes:
            raise GapMinerError("Every column holds ids, dates or free text; give some numbers.")
        return cls(Space(tuple(axes)))

    @classmethod
    def within(cls, space: Space, names: Sequence[str]) -> "Encoding":
        wanted = set(names)
        return cls(Space(tuple(axis for axis in space.axes if axis.name in wanted)))

    @property
    def names(self) -> list[Any]:
        return list(self.space.names if self.space else range(len(self.centre)))

    @property
    def width(self) -> int:
        return int(self.space.offsets[-1]) if self.space else len(self.centre)

    def spread(self, by_name: Array) -> Array:
        """One value for each of `names`, repeated for each dimension that it takes."""
        return self.space.by_column(by_name[None])[0] if self.space else by_name

    def encode(self, points: pd.DataFrame | Array, rows: Array | slice = slice(None)) -> Array:
        """(rows, dimensions), as float32."""
        part = points.iloc[rows] if isinstance(points, pd.DataFrame) else points[rows]
        if self.space and isinstance(part, pd.DataFrame):
            column_names(part, self.names)
        elif part.shape[1] != len(self.names):
            raise GapMinerError(
                f"These points have {part.shape[1]} columns, where {len(self.names)} were given "
                "before; pass the same columns."
            )
        try:
            if self.space:
                table = (
                    part
                    if isinstance(part, pd.DataFrame)
                    else pd.DataFrame(part, columns=self.names)
                )
                return self.space.encode(codes_of(self.space, table)).astype(np.float32)
            result = np.empty(part.shape, np.float32)
            np.subtract(np.asarray(part), self.centre, out=result, casting="unsafe")
        except (ValueError, TypeError):
            raise GapMinerError("A column of numbers now holds text; pass numbers.") from None
        result[~np.isfinite(result)] = 0
        return result
