"""Pareto fronts and their hypervolume. Larger is better in every column here."""

from collections.abc import Sequence
from dataclasses import dataclass

import moocore
import numpy as np

from gapminer.compute.arrays import Array, first_occurrences
from gapminer.compute.goals import Goal, Window
from gapminer.compute.hypervolume import Hypervolume, exact_rows

REFERENCE_MARGIN = 0.1
_MOOCORE_COLUMNS = 255
_OUTSIDE = 0.04  # Rows outside a window are normalized to at most this, and all others to more.


@dataclass(frozen=True)
class Scale:
    """Normalizes objectives' values by their goals: 0 at the reference point, larger is better.

    Windows come first. A row inside them all dominates every row that is not, and those compete
    only on how near they come to the windows. So the hypervolume grows as rows come nearer, and
    never falls when one gets inside.
    """

    goals: tuple[Goal, ...]
    reference: Array  # (m,) as utilities
    unit: Array  # (m,) positive

    @classmethod
    def around(
        cls, values: Array, goals: Sequence[Goal], stated: Sequence[float | None] = ()
    ) -> "Scale":
        """The best of `values` (n, m) becomes 1, and 0 lies a little beyond the worst.

        Where an objective has a `stated` reference value, 0 lies there instead.
        """
        reference, unit = np.zeros(len(goals)), np.ones(len(goals))
        for index, goal in enumerate(goals):
            column = goal.utility(values[:, index])
            if len(known := column[np.isfinite(column)]):
                spread = np.ptp(known) or abs(known[0]) or 1.0
                reference[index] = known.min() - REFERENCE_MARGIN * spread
                unit[index] = (1 + REFERENCE_MARGIN) * spread
        for index, value in enumerate(stated):
            if value is not None and not isinstance(goals[index], Window):
                best = reference[index] + unit[index]
                reference[index] = goals[index].utility(np.array(value))
                if best > reference[index]:
                    unit[index] = best - reference[index]
        return cls(tuple(goals), reference, unit)

    @property
    def windows(self) -> dict[int, Window]:
        """By position among the goals."""
        return {index: goal for index, goal in enumerate(self.goals) if isinstance(goal, Window)}

    def of(self, positions: list[int]) -> "Scale":
        goals = tuple(self.goals[index] for index in positions)
        return Scale(goals, self.reference[positions], self.unit[positions])

    def inside(self, values: Array) -> Array:
        """Which of (..., m) lie in every window: (...). All do where there is none."""
        result = np.ones(values.shape[:-1], bool)
        for index, window in self.windows.items():
            result &= window.utility(values[..., index]) == 0
        return result

    def normalize(self, values: Array) -> Array:
        """(..., m): measurements, predictions or posterior samples."""
        result = np.array(values, float)
        for index, goal in enumerate(self.goals):
            result[..., index] = goal.utility(result[..., index])
        if windows := list(self.windows):
            return self._windows_first(result, windows)
        result -= self.reference
        result /= self.unit
        return result

    def _windows_first(self, utilities: Array, windows: list[int]) -> Array:
        misses = -utilities[..., windows] / self.unit[windows]
        inside = (utilities - self.reference) / self.unit
        # Poor values keep their order, but are squeezed in above all that is outside.
        squeezed = _OUTSIDE + _OUTSIDE**2 / (3 * _OUTSIDE - np.minimum(inside, 2 * _OUTSIDE))
        inside = np.where(inside < 2 * _OUTSIDE, squeezed, inside)
        inside[..., windows] = 1
        nearness = _OUTSIDE / (1 + misses)
        outside = np.repeat(nearness.min(axis=-1, keepdims=True), len(self.goals), axis=-1)
        outside[..., windows] = nearness
        result = np.where((misses == 0).all(axis=-1, keepdims=True), inside, outside)
        return np.where(np.isnan(utilities), np.nan, result)

    def pull_back(self, values: Array, gradient: Array) -> Array:
        """A gradient (n, m) by the normalized `values`, as one by the values themselves.

        It does not hold with windows, which the search takes as constraints instead.
        """
        slopes = [goal.slope(column) for goal, column in zip(self.goals, values.T, strict=True)]
        return gradient * np.column_stack(slopes) / self.unit


def on_front(normalized: Array) -> Array:
    """Which rows of (n, m) are non-dominated. Ties all count; incomplete rows never do."""
    complete = np.isfinite(normalized).all(axis=1)
    result = np.zeros(len(normalized), bool)
    if normalized.shape[1] and complete.any():
        rows = normalized[complete]
        if normalized.shape[1] == 1:
            result[complete] = rows[:, 0] == rows.max()
        elif normalized.shape[1] > _MOOCORE_COLUMNS:
            result[complete] = [(rows[(rows >= row).all(axis=1)] == row).all() for row in rows]
        else:
            result[complete] = moocore.is_nondominated(rows, maximise=True, keep_weakly=True)
    return result


def hypervolume_of(normalized: Array, arrival: Array, front: Array) -> Hypervolume:
    """Of rows (n, m) that came at these times, and whose front has these positions."""
    kept = np.zeros(len(normalized), bool)
    kept[front] = True
    if len(front) and exact_rows(normalized.shape[1]) < np.inf and np.ptp(arrival):
        # Being early counts as an objective, which keeps the rows that were once on the front.
        kept = on_front(np.column_stack([normalized, -arrival]))
    kept[kept] = (normalized[kept] > 0).all(axis=1)
    boxes, arrival = normalized[kept], arrival[kept]
    if len(boxes):
        # The largest of those that came together go first, which leaves least to chance.
        order = np.lexsort([boxes[:, 0], -np.log(boxes).sum(axis=1), arrival])
        order = order[first_occurrences(boxes[order])]
        boxes, arrival = boxes[order], arrival[order]
    return Hypervolume(boxes, arrival)


def hypervolume(normalized: Array) -> float:
    """The volume between the origin and the front of (n, m)."""
    return hypervolume_of(
        normalized, np.zeros(len(normalized)), np.flatnonzero(on_front(normalized))
    ).value
