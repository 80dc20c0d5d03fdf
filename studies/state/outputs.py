"""The outputs of the surrogate: each outcome that is a number, and each level of a class."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.surrogate.classes import chance_of, compared
from gapminer.studies.state.cells import finite_numbers
from gapminer.studies.state.formulas import Formulas, columns_in
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.settings import Settings

MOST_OUTCOMES = 6  # Outcomes that the search needs are modelled however many they are.
MOST_CLASSES = 10
_LARGEST_OUTCOME = 1e150


@dataclass(frozen=True)
class Output:
    column: str
    level: str | float | None = None

    @property
    def name(self) -> str:
        return self.column if self.level is None else chance_of(self.column, self.level)

    def values(self, rows: pd.DataFrame) -> Array:
        cells = rows[self.column]
        if self.level is not None:
            return np.where(cells.isna(), np.nan, cells.isin([self.level]))
        # Programs report a failure as the largest float, which overflows whatever is done with it.
        values = finite_numbers(cells)
        return np.where(np.abs(values) < _LARGEST_OUTCOME, values, np.nan)


def needed_outcomes(settings: Settings) -> list[str]:
    """The outcomes that objectives, constraints and the budget name."""
    outcomes = set(settings.names("outcome"))
    return [name for name in columns_in(Formulas(settings).searched) if name in outcomes]


def outputs_of(measured: Measured) -> list[Output]:
    settings, needed = measured.settings, needed_outcomes(measured.settings)
    others = [name for name in settings.names("outcome") if name not in needed]
    named = [(n, level) for rule in measured.formulas.searched for _, n, level in compared(rule)]
    outputs = []
    for name in needed + others[: max(0, MOST_OUTCOMES - len(needed))]:
        levels = [level for column, level in named if column == name]
        if settings.column(name).type != "text":
            outputs.append(Output(name))
        elif len(counts := measured.rows[name].value_counts()) <= MOST_CLASSES:
            levels += sorted(counts.index)
        outputs += [Output(name, level) for level in dict.fromkeys(levels)]
    return outputs
