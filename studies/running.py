"""The loop: propose, verify, retrain."""

from dataclasses import dataclass

from gapminer.compute.errors import SpaceExhaustedError, whole_number
from gapminer.studies import modelling, proposing
from gapminer.studies.budget import Spending
from gapminer.studies.focus import Focus
from gapminer.studies.verifying import Verifier, waiting


@dataclass(frozen=True)
class Plan:
    budget: int
    batch: int
    strategy: str
    focus: Focus

    def __post_init__(self) -> None:
        whole_number("budget", self.budget, 0)
        whole_number("batch", self.batch, 1)


def run(verifier: Verifier, plan: Plan) -> str | None:
    """Verify `plan.budget` trials, those that wait first. Returns the reason for an early stop."""
    handle, progress, tally = verifier.handle, verifier.progress, verifier.tally
    while (left := plan.budget - len(tally.finished)) > 0:
        snapshot, count = handle.snapshot(), min(left, plan.batch)
        spending = Spending.of(snapshot.settings, snapshot.trials)
        if tally.over_budget or not spending.covers(0 if snapshot.settings.trial_cost else 1):
            return str(spending.refusal())
        if spending.limit is not None and not snapshot.settings.trial_cost:
            count = min(count, int(spending.limit - spending.spent))
        try:
            numbers = waiting(snapshot)[:count] or proposing.propose(
                handle, count, plan.strategy, plan.focus, progress
            )
        except SpaceExhaustedError as error:
            return str(error)
        verifier.verify(numbers)
        modelling.train(handle.snapshot(), lambda name: progress.step(f"Learning {name}"))
    return None
