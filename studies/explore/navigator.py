"""`Navigator`."""

from typing import Any, Self

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerError, whole_number
from gapminer.compute.navigation.index import build
from gapminer.compute.navigation.views import LEAST_VISIBLE, Moves, View
from gapminer.studies.explore.contrast import contrast
from gapminer.studies.explore.encoding import Encoding, Points, checked

VISIBLE, MOST_VISIBLE = 1000, 5000


class Navigator:
    """A picture of some rows of a table, which zooms into the rest. Each move returns it.

    Args:
        points: an array (rows, columns), taken as it is; or a DataFrame or file, whose numbers are
            scaled from 0 to 1 and whose categories are one-hot.
        visible: the most rows in a view.
    """

    def __init__(self, points: Points, visible: int = VISIBLE, seed: int = 0) -> None:
        if whole_number("visible", visible, LEAST_VISIBLE) > MOST_VISIBLE:
            raise GapMinerError(
                f"A view can have {MOST_VISIBLE:,} rows, not {visible:,}; lower it."
            )
        given, seed = checked(points), whole_number("seed", seed, 0)
        self._encoding = encoding = Encoding.of(given)
        self.index = build(lambda rows: encoding.encode(given, rows), len(given), seed)
        self._moves, self._rng = Moves(self.index, int(visible)), np.random.default_rng(seed)
        self._history = [self._moves.overview]

    def __repr__(self) -> str:
        return f"<Navigator at {len(self.rows):,} of {len(self.index):,} rows>"

    @property
    def rows(self) -> Array:
        """The positions in the table of the rows in view."""
        return self.index.rows[self._history[-1].slots].astype(np.int64)

    @property
    def xy(self) -> Array:
        """Their places, (rows, 2), in the points' own units."""
        return self._history[-1].xy.copy()

    @property
    def share(self) -> float:
        """About how much of the table the view stands for. It is 1 at the overview alone."""
        return self._history[-1].share

    @property
    def trail(self) -> list[float]:
        """The share of each view that led here, and of this one."""
        return [view.share for view in self._history]

    def contrast(self) -> pd.Series:
        """By column, how far the view's mean is from the table's, in standard deviations."""
        views = (self._history[-1], self._moves.overview)
        return contrast(self._encoding, *(self.index.vectors[view.slots] for view in views))

    def _go(self, view: View) -> Self:
        if view is self._moves.overview:
            self._history = [view]
        elif view is not self._history[-1]:
            self._history.append(view)
        return self

    def zoom_in(self, at: Any) -> Self:
        """Keep the half of the view that is nearest to `at` (x, y), and add its true neighbours."""
        place = pd.to_numeric(np.array(at, object).ravel(), errors="coerce").astype(float)
        if place.shape != (2,) or not np.isfinite(place).all():
            raise GapMinerError(f"Cannot zoom in at {at!r:.60}; give a place (x, y), as in `xy`.")
        return self._go(self._moves.zoom_in(self._history[-1], place, self._rng))

    def zoom_out(self) -> Self:
        """Widen the view to twice its share of the table, and in the end to the overview."""
        return self._go(self._moves.zoom_out(self._history[-1], self._rng))

    def back(self, fresh: bool = False) -> Self:
        """Return to the view before; with `fresh`, to other rows from the same part."""
        if len(self._history) > 1:
            self._history.pop()
        if fresh:
            self._history[-1] = self._moves.resample(self._history[-1], self._rng)
        return self
