"""The autopilot: propose, verify, retrain."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from gapminer.compute.errors import GapMinerError, SpaceExhaustedError, counted, whole_number
from gapminer.studies import modelling, proposing
from gapminer.studies.budget import Spending
from gapminer.studies.focus import Focus
from gapminer.studies.handle import Handle
from gapminer.studies.jobs.queue import Queue
from gapminer.studies.jobs.recovery import recover
from gapminer.studies.snapshot import Snapshot
from gapminer.studies.verifying import Verifier, waiting

LEAST_GROWTH = 0.001  # of the hypervolume, to count as growth
_JOBS_SEARCHED = 200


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


def unfinished(handle: Handle) -> Plan:
    """What is left of the last run, if that was stopped or died."""
    queue = Queue(handle.home.database)
    recover(handle.home)
    runs = [job for job in queue.latest(handle.uid, _JOBS_SEARCHED) if "plan" in job.arguments]
    if runs and runs[0].status in ("cancelled", "failed"):
        plan = Plan.from_stored(runs[0].arguments["plan"])
        return replace(
            plan, budget=max(0, plan.budget - finished_by(handle.snapshot(), runs[0].id))
        )
    state = "is still going" if runs and runs[0].active else "ended as planned"
    cause = f"The last run {state}" if runs else "The study has had no run"
    raise GapMinerError(f"{cause}, so there is nothing to resume; start one with a budget.")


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
        modelling.train(handle.snapshot(), lambda name: progress.step(f"Learning {name}"))
        snapshot = handle.snapshot()
        now = snapshot.measured.hypervolume
        # With no front yet, or no objective, any result is progress.
        grew = now > best * (1 + LEAST_GROWTH) or (not now and len(tally.measured) > results)
        best, idle = (now, 0) if grew else (best, idle + 1)
    return None
