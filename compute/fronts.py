"""Pareto fronts and their hypervolume. Larger is better in every column here."""

from dataclasses import dataclass

import moocore
import numpy as np

from gapminer.compute.arrays import Array, first_occurrences
from gapminer.compute.hypervolume import Hypervolume, exact_rows

REFERENCE_MARGIN = 0.1
_MOOCORE_COLUMNS = 255


@dataclass(frozen=True)
class Scale:
    """Turns objective values into normalized: 0 at the reference point, and larger is better."""

    reference: Array
    unit: Array  # negative where the objective is minimized

    @classmethod
    def around(cls, values: Array, signs: Array) -> "Scale":
        """The best of `values` (n, m) becomes 1, and 0 lies a little beyond the worst."""
        reference, unit = np.zeros(len(signs)), signs.astype(float)
        for index, column in enumerate((values * signs).T):
            known = column[np.isfinite(column)]
            if len(known):
                spread = np.ptp(known) or abs(known[0]) or 1.0
                reference[index] = signs[index] * (known.min() - REFERENCE_MARGIN * spread)
                unit[index] *= (1 + REFERENCE_MARGIN) * spread
        return cls(reference, unit)

    def normalize(self, values: Array) -> Array:
        return (values - self.reference) / self.unit


def on_front(normalized: Array) -> Array:
    """Which rows of (n, m) no other row beats. Ties all count; incomplete rows never do."""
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
