"""Columns of any kind on one footing, and the distances between rows in some of them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numba
import numpy as np

from gapminer.compute.arrays import Array

Subspace = tuple[int, ...]  # positions of columns, ascending

_TIE_BREAK = 1e-3  # of a standard deviation


@dataclass(frozen=True)
class Columns:
    """Each array is (columns, rows). In every column, rows are about as far apart on average."""

    values: Array  # z-scores; a category or a missing number is at zero
    classes: Array  # a category's code, or whether a number is missing
    apart: Array  # (columns,): what a difference of class adds to a squared distance
    smeared: Array  # z-scores with ties spread over the column's resolution, for densities

    @classmethod
    def of(cls, cells: Array, categorical: Sequence[bool], rng: np.random.Generator) -> "Columns":
        """`cells` is (rows, columns), with codes for categories and NaN for what is missing."""
        parts = [_column(c, kind, rng) for c, kind in zip(cells.T, categorical, strict=True)]
        return cls(*(np.array(part, np.float32) for part in zip(*parts, strict=True)))

    def head(self, rows: int) -> "Columns":
        values, classes, smeared = (
            part[:, :rows].copy() for part in (self.values, self.classes, self.smeared)
        )
        return Columns(values, classes, self.apart, smeared)

    def distances(self, subspace: Subspace) -> Array:
        """(rows, rows)."""
        result = np.empty((self.values.shape[1],) * 2, np.float32)
        for row, squares in enumerate(result):
            squares_from(row, self.values, self.classes, self.apart, np.array(subspace), squares)
        return np.sqrt(result)


def _standard(values: Array) -> Array:
    centred = values / (np.abs(values).max() or 1.0)  # Squares of huge numbers would overflow.
    centred = centred - centred.mean()
    return centred / (centred.std() or 1.0)


def _column(
    cells: Array, categorical: bool, rng: np.random.Generator
) -> tuple[Array, Array, float, Array]:
    missing, count = np.isnan(cells), len(cells)
    # Without this, the earliest of tied rows would be everyone's neighbours in every subspace.
    values = _TIE_BREAK * rng.random(count)
    if categorical or missing.all():
        classes = np.unique(np.nan_to_num(cells, nan=-1), return_inverse=True)[1]
        return values, classes, 4.0, _standard(classes + rng.random(count))
    known = _standard(cells[~missing])
    values[~missing] += known
    # A missing number is no cluster, so it borrows another row's.
    smeared = rng.choice(known, count)
    smeared[~missing] = known
    distinct = np.unique(known)
    step = np.median(np.diff(distinct)) if len(distinct) > 1 else 1.0
    smeared = _standard(smeared + step * rng.random(count))
    return values, missing, float(missing.any()), smeared


@numba.njit(cache=True, nogil=True, fastmath=True)
def squares_from(
    row: int, values: Array, classes: Array, apart: Array, subspace: Array, squares: Array
) -> None:
    """Fill `squares` with the squared distance from `row` to every row."""
    squares[:] = 0
    for column in subspace:
        numbers, kinds = values[column], classes[column]
        number, kind, extra = numbers[row], kinds[row], apart[column]
        for other in range(len(squares)):
            offset = numbers[other] - number
            squares[other] += offset * offset
        for other in range(len(squares) if extra > 0 else 0):
            squares[other] += extra * np.float32(kinds[other] != kind)
