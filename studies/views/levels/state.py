"""The Levels page of a study at one moment, under one focus."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.goals import Goal
from gapminer.compute.lazy import cached_property
from gapminer.compute.levels.advice import Aim, effect, improvement_bounds
from gapminer.compute.levels.figures import Figures, Stretch
from gapminer.studies.explore.levels.explorer import Explorer, Filtered
from gapminer.studies.explore.levels.partition import MOST_LEVELS, Partition, partition
from gapminer.studies.state.cells import finite_numbers
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.cache import Recent
from gapminer.studies.views.levels.settings import LevelsView
from gapminer.studies.views.targets import targets

MOST_PARAMETERS = 100
SUGGESTIONS = 3
_PARTITIONS: Recent[list[Partition]] = Recent(2)
_TARGETS: Recent[dict[str, "Target"]] = Recent(8)
_EXPLORERS: Recent[Explorer] = Recent(3)
_AIMS: dict[int, Aim] = {1: "highest", -1: "lowest", 0: "nearest"}  # by a goal's sign


@dataclass(frozen=True)
class Target:
    column: str
    level: str | None = None  # a class of a text outcome, which counts as 1 and the others as 0

    def values(self, rows: pd.DataFrame) -> Array:
        cells = rows[self.column]
        if self.level is None:
            return finite_numbers(cells)
        return np.where(cells.isna(), np.nan, cells == self.level)


@dataclass(frozen=True)
class Group:
    column: Partition
    kept: Array
    bars: list[Figures]  # none if it is switched off; a dropped level's is what it would bring back
    effect: float


@dataclass(frozen=True)
class Suggestion:
    group: int
    level: int
    gain: float


def _targets(snapshot: Snapshot) -> dict[str, Target]:
    """By title: objectives, outcomes, the classes of text outcomes, then any other numbers."""
    settings = snapshot.settings
    found = {name: Target(name) for name in targets(settings)}
    for column in settings.columns:
        if (column.role, column.type) == ("outcome", "text"):
            common = snapshot.measured.rows[column.name].value_counts().index[:MOST_LEVELS]
            found |= {f"{column.name} is {c}": Target(column.name, c) for c in sorted(common)}
    others = [c for c in settings.columns if c.type == "number" and c.role != "ignored"]
    ranked = sorted(others, key=lambda column: column.role != "parameter")
    return found | {column.name: Target(column.name) for column in ranked}


def _partitions(snapshot: Snapshot) -> list[Partition]:
    rows, axes = snapshot.measured.rows, snapshot.measured.space.axes[:MOST_PARAMETERS]
    percent = snapshot.settings.is_percent
    return [partition(a.name, rows[a.name], a.levels, percent=percent(a.name)) for a in axes]


@dataclass(frozen=True)
class LevelsState:
    snapshot: Snapshot
    view: LevelsView
    given_focus: Focus

    @cached_property
    def focus(self) -> Focus:
        return self.snapshot.focus(self.given_focus).within(self.snapshot.measured.rows)

    @cached_property
    def targets(self) -> dict[str, Target]:
        return _TARGETS.get(self.snapshot.version, lambda: _targets(self.snapshot))

    @cached_property
    def target(self) -> str:
        chosen = self.view.target
        return chosen if chosen and chosen in self.targets else next(iter(self.targets), "")

    @property
    def goal(self) -> Goal | None:
        return self.snapshot.settings.goals.get(self.target)

    @property
    def aim(self) -> Aim:
        own = _AIMS[self.goal.sign if self.goal else 1]
        return own if self.view.aim in (None, "nearest") else self.view.aim

    @property
    def obstacle(self) -> str:
        """Why there is nothing to draw, if there is not."""
        if not self.snapshot.row_count:
            return "Nothing has been measured yet; run some trials from Discover."
        if not self.target:
            return "No column holds numbers or is an outcome; choose an outcome on the Data page."
        if not set(self.snapshot.settings.names("parameter")) - {self.target}:
            return "No other column is a parameter; choose some on the Data page."
        return ""

    @cached_property
    def key(self) -> tuple[str, ...]:
        return (*self.snapshot.version, self.target)

    @cached_property
    def explorer(self) -> Explorer:
        def make() -> Explorer:
            columns = _PARTITIONS.get(self.snapshot.version, lambda: _partitions(self.snapshot))
            rows, others = (
                self.snapshot.measured.rows,
                [c for c in columns if c.name != self.target],
            )
            return Explorer.of(rows, self.targets[self.target].values(rows), others)

        return _EXPLORERS.get(self.key, make)

    @cached_property
    def filtered(self) -> Filtered:
        return self.explorer.under(self.focus)

    @cached_property
    def stretch(self) -> Stretch:
        return Stretch.logarithmic(self.explorer.index.values) if self.view.log else Stretch()

    @cached_property
    def _figures(self) -> tuple[list[list[Figures]], Figures]:
        return self.filtered.selection.levels(self.stretch)

    @property
    def whole(self) -> Figures:
        return self._figures[1]

    def is_on(self, name: str) -> bool:
        """A parameter that filters the rows is never hidden."""
        return name not in self.view.off or name in self.focus.filtered

    @cached_property
    def groups(self) -> list[Group]:
        groups = []
        parts = (self.explorer.partitions, self.filtered.kept, self._figures[0])
        for column, kept, figures in zip(*parts, strict=True):
            bars = figures if self.is_on(column.name) else []
            groups.append(Group(column, kept, bars, effect(bars)))
        return groups

    @cached_property
    def suggestions(self) -> list[Suggestion]:
        """At most one for each parameter, the surest gain first."""
        open_levels = {
            index: [level for level, bar in enumerate(g.bars) if g.kept[level] and bar.count]
            for index, g in enumerate(self.groups)
            if g.column.name not in self.view.locked
        }
        rivals, found = sum(map(len, open_levels.values())), []
        for index, levels in open_levels.items():
            group = self.groups[index]
            figures = [group.bars[level] for level in levels]
            gains = improvement_bounds(figures, self.whole, self.aim, rivals, self.goal)
            gains[[group.column.levels[level].kind == "rare" for level in levels]] = 0
            if gains.any():
                found.append(Suggestion(index, levels[gains.argmax()], float(gains.max())))
        return sorted(found, key=lambda each: -each.gain)[:SUGGESTIONS]

    def figures_at(self, step: Focus) -> Figures:
        """Picked rows are no part of a step, so the present ones apply to all."""
        focus = step.within(self.explorer.table).model_copy(update={"rows": self.focus.rows})
        present = focus == self.focus.model_copy(update={"columns": None})
        return self.whole if present else self.explorer.under(focus).selection.whole()
