"""What a design minimizes: a sum, over pairs of rows, of how alike the two are.

Closeness is a bounded form of Morris and Mitchell's phi-p, which tends to the largest smallest
distance. The squared number of levels that two rows share is Xu's J2, which is least where all
pairs of levels occur equally often.
"""

from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.space.axis import Axis

_PAIRS = 10.0  # An uneven pair of levels costs more than all but the closest of neighbours.
_SOFTENING = 0.25


@dataclass(frozen=True)
class Factor:
    """One axis in a design of `size` rows."""

    axis: Axis
    size: int

    @property
    def has_levels(self) -> bool:
        """Whether its values are balanced by counting them."""
        return not self.axis.is_ordered or 2 * self.axis.count <= self.size

    def places(self, codes: Array) -> Array:
        """From 0 to 1 between the bounds, in the axis's own scale. A category keeps its codes."""
        if not self.axis.is_ordered:
            return codes.copy()
        low, high = self.axis.to_unit(self.axis.bounds)
        return (self.axis.to_unit(codes) - low) / (high - low or 1.0)

    def compared(self, some: Array, others: Array) -> tuple[Array, Array | float]:
        """Squared distances and shared levels, (some, others). A missing place gives neither.

        Another category is only a short way off, so that the numbers are spread across levels too.
        """
        gaps = np.abs(some[:, None] - others)
        squares = np.fmax(gaps * gaps, 0) if self.axis.is_ordered else (gaps > 0) / self.size
        return squares, (gaps == 0) * 1.0 if self.has_levels else 0.0


def compared(factors: list[Factor], some: Array, others: Array) -> tuple[Array, Array]:
    """`Factor.compared`, summed over the columns of two arrays of places."""
    squares, shared = np.zeros((2, len(some), len(others)))
    for column, factor in enumerate(factors):
        distance, same = factor.compared(some[:, column], others[:, column])
        squares += distance
        shared += same
    return squares, shared


def usual_square(squares: Array) -> float:
    """A little more than the squared distance from a row to its nearest different one."""
    nearest = np.where(squares > 0, squares, np.inf).min(axis=1, initial=np.inf)
    nearest = nearest[np.isfinite(nearest)]
    return 1.5 * float(np.median(nearest)) if len(nearest) else 1.0


def likeness(squares: Array, shared: Array, usual: float) -> Array:
    closeness = (1 + _SOFTENING) * usual / (squares + _SOFTENING * usual)
    closeness *= closeness
    return closeness * closeness + _PAIRS * shared * shared
