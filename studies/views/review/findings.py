"""What the measurements say: the front then and now, and the best choices. Nothing is predicted."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.fronts import hypervolume_of, on_front
from gapminer.compute.goals import Goal, Target, Window
from gapminer.compute.lazy import cached_property
from gapminer.studies.state.measured import Measured
from gapminer.studies.views.review.choosing import best_at, recommended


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


@dataclass(frozen=True)
class Findings:
    """An old row that a trial has repeated counts by today's mean, at the start as now."""

    now: Measured

    def id_at(self, position: int) -> int:
        return int(self.now.rows.index[position])

    @cached_property
    def tried(self) -> Array:
        """Which rows are the results of trials."""
        return self.now.rows.index.isin(self.now.recorded)

    @cached_property
    def known_before(self) -> Array:
        """Which rows the study had before its first result came."""
        now = self.now
        of_trials = now.arrival[now.table.index.isin(now.recorded)]
        if not len(of_trials):
            return np.ones(len(now.rows), bool)
        return now.arrival[~now.excluded] < of_trials.min()

    @cached_property
    def began_empty(self) -> bool:
        """Whether no row had a result before the trials."""
        return bool(self.now.blank[self.known_before].all())

    @cached_property
    def earlier(self) -> Array:
        """The rows at the start: those known before the trials, or else the first few results."""
        return self.now.baseline if self.began_empty else self.known_before

    @cached_property
    def _earlier_normalized(self) -> Array:
        return np.where(self.earlier[:, None], self.now.normalized, np.nan)

    @cached_property
    def first_front(self) -> Array:
        """Positions in the rows."""
        if self.earlier.all():
            return self.now.front
        return np.flatnonzero(on_front(self._earlier_normalized))

    def was_matched(self, position: int) -> int | None:
        """The position of a row from the start that is at least as good at every objective."""
        rivals = self.first_front
        rivals = rivals[(self.now.normalized[rivals] >= self.now.normalized[position]).all(axis=1)]
        return int(rivals[0]) if len(rivals) else None

    @cached_property
    def newcomers(self) -> list[int]:
        """The positions of the front's new members. One that only equals an old row is none."""
        front, values = self.now.front, self.now.normalized
        old = {row.tobytes() for row in values[front[self.earlier[front]]]}
        return [
            at for at in front[~self.earlier[front]].tolist() if values[at].tobytes() not in old
        ]

    @property
    def new_on_front(self) -> int:
        return len(self.newcomers)

    @property
    def misses_windows(self) -> bool:
        return bool(len(self.now.front)) and not self.now.on_spec[self.now.front].any()

    @property
    def trade_offs(self) -> list[Gain]:
        """The goals on which the front's members compete. Windows come before them."""
        return [g for g in self.gains if not isinstance(g.goal, Window) and not self.misses_windows]

    @property
    def growth(self) -> float | None:
        """Of the hypervolume, as a share of what it was. None if it was nothing."""
        now = self.now
        if not now.on_spec[self.first_front].any():
            return None
        if np.array_equal(self.earlier, now.baseline):
            first = now.first_hypervolume
        elif self.new_on_front:
            arrival = now.arrival[~now.excluded]
            first = hypervolume_of(self._earlier_normalized, arrival, self.first_front).value
        else:
            return 0.0
        return now.hypervolume / first - 1 if first else None

    @cached_property
    def best(self) -> int | None:
        """The position of the row to put forward."""
        return recommended(self.now) if len(self.now.front) else None

    @cached_property
    def first_best(self) -> int | None:
        """The position of the best row at the start.

        With several objectives it is the best at the weightiest, or else the first. A balanced row
        may be poor at that, and would flatter whatever came later.
        """
        now = self.now
        weights = enumerate(now.settings.goal_weights)
        competing = {index: weight for index, weight in weights if index not in now.scale.windows}
        if competing:
            found = best_at(now, max(competing, key=competing.__getitem__), self.earlier)
            if found is not None:
                return found
        return recommended(now, self.first_front) if len(self.first_front) else None

    @cached_property
    def gains(self) -> list[Gain]:
        now, gains = self.now, list[Gain]()
        if self.best is None:
            return gains
        for index, (name, goal) in enumerate(now.settings.goals.items()):
            first, last = self.first_best, self.best
            if not isinstance(goal, Window):
                first = best_at(now, index, self.earlier)
                found = best_at(now, index, np.ones(len(now.rows), bool))
                last = last if found is None else found
            then = None if first is None else float(now.values[first, index])
            gains.append(Gain(name, goal, then, float(now.values[last, index])))
        return gains

    @cached_property
    def choices(self) -> list[Choice]:
        titles: dict[int, tuple[str, ...]] = {}
        found, settings = [], self.now.settings
        if self.best is not None and len(self.trade_offs) != 1:
            weights = {settings.weights.get(gain.objective, 1) for gain in self.trade_offs}
            title = "Best by the weights" if len(weights) > 1 else "Balanced"
            if not self.trade_offs:
                windows = "the windows" if len(self.now.scale.windows) > 1 else "the window"
                title = f"{'Nearest to' if self.misses_windows else 'Deepest inside'} {windows}"
            found.append((self.best, title))
        for index, gain in enumerate(self.gains):
            if gain in self.trade_offs:
                at = self.now.front[np.argmax(self.now.normalized[self.now.front, index])]
                found.append((int(at), self.title(gain, gain.objective)))
        for position, title in found:
            titles[position] = (*titles.get(position, ()), title)
        return [Choice(self.id_at(position), said) for position, said in titles.items()]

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
        """The id of the best row at the start."""
        return None if self.first_best is None else self.id_at(self.first_best)

    def called(self, number: int) -> str:
        """Such as "trial 72" or "row 12"."""
        return f"{'trial' if number in self.now.recorded else 'row'} {number}"

    def row(self, number: int) -> tuple[pd.Series, int]:
        """Its values, with the outcomes of its repeats averaged, and how many runs those are."""
        rows = self.now.rows
        if number not in rows.index:  # It is excluded.
            return self.now.everything.loc[[number]].astype(object).iloc[0], 1
        at = rows.index.get_loc(number)
        return self.now.pooled.iloc[[at]].astype(object).iloc[0], len(self.runs_of(at))

    def runs_of(self, position: int) -> Array:
        """The positions of all rows that have its configuration."""
        repeats = self.now.repeats
        own = repeats.group[repeats.rows == position]
        return repeats.rows[repeats.group == own[0]] if len(own) else np.array([position])
