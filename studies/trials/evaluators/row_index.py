"""Find the rows of a table that hold given values, by binary search."""

import numbers
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array, row_keys
from gapminer.studies.storage.records import Value

_TOLERANCE = 1e-9
_SINGLE_PRECISION_TOLERANCE = 2e-7
_MISSING, _ABSENT = -1, -2


class RowIndex:
    def __init__(self, table: pd.DataFrame, names: Sequence[str]) -> None:
        self._columns = {name: _Column(table[name]) for name in names}
        keys = row_keys(np.column_stack([column.codes for column in self._columns.values()]))
        self._order = np.argsort(keys, kind="stable")
        self._keys = keys[self._order]

    def positions(self, values: Mapping[str, Value]) -> Array:
        codes = [column.code(values[name]) for name, column in self._columns.items()]
        key = row_keys(np.array([codes]))
        first, last = (self._keys.searchsorted(key, side)[0] for side in ("left", "right"))
        return self._order[first:last]


class _Column:
    """A code for each row, equal where the values count as equal."""

    def __init__(self, column: pd.Series) -> None:
        positions, distinct = pd.factorize(column)
        levels = distinct.tolist()
        single = str(column.dtype).lower() == "float32"
        self._tolerance = _SINGLE_PRECISION_TOLERANCE if single else _TOLERANCE

        numeric = np.flatnonzero([isinstance(level, numbers.Real) for level in levels])
        values = np.array([levels[position] for position in numeric], float)
        order = np.argsort(values)
        self._numbers, numeric = values[order], numeric[order]
        starts = np.ones(len(numeric), bool)
        starts[1:] = ~self._near(self._numbers[1:], self._numbers[:-1])
        self._number_codes = numeric[starts][np.cumsum(starts) - 1]

        level_codes = np.append(np.arange(len(levels)), _MISSING)
        level_codes[numeric] = self._number_codes
        self._exact = dict(zip(levels, level_codes.tolist(), strict=False))
        self.codes = level_codes[positions]

    def code(self, value: Value) -> int:
        if pd.isna(value):
            return _MISSING
        if value in self._exact:
            return self._exact[value]
        if isinstance(value, numbers.Real):
            above = int(self._numbers.searchsorted(float(value)))
            around = slice(max(above - 1, 0), above + 1)
            near = self._near(self._numbers[around], np.array(float(value)))
            if near.any():
                return int(self._number_codes[around][near][0])
        return _ABSENT

    def _near(self, first: Array, second: Array) -> Array:
        # Whole numbers, such as seeds, carry no rounding error: two that differ are not the same.
        whole = (first == np.floor(first)) & (second == np.floor(second))
        return np.isclose(first, second, rtol=self._tolerance, atol=0) & ~whole
