"""Pareto fronts and their hypervolume. Larger is better in every column here."""

from collections.abc import Sequence
from dataclasses import dataclass

import moocore
import numpy as np

from gapminer.compute.arrays import Array, first_occurrences
from gapminer.compute.goals import Goal
from gapminer.compute.hypervolume import Hypervolume, exact_rows

REFERENCE_MARGIN = 0.1
_MOOCORE_COLUMNS = 255


@dataclass(frozen=True)
class Scale:
    """Normalizes objectives' values by their goals: 0 at the reference point, larger is better."""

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
            if value is not None:
                best = reference[index] + unit[index]
                reference[index] = goals[index].utility(np.array(value))
                if best > reference[index]:
                    unit[index] = best - reference[index]
        return cls(tuple(goals), reference, unit)

    def normalize(self, values: Array) -> Array:
        """(..., m): measurements, predictions or posterior samples."""
        result = np.array(values, float)
        for index, goal in enumerate(self.goals):
            result[..., index] = goal.utility(result[..., index])
        result -= self.reference
        result /= self.unit
        return result

    def pull_back(self, values: Array, gradient: Array) -> Array:
        """A gradient (n, m) by the normalized `values`, as one by the values themselves."""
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
