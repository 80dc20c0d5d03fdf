"""A table made ready for filtering by levels, and the figures under one focus."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.levels.index import LevelIndex
from gapminer.studies.focus import Focus
from gapminer.studies.levels.partition import Partition


@dataclass(frozen=True)
class Explorer:
    table: pd.DataFrame
    partitions: tuple[Partition, ...]
    index: LevelIndex

    @classmethod
    def of(cls, table: pd.DataFrame, target: Array, partitions: Sequence[Partition]) -> "Explorer":
        codes, sizes = [each.codes for each in partitions], [len(p.levels) for p in partitions]
        return cls(table, tuple(partitions), LevelIndex.of(target, codes, sizes))

    def under(self, focus: Focus) -> "Filtered":
        kept, by_rows = [], set(focus.filtered)
        for each in self.partitions:
            keep = each.kept_by(focus)
            if keep is None:
                passing = each.codes[focus.only([each.name]).mask(self.table)]
                keep = np.bincount(passing, minlength=len(each.levels)) > 0
            else:
                by_rows.discard(each.name)
            kept.append(keep)
        rest = focus.only(by_rows).model_copy(update={"rows": focus.rows})
        outer = rest.mask(self.table) if by_rows or focus.rows is not None else None
        return Filtered(self, tuple(kept), self.index.misses(kept, outer))


@dataclass(frozen=True)
class Filtered:
    explorer: Explorer
    kept: tuple[Array, ...]  # a boolean for each level of each parameter
    misses: Array

    @cached_property
    def values(self) -> Array:
        """The targets of all rows in focus, sorted."""
        return self.explorer.index.kept_values(self.misses)

    def level_values(self, parameter: int) -> Iterator[Array]:
        return self.explorer.index.level_values(parameter, self.kept[parameter], self.misses)
