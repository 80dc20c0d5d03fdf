"""A study's measured rows at one moment, and what follows from them and its settings."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerWarning
from gapminer.compute.fronts import Scale, hypervolume_of, on_front
from gapminer.compute.hypervolume import Hypervolume
from gapminer.compute.lazy import cached_property
from gapminer.compute.repeats import Repeats
from gapminer.compute.space.digits import breaks
from gapminer.compute.space.expression import Expression
from gapminer.compute.space.space import Space
from gapminer.studies.state.axes import axis_of, codes_of
from gapminer.studies.state.cells import finite_numbers, frame_of
from gapminer.studies.state.failures import (
    emptied,
    is_set_aside,
    lacking,
    stated_failures,
    unexplained,
    with_failures,
)
from gapminer.studies.state.formulas import Formulas, columns_in, evaluate, operands_of
from gapminer.studies.state.links import by_leader, describing, link_of
from gapminer.studies.state.lists import with_list
from gapminer.studies.state.settings import Settings
from gapminer.studies.storage.records import Value

NONE_FEASIBLE = (
    "No measured row meets the constraints, so none is best; search for one, or loosen them."
)
_LEAST_BASELINE = 5
_GUARDED_OUTCOMES = 12  # besides the needed ones; more than get a model


@dataclass(frozen=True)
class Measured:
    settings: Settings
    table: pd.DataFrame  # by id, excluded rows too
    excluded: Array  # a boolean for each row of `table`
    arrival: Array  # for each row of `table`, the study's revision when it came
    awaited: Sequence[range] = ()  # the ids of each file that calls results PENDING, or the like
    recorded: Sequence[int] = ()  # the ids of the rows that were trials
    guessed_plans: Sequence[range] = ()  # the ids of each other file that looks like a plan
    listed: pd.DataFrame | None = None  # the list to choose from, as it is stored

    @classmethod
    def unsaved(
        cls, settings: Settings, table: pd.DataFrame, listed: pd.DataFrame | None = None
    ) -> "Measured":
        size = len(table)
        return cls(settings, table, np.zeros(size, bool), np.ones(size, int), listed=listed)

    @property
    def candidates(self) -> pd.DataFrame | None:
        """`listed`, under the present names."""
        if self.listed is None:
            return None
        return self.listed.rename(columns=self.settings.present_names)

    @cached_property
    def formulas(self) -> Formulas:
        return Formulas(self.settings)

    @cached_property
    def everything(self) -> pd.DataFrame:
        """`table` with the derived columns."""
        table = self.table.copy(deep=False)
        for name, values in self.formulas.derive(self.table).items():
            table[name] = values
        return table

    @cached_property
    def rows(self) -> pd.DataFrame:
        """The rows that count. Every array below has an entry for each of them.

        A value that stands for a failure is missing here.
        """
        if failures := stated_failures(self.settings):
            table = emptied(self.table[~self.excluded], failures)
            for name, values in self.formulas.derive(table).items():
                table[name] = values
            return table
        return self.everything[~self.excluded] if self.excluded.any() else self.everything

    @cached_property
    def needed_outcomes(self) -> list[str]:
        """Those that objectives, constraints and the budget name."""
        outcomes = set(self.settings.names("outcome"))
        return [name for name in columns_in(self.formulas.searched) if name in outcomes]

    @cached_property
    def awaited_outcomes(self) -> list[str]:
        """Those that a trial is run for: the objectives', or else the needed ones, or else all."""
        aims = [n for n in columns_in(self.formulas.objectives) if n in self.needed_outcomes]
        return aims or self.needed_outcomes or self.settings.names("outcome")

    @cached_property
    def _believed(self) -> "Measured | None":
        settings, found = self.settings, {}
        others = settings.names("outcome")[:_GUARDED_OUTCOMES]
        for name in dict.fromkeys([*self.needed_outcomes, *others]):
            if (column := settings.column(name)).type == "number":
                odd = unexplained(settings, self.rows, name)
                if aside := [each.value for each in odd if is_set_aside(settings, name, each)]:
                    found[name] = [*column.failure_values, *aside]
        if not found:
            return None
        result = replace(self, settings=with_failures(settings, found))
        vars(result)["_believed"] = None
        if "space" in vars(self):  # Outcomes have no bearing on it.
            vars(result)["space"] = self.space
        return result

    @property
    def believed(self) -> "Measured":
        """As the search sees it: a plain penalty, such as 1e9, is a failure even if not stated."""
        return self._believed or self

    @cached_property
    def _marked_failed(self) -> Array:
        """Which rows hold a failure value in a needed outcome that no repeat of theirs has."""
        result = np.zeros(len(self.rows), bool)
        for name, values in stated_failures(self.settings).items():
            if name in {*self.needed_outcomes, *self.awaited_outcomes}:
                marked = np.isin(finite_numbers(self.table[name]), values)[~self.excluded]
                result |= marked & lacking(self.pooled, [name])
        return result

    @cached_property
    def blank(self) -> Array:
        """Which imported rows have none of the awaited outcomes, and no repeat that has."""
        result = lacking(self.rows, self.awaited_outcomes)
        if result.any():
            result &= lacking(self.pooled, self.awaited_outcomes) & ~self._marked_failed
            result &= ~self.rows.index.isin(self.recorded)
        return result

    @cached_property
    def failed(self) -> Array:
        """Which rows were tried and gave no result. The search avoids where they lie."""
        stated = self.settings.blank_rows == "failed"
        return self._marked_failed | self.blank if stated else self._marked_failed

    @cached_property
    def planned(self) -> Array:
        """Which rows have yet to be tried. Without a list, only they are proposed."""
        meaning, ids = self.settings.blank_rows, self.rows.index
        result = np.full(len(ids), meaning == "planned")
        for file in (*self.awaited, *self.guessed_plans) if meaning is None else ():
            result |= (ids >= file.start) & (ids < file.stop)
        return result & self.blank if result.any() else result

    @cached_property
    def space(self) -> Space:
        extent = with_list(self.settings, self.rows, self.candidates)
        left_out = self.table[self.excluded]
        parameters = set(self.settings.names("parameter"))
        groups = by_leader(self.settings.follows)
        described = {leader: describing(leader, extent, left_out) for leader in groups}
        sources = {name: described[leader] for name, leader in self.settings.follows.items()}
        axes = [
            axis_of(
                column,
                sources.get(column.name, extent)[column.name],
                left_out[column.name],
                self.settings.described_levels(column.name),
            )
            for column in self.settings.columns
            if column.role == "parameter"
        ]
        rules = [rule for rule in self.formulas.constraints if parameters.issuperset(rule.columns)]
        space = Space(tuple(axes), tuple(rules), tuple(self.formulas.conditions.items()))
        links = (link_of(space, name, groups[name], rows) for name, rows in described.items())
        return replace(space, links=tuple(links))

    @cached_property
    def codes(self) -> Array:
        return self.space.filled(codes_of(self.space, self.rows))

    def codes_for(self, cells: Sequence[Mapping[str, Value]]) -> Array:
        columns = [column for column in self.settings.columns if column.role == "parameter"]
        return self.space.filled(codes_of(self.space, frame_of(cells, columns, range(len(cells)))))

    @cached_property
    def outcome_constraints(self) -> tuple[Expression, ...]:
        """The constraints that name an outcome."""
        on_parameters = {rule.text for rule in self.space.constraints}
        return tuple(rule for rule in self.formulas.constraints if rule.text not in on_parameters)

    @cached_property
    def repeats(self) -> Repeats:
        return Repeats.among(self.codes)

    @cached_property
    def pooled(self) -> pd.DataFrame:
        """`rows`, with the outcomes of a repeated configuration replaced by their mean."""
        if not len(self.repeats.rows):
            return self.rows
        table = self.rows.copy(deep=False)
        for column in self.settings.columns:
            if column.role == "outcome" and column.type != "text":
                own = finite_numbers(table[column.name])
                if not np.array_equal(own, means := self.repeats.means(own), equal_nan=True):
                    table[column.name] = means
        for name, values in self.formulas.derive(table).items():
            table[name] = self.repeats.means(values)
        return table

    def _objectives(self, table: pd.DataFrame) -> Array:
        values = np.empty((len(table), len(self.settings.objectives)), order="F")
        for index, name in enumerate(self.settings.objectives):
            values[:, index] = finite_numbers(table[name])
        return values

    @cached_property
    def single_values(self) -> Array:
        """(rows, objectives), NaN where a value is missing or infinite."""
        return self._objectives(self.rows)

    @cached_property
    def values(self) -> Array:
        """The same by the means of repeats, so that a lucky one does not reach the front."""
        return self.single_values if self.pooled is self.rows else self._objectives(self.pooled)

    @cached_property
    def breaks_a_rule(self) -> Array:
        """Which rows break a rule on parameters, even allowing for the digits that were typed.

        A rule on a parameter that a row has no value for has nothing to say.
        """
        result = np.zeros(len(self.rows), bool)
        for rule in self.space.constraints:
            result |= breaks(rule, operands_of(rule, self.rows), evaluate(rule, self.rows))
        return result

    @cached_property
    def feasible(self) -> Array:
        result = ~self.breaks_a_rule
        for rule in self.outcome_constraints:
            result &= evaluate(rule, self.pooled) == 0
        return result

    @cached_property
    def contends(self) -> Array:
        """Which rows can be on the front. Repeats that differ count once, as their first."""
        return self.feasible & ~self.repeats.merged(self.single_values)

    @cached_property
    def baseline(self) -> Array:
        """Which rows the study began with: its first import, or else its first few results."""
        arrival = self.arrival[~self.excluded]
        complete = arrival[np.isfinite(self.single_values).all(axis=1)]
        if len(complete) < _LEAST_BASELINE:
            return np.ones(len(arrival), bool)
        return arrival <= np.partition(complete, _LEAST_BASELINE - 1)[_LEAST_BASELINE - 1]

    @cached_property
    def scale(self) -> Scale:
        """Set by the baseline alone, so that hypervolumes compare over the study's life."""
        goals = self.settings.goals
        stated = [self.settings.reference.get(name) for name in goals]
        return Scale.around(self.believed.single_values[self.baseline], [*goals.values()], stated)

    @cached_property
    def on_spec(self) -> Array:
        """Which rows meet the constraints and lie inside every window."""
        return self.feasible & self.scale.inside(self.values)

    @property
    def has_windows(self) -> bool:
        """Whether a goal is one. Without any goal, an outcome constraint counts."""
        return bool(self.scale.windows if self.settings.objectives else self.outcome_constraints)

    @cached_property
    def normalized(self) -> Array:
        """NaN for rows that cannot be on the front."""
        return np.where(self.contends[:, None], self.scale.normalize(self.values), np.nan)

    def front_rows(self) -> pd.DataFrame:
        """It warns if the constraints leave none."""
        if len(self.rows) and not self.feasible.any():
            warnings.warn(NONE_FEASIBLE, GapMinerWarning, stacklevel=3)
        return self.pooled.iloc[self.front]

    @cached_property
    def front(self) -> Array:
        """Positions in `rows`, best first by the first objective."""
        members = np.flatnonzero(on_front(self.normalized))
        return members[np.lexsort(-self.normalized[members].T[::-1])] if len(members) else members

    @cached_property
    def _volume(self) -> Hypervolume:
        return hypervolume_of(self.normalized, self.arrival[~self.excluded], self.front)

    @property
    def hypervolume(self) -> float:
        return self._volume.value

    @property
    def hypervolume_estimated(self) -> bool:
        """Whether `hypervolume` or `first_hypervolume` is an estimate."""
        return self._volume.estimated or self._first_volume.estimated

    @cached_property
    def at_start(self) -> "Measured":
        """The baseline's rows alone."""
        if self.baseline.all():
            return self
        return Measured.unsaved(
            self.settings, self.table[~self.excluded][self.baseline], self.listed
        )

    @cached_property
    def _first_volume(self) -> Hypervolume:
        if self.baseline.all():
            return self._volume
        normalized, arrival = (
            self.normalized[self.baseline],
            self.arrival[~self.excluded][self.baseline],
        )
        if len(self.repeats.rows):
            first = self.at_start
            normalized = np.where(
                first.contends[:, None], self.scale.normalize(first.values), np.nan
            )
        return hypervolume_of(normalized, arrival, np.flatnonzero(on_front(normalized)))

    @cached_property
    def first_hypervolume(self) -> float:
        # An estimate passed through the first one on its way, unless a repeat changed a mean.
        if self._volume.estimated and not len(self.repeats.rows):
            return self._volume.until(self.arrival[~self.excluded][self.baseline].max())
        return self._first_volume.value
