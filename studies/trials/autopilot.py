"""The autopilot: propose, verify, retrain."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gapminer.compute.errors import SpaceExhaustedError, counted, whole_number
from gapminer.studies.search import proposing, training
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.trials.budget import Spending
from gapminer.studies.trials.verifying import Verifier, waiting

LEAST_GROWTH = 0.001  # of the hypervolume, to count as growth


@dataclass(frozen=True)
class Plan:
    budget: int
    batch: int
    strategy: str
    focus: Focus
    patience: int | None = None  # batches without growth, after which it stops

    def __post_init__(self) -> None:
        whole_number("budget", self.budget, 0)
        whole_number("batch", self.batch, 1)
        if self.patience is not None:
            whole_number("patience", self.patience, 1)

    def stored(self) -> dict[str, Any]:
        counts = {"budget": int(self.budget), "batch": int(self.batch)}
        rest = {"strategy": self.strategy, "focus": self.focus.model_dump(mode="json")}
        return {**counts, **rest, "patience": self.patience and int(self.patience)}

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "Plan":
        focus = Focus.of(stored["focus"])
        return cls(stored["budget"], stored["batch"], stored["strategy"], focus, stored["patience"])


@dataclass(frozen=True)
class EarlyStop:
    reason: str
    planned: bool = False


def finished_by(snapshot: Snapshot, job: str) -> int:
    """From the trials, since a job's own count may lag behind when its process is killed."""
    return sum(trial.job == job for trial in snapshot.with_status("measured", "failed"))


def run(verifier: Verifier, plan: Plan) -> EarlyStop | None:
    """Verify `plan.budget` trials, those that wait first."""
    handle, progress, tally = verifier.handle, verifier.progress, verifier.tally
    snapshot = handle.snapshot()
    progress.done = earlier = finished_by(snapshot, progress.job)
    best, idle = snapshot.measured.hypervolume, 0
    while (left := plan.budget - earlier - len(tally.finished)) > 0:
        count, results = min(left, plan.batch), len(tally.measured)
        spending = Spending.of(snapshot.settings, snapshot.trials)
        if tally.over_budget or not spending.covers(0 if snapshot.settings.trial_cost else 1):
            return EarlyStop(str(spending.refusal()))
        if spending.limit is not None and not snapshot.settings.trial_cost:
            count = min(count, int(spending.limit - spending.spent))
        if plan.patience and idle >= plan.patience:
            return EarlyStop(
                f"Stopped after {counted(idle, 'round')} without a better front.", True
            )
        progress.pause_if_asked()
        try:
            numbers = waiting(snapshot)[:count] or proposing.propose(
                handle, count, plan.strategy, plan.focus, progress
            )
        except SpaceExhaustedError as error:
            return EarlyStop(str(error))
        verifier.verify(numbers)
        training.train(handle.snapshot(), lambda name: progress.step(f"Learning {name}"))
        snapshot = handle.snapshot()
        now = snapshot.measured.hypervolume
        # With no front yet, or no objective, any result is progress.
        grew = now > best * (1 + LEAST_GROWTH) or (not now and len(tally.measured) > results)
        best, idle = (now, 0) if grew else (best, idle + 1)
    return None
