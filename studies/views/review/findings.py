"""What the measurements say: the front then and now, and the best choices. Nothing is predicted."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.goals import Goal, Target, Window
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


def balanced(gains: Array, weights: Array | float = 1.0) -> int:
    """Of a front (n, m), the member whose worst shortfall is least.

    Each is a share of the front's span in that objective, times the objective's weight.
    """
    spans = np.ptp(gains, axis=0)
    regrets = weights * (gains.max(axis=0) - gains) / np.where(spans > 0, spans, 1)
    return int(np.lexsort([regrets.sum(axis=1), regrets.max(axis=1)])[0])


def _best(measured: Measured, objective: int) -> int:
    """A position in the rows."""
    return int(measured.front[np.argmax(measured.normalized[measured.front, objective])])


def _recommended(measured: Measured) -> int:
    """A position in the rows. Where only windows count, the row that is deepest inside them."""
    front, scale = measured.front, measured.scale
    weights, windows = np.array(measured.settings.goal_weights), scale.windows
    if not windows or (len(windows) < len(weights) and measured.on_spec[front].any()):
        return int(front[balanced(measured.normalized[front], weights)])
    depths = []
    for index, window in windows.items():
        values = measured.values[front, index]
        low = -np.inf if window.low is None else window.low
        depth = np.minimum(values - low, (np.inf if window.high is None else window.high) - values)
        if measured.on_spec[front].any():
            depths.append(depth / (depth.max() or 1))
        else:
            depths.append(np.minimum(depth, 0) * weights[index] / scale.unit[index])
    return int(front[np.min(depths, axis=0).argmax()])


def _balanced_id(measured: Measured) -> int:
    return int(measured.rows.index[_recommended(measured)])


def _outside(measured: Measured) -> bool:
    """Whether the front only holds the rows that come nearest to the windows."""
    return not measured.on_spec[measured.front].any()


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
    def misses_windows(self) -> bool:
        return bool(len(self.now.front)) and _outside(self.now)

    @property
    def trade_offs(self) -> list[Gain]:
        """The goals on which the front's members compete. Windows come before them."""
        return [g for g in self.gains if not isinstance(g.goal, Window) and not self.misses_windows]

    @property
    def growth(self) -> float | None:
        """Of the hypervolume, as a share of what it was. None if it was nothing."""
        first = self.now.first_hypervolume
        return self.now.hypervolume / first - 1 if first and not _outside(self.first) else None

    @cached_property
    def gains(self) -> list[Gain]:
        def best(measured: Measured, index: int) -> float:
            is_window = index in measured.scale.windows
            row = _recommended(measured) if is_window else _best(measured, index)
            return float(measured.values[row, index])

        def at_first(index: int, goal: Goal) -> float | None:
            qualifies = isinstance(goal, Window) or not _outside(self.first)
            return best(self.first, index) if len(self.first.front) and qualifies else None

        goals = self.now.settings.goals.items() if len(self.now.front) else ()
        return [
            Gain(
                name,
                goal,
                at_first(i, goal),
                best(self.now, i),
            )
            for i, (name, goal) in enumerate(goals)
        ]

    @cached_property
    def choices(self) -> list[Choice]:
        titles: dict[int, tuple[str, ...]] = {}
        found, settings = [], self.now.settings
        if self.gains and len(self.trade_offs) != 1:
            weights = {settings.weights.get(gain.objective, 1) for gain in self.trade_offs}
            title = "Best by the weights" if len(weights) > 1 else "Balanced"
            if not self.trade_offs:
                windows = "the windows" if len(self.now.scale.windows) > 1 else "the window"
                title = f"{'Nearest to' if self.misses_windows else 'Deepest inside'} {windows}"
            found.append((_balanced_id(self.now), title))
        for index, gain in enumerate(self.gains):
            if gain in self.trade_offs:
                number = int(self.now.rows.index[_best(self.now, index)])
                found.append((number, self.title(gain, gain.objective)))
        for number, title in found:
            titles[number] = (*titles.get(number, ()), title)
        return [Choice(*each) for each in titles.items()]

    def title(self, gain: Gain, label: str) -> str:
        """Such as "Lowest cost" or "gloss nearest 80"."""
        settings, word = self.now.settings, gain.goal.superlative
        if isinstance(gain.goal, Target):
            return f"{label} {word.lower()} {settings.shown(gain.objective, gain.goal.value, 12)}"
        if isinstance(gain.goal, Window):
            return f"{label}, wanted {settings.goal_text(gain.objective)}"
        return f"{word} {label}"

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
