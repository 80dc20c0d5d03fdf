"""The rows that one outcome's model learns from, grouped by configuration."""

from dataclasses import dataclass, replace

import numpy as np

from gapminer.compute.arrays import Array, row_keys


@dataclass(frozen=True)
class TrainingData:
    """n rows of k distinct configurations."""

    unit: Array  # (n, d) in the unit cube
    values: Array  # (n,) finite, in the outcome's own units
    starts: Array  # (parameters,): each one's first column, since a category takes several
    important: Array  # (n,) booleans: rows that a sample should not miss
    binary: bool  # The values are 0 or 1, and a prediction is the probability of 1.
    group: Array  # (n,): the configuration of each row
    first: Array  # (k,): a row of each configuration
    stated_noise: float | None = None  # one measurement's standard deviation, in its own units

    @classmethod
    def of(
        cls, unit: Array, values: Array, starts: Array, important: Array, binary: bool
    ) -> "TrainingData":
        _, first, group = np.unique(row_keys(unit), return_index=True, return_inverse=True)
        return cls(unit, values, starts, important, binary, group, first)

    def folds(self, count: int, seed: int) -> Array:
        """Grouped k-fold: a fold for each configuration (k,), so that repeats stay together."""
        return np.random.default_rng(seed).permutation(len(self.first)) % count

    def means(self, values: Array) -> Array:
        """From (n,) to the mean of each configuration: (k,)."""
        return np.bincount(self.group, values) / np.bincount(self.group)

    def noise(self, target: Array) -> float:
        """The observation noise of `target` (n,): the pooled variance between repeats."""
        spare = len(target) - len(self.first)
        return (
            float(((target - self.means(target)[self.group]) ** 2).sum() / spare) if spare else 0.0
        )

    def subset(self, configurations: Array) -> tuple["TrainingData", Array]:
        """The rows of these configurations, and their positions here."""
        rows = np.flatnonzero(np.isin(self.group, configurations))
        unit, values, important = self.unit[rows], self.values[rows], self.important[rows]
        some = self.of(unit, values, self.starts, important, self.binary)
        return replace(some, stated_noise=self.stated_noise), rows
