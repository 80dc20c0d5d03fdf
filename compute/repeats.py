"""Rows that repeat a configuration."""

from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array, row_keys


@dataclass(frozen=True)
class Repeats:
    rows: Array  # the positions of all rows that share their configuration with another
    group: Array  # which configuration each of those has, from 0

    @classmethod
    def among(cls, codes: Array) -> "Repeats":
        """`codes` is (n, parameters); without parameters nothing is known to be a repeat."""
        # Sorting one number a row is far quicker than sorting rows, and rules nearly all out.
        mixed = np.zeros(len(codes), np.uint64)
        for column in codes.T:
            bits = np.where(np.isnan(column), np.inf, column + 0.0).view(np.uint64)
            mixed = (mixed ^ bits ^ (bits >> np.uint64(32))) * np.uint64(0x9E3779B97F4A7C15)
        ordered = np.sort(mixed)
        twice = ordered[1:][ordered[1:] == ordered[:-1]] if codes.shape[1] else ordered[:0]
        rows = np.flatnonzero(np.isin(mixed, twice))
        if not len(rows):
            return cls(rows, rows)
        return cls(rows, np.unique(row_keys(codes[rows]), return_inverse=True)[1])

    def means(self, values: Array) -> Array:
        """`values` (n,) with each repeat's replaced by the mean of those that have one."""
        own = values[self.rows]
        known = ~np.isnan(own)
        # Measured from one of them, so that equal values stay exactly what they are.
        one = np.full(self.group.max(initial=-1) + 1, np.nan)
        one[self.group[known]] = own[known]
        counts = np.maximum(np.bincount(self.group, known, len(one)), 1)
        shifts = np.bincount(self.group[known], (own - one[self.group])[known], len(one))
        result = values.astype(float)
        result[self.rows] = (one + shifts / counts)[self.group]
        return result

    def merged(self, values: Array) -> Array:
        """Which rows of `values` (n, m) an earlier repeat stands for, because results differ."""
        own = np.nan_to_num(values[self.rows], nan=np.inf)
        first = np.unique(self.group, return_index=True)[1]
        varies = np.bincount(self.group, (own != own[first[self.group]]).any(axis=1), len(first))
        result = np.zeros(len(values), bool)
        result[self.rows] = varies[self.group] > 0
        result[self.rows[first]] = False
        return result
