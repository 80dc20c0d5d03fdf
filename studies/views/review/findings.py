"""What the measurements say: the front then and now, and the best choices. Nothing is predicted."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.goals import Goal
from gapminer.compute.lazy import cached_property
from gapminer.studies.state.measured import Measured


@dataclass(frozen=True)
class Gain:
    objective: str
    goal: Goal
    first: float | None  # the best value at the start
    now: float


@dataclass(frozen=True)
class Choice:
    id: int
    titles: tuple[str, ...]  # what it is best at


def balanced(gains: Array) -> int:
    """Of a front (n, m), the member whose worst objective is best, each scaled to the front."""
    spans = np.ptp(gains, axis=0)
    regrets = (gains.max(axis=0) - gains) / np.where(spans > 0, spans, 1)
    return int(np.lexsort([regrets.sum(axis=1), regrets.max(axis=1)])[0])


def _best(measured: Measured, objective: int) -> int:
    """A position in the rows."""
    return int(measured.front[np.argmax(measured.normalized[measured.front, objective])])


def _balanced_id(measured: Measured) -> int:
    return int(measured.rows.index[measured.front[balanced(measured.normalized[measured.front])]])


@dataclass(frozen=True)
class Findings:
    now: Measured

    @cached_property
    def first(self) -> Measured:
        return self.now.at_start

    @property
    def new_on_front(self) -> int:
        return int((~self.now.baseline[self.now.front]).sum())

    @property
    def growth(self) -> float | None:
        """Of the hypervolume, as a share of what it was. None if it was nothing."""
        first = self.now.first_hypervolume
        return self.now.hypervolume / first - 1 if first else None

    @cached_property
    def gains(self) -> list[Gain]:
        def best(measured: Measured, index: int) -> float:
            return float(measured.values[_best(measured, index), index])

        goals = self.now.settings.goals.items() if len(self.now.front) else ()
        return [
            Gain(
                name,
                goal,
                best(self.first, i) if len(self.first.front) else None,
                best(self.now, i),
            )
            for i, (name, goal) in enumerate(goals)
        ]

    @cached_property
    def choices(self) -> list[Choice]:
        titles: dict[int, tuple[str, ...]] = {}
        found = [(_balanced_id(self.now), "Balanced")] if len(self.gains) > 1 else []
        for index, gain in enumerate(self.gains):
            word = gain.goal.superlative
            found.append(
                (int(self.now.rows.index[_best(self.now, index)]), f"{word} {gain.objective}")
            )
        for number, title in found:
            titles[number] = (*titles.get(number, ()), title)
        return [Choice(*each) for each in titles.items()]

    @property
    def first_choice(self) -> int | None:
        """What one would have chosen without any of the trials."""
        return _balanced_id(self.first) if len(self.first.front) else None

    def row(self, number: int) -> tuple[pd.Series, int]:
        """Its values, with the outcomes of its repeats averaged, and how many runs those are."""
        rows = self.now.rows
        if number not in rows.index:  # It is excluded.
            return self.now.everything.loc[[number]].astype(object).iloc[0], 1
        at = rows.index.get_loc(number)
        return self.now.pooled.iloc[[at]].astype(object).iloc[0], int(self._runs[at])

    @cached_property
    def _runs(self) -> Array:
        """For each row, how many have its configuration."""
        runs, repeats = np.ones(len(self.now.rows), int), self.now.repeats
        runs[repeats.rows] = np.bincount(repeats.group)[repeats.group]
        return runs
