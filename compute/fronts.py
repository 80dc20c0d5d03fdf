"""Pareto fronts and their hypervolume. Larger is better in every column here."""

from dataclasses import dataclass

import moocore
import numpy as np

from gapminer.compute.arrays import Array

REFERENCE_MARGIN = 0.1


@dataclass(frozen=True)
class Scale:
    """Turns objective values into gains: 0 at the reference point, and larger is better."""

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

    def gains(self, values: Array) -> Array:
        return (values - self.reference) / self.unit


def on_front(gains: Array) -> Array:
    """Which rows of (n, m) no other row beats. Ties all count; incomplete rows never do."""
    complete = np.isfinite(gains).all(axis=1)
    result = np.zeros(len(gains), bool)
    if gains.shape[1] and complete.any():
        rows = gains[complete]
        if gains.shape[1] == 1:
            result[complete] = rows[:, 0] == rows.max()
        else:
            result[complete] = moocore.is_nondominated(rows, maximise=True, keep_weakly=True)
    return result


def hypervolume(gains: Array) -> float:
    """The volume between the origin and the front of (n, m)."""
    rows = gains[on_front(gains) & (gains > 0).all(axis=1)]
    if not len(rows):
        return 0.0
    if rows.shape[1] == 1:
        return float(rows.max())
    return float(moocore.hypervolume(rows, ref=np.zeros(rows.shape[1]), maximise=True))
