"""A table made ready for filtering by levels, and the rows that a focus keeps of it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.levels.index import LevelIndex, Selection
from gapminer.studies.explore.levels.partition import Partition
from gapminer.studies.state.focus import Focus


@dataclass(frozen=True)
class Filtered:
    kept: tuple[Array, ...]  # a boolean for each level of each parameter
    selection: Selection


@dataclass(frozen=True)
class Explorer:
    table: pd.DataFrame
    partitions: tuple[Partition, ...]
    index: LevelIndex

    @classmethod
    def of(cls, table: pd.DataFrame, target: Array, partitions: Sequence[Partition]) -> "Explorer":
        codes, sizes = [each.codes for each in partitions], [len(p.levels) for p in partitions]
        return cls(table, tuple(partitions), LevelIndex.of(target, codes, sizes))

    def under(self, focus: Focus) -> Filtered:
        """A filter that cuts through a level, or is on another column, is applied row by row."""
        kept, by_rows = [], focus.filtered
        for each in self.partitions:
            keep = each.kept_by(focus)
            if keep is None:
                passing = each.codes[focus.only([each.name]).mask(self.table)]
                keep = np.bincount(passing, minlength=len(each.levels)) > 0
            else:
                by_rows.discard(each.name)
            kept.append(keep)
        outer = None
        if by_rows or focus.rows is not None:
            outer = focus.only(by_rows).model_copy(update={"rows": focus.rows}).mask(self.table)
        return Filtered(tuple(kept), self.index.select(kept, outer))
