"""What a study's verifications have cost, as a count or in the user's own unit."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerError
from gapminer.studies.state.cells import frame_of
from gapminer.studies.state.formulas import Formulas, evaluate
from gapminer.studies.state.settings import Settings
from gapminer.studies.storage.records import Trial

PAID = ("running", "measured", "failed")


class BudgetSpentError(GapMinerError):
    """The study's budget does not cover another trial."""


def costs(settings: Settings, trials: Sequence[Trial]) -> Array:
    """An outcome that is not measured yet counts as predicted; an unknown cost is NaN."""
    formula = Formulas(settings).trial_cost
    if formula is None:
        return np.ones(len(trials))
    cells = [{**{n: mean for n, (mean, _) in t.predicted.items()}, **t.cells} for t in trials]
    columns = [settings.column(name) for name in formula.columns]
    return np.maximum(evaluate(formula, frame_of(cells, columns, range(len(cells)))), 0)


@dataclass(frozen=True)
class Spending:
    spent: float
    limit: float | None
    usual: float  # stands in for a cost that is not known

    @classmethod
    def of(cls, settings: Settings, trials: Sequence[Trial]) -> "Spending":
        # A failed trial that is run again was paid for each time.
        times = np.array([(t.status in PAID) + t.details.get("retries", 0) for t in trials], int)
        each = costs(settings, trials)
        known = each[(times > 0) & ~np.isnan(each)]
        usual = float(known.mean()) if len(known) else 0.0
        return cls(float(np.nan_to_num(each, nan=usual) @ times), settings.budget, usual)

    def covers(self, cost: float) -> bool:
        if self.limit is None:
            return True
        total = self.spent + (self.usual if np.isnan(cost) else cost)
        return self.spent < self.limit and total <= self.limit * (1 + 1e-12)

    def refusal(self) -> BudgetSpentError:
        return BudgetSpentError(
            f"The budget does not cover another trial ({self.spent:,.6g} of "
            f"{self.limit:,.6g} is spent); raise it to go on."
        )
