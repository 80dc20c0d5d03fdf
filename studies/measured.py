"""A study's measured rows at one moment, and what follows from them and its settings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.fronts import Scale, hypervolume, on_front
from gapminer.compute.space.space import Space
from gapminer.studies.axes import axis_of, codes_of
from gapminer.studies.cells import frame_of
from gapminer.studies.evaluators.base import Value
from gapminer.studies.formulas import Formulas, evaluate
from gapminer.studies.settings import Settings

_LEAST_BASELINE = 5


@dataclass(frozen=True)
class Measured:
    settings: Settings
    table: pd.DataFrame  # by id, excluded rows too
    excluded: Array  # a boolean for each row of `table`
    arrival: Array  # for each row of `table`, the study's revision when it came

    @classmethod
    def unsaved(cls, settings: Settings, table: pd.DataFrame) -> "Measured":
        return cls(settings, table, np.zeros(len(table), bool), np.ones(len(table), int))

    @cached_property
    def formulas(self) -> Formulas:
        return Formulas(self.settings)

    @cached_property
    def everything(self) -> pd.DataFrame:
        """`table` with the derived columns."""
        table = self.table.copy(deep=False)
        for name, formula in self.formulas.derived.items():
            table[name] = evaluate(formula, self.table)
        return table

    @cached_property
    def rows(self) -> pd.DataFrame:
        """The rows that count. Every array below has an entry for each of them."""
        return self.everything[~self.excluded] if self.excluded.any() else self.everything

    @cached_property
    def space(self) -> Space:
        left_out = self.table[self.excluded]
        parameters = self.settings.names("parameter")
        axes = [
            axis_of(column, self.rows[column.name], left_out[column.name])
            for column in self.settings.columns
            if column.role == "parameter"
        ]
        rules = [rule for rule in self.formulas.constraints if set(rule.columns) <= {*parameters}]
        return Space(tuple(axes), tuple(rules))

    @cached_property
    def codes(self) -> Array:
        return codes_of(self.space, self.rows)

    def codes_for(self, cells: Sequence[Mapping[str, Value]]) -> Array:
        columns = [column for column in self.settings.columns if column.role == "parameter"]
        return codes_of(self.space, frame_of(cells, columns, range(len(cells))))

    @cached_property
    def values(self) -> Array:
        """(rows, objectives), NaN where a value is missing or infinite."""
        values = np.empty((len(self.rows), len(self.formulas.objectives)), order="F")
        for index, objective in enumerate(self.formulas.objectives):
            values[:, index] = evaluate(objective, self.rows)
        return values

    @cached_property
    def feasible(self) -> Array:
        """A row stays feasible under a rule on a parameter that does not apply to it."""
        result = np.ones(len(self.rows), bool)
        for rule in self.formulas.constraints:
            violation = evaluate(rule, self.rows)
            result &= ~(violation > 0) if rule in self.space.constraints else violation == 0
        return result

    @cached_property
    def baseline(self) -> Array:
        """Which rows the study began with: its first import, or else its first few results."""
        arrival = self.arrival[~self.excluded]
        complete = arrival[np.isfinite(self.values).all(axis=1)]
        if len(complete) < _LEAST_BASELINE:
            return np.ones(len(arrival), bool)
        return arrival <= np.partition(complete, _LEAST_BASELINE - 1)[_LEAST_BASELINE - 1]

    @cached_property
    def scale(self) -> Scale:
        """Set by the baseline alone, so that hypervolumes compare over the study's life."""
        goals = self.settings.objectives
        signs = np.array([1.0 if goal == "maximize" else -1.0 for goal in goals.values()])
        scale = Scale.around(self.values[self.baseline], signs)
        reference, unit = scale.reference.copy(), scale.unit.copy()
        for index, name in enumerate(goals):
            if name in self.settings.reference:
                best = reference[index] + unit[index]
                reference[index] = self.settings.reference[name]
                if (best - reference[index]) * signs[index] > 0:
                    unit[index] = best - reference[index]
        return Scale(reference, unit)

    @cached_property
    def gains(self) -> Array:
        """NaN for rows that cannot be on the front."""
        return np.where(self.feasible[:, None], self.scale.gains(self.values), np.nan)

    @cached_property
    def front(self) -> Array:
        """Positions in `rows`, best first by the first objective."""
        members = np.flatnonzero(on_front(self.gains))
        return members[np.lexsort(-self.gains[members].T[::-1])] if len(members) else members

    @cached_property
    def hypervolume(self) -> float:
        return hypervolume(self.gains[self.front])

    @cached_property
    def first_hypervolume(self) -> float:
        return hypervolume(self.gains[self.baseline])
