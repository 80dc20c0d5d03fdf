"""A reading, with what the tool that wrote it implies."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.studies.tables.reading import Reading


@dataclass(frozen=True)
class Runs:
    reading: Reading
    unfinished: Array  # a boolean for each row
    tool: str | None = None
    roles: Mapping[str, str] = field(default_factory=dict)  # parameter, outcome or bookkeeping
    remark: str = ""  # on the unfinished rows
    hints: Mapping[str, float] = field(default_factory=dict)  # above zero for a likely result
    designed: bool = False  # by a program for the design of experiments

    @property
    def typical(self) -> pd.DataFrame:
        """The rows to guess from: the finished ones, or all if none is."""
        table = self.reading.table
        if not 0 < self.unfinished.sum() < len(table):
            return table
        finished = table[~self.unfinished]
        # Whole numbers that only the blanks of unfinished runs turned into floats.
        whole = [
            name
            for name, cells in finished.select_dtypes("float").items()
            if table[name].hasnans and ((cells % 1 == 0) & (cells.abs() < 2**53)).all()
        ]
        return finished.astype(dict.fromkeys(whole, np.int64))

    def unfinished_among(self, ids: range) -> list[int]:
        return (ids.start + np.flatnonzero(self.unfinished)).tolist()

    def notes(self, fate: str) -> tuple[str, ...]:
        return (*self.reading.notes, *([f"{self.remark}, {fate}."] if self.remark else []))
