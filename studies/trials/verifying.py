"""Run proposed trials through an evaluator, and save each result as it comes."""

import threading
import time
import traceback
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field, replace
from typing import Any

from gapminer.compute.errors import GapMinerError, counted
from gapminer.compute.progress import CancelledError, Progress
from gapminer.studies.search.proposing import objection
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.lists import PLAN_ROW, as_stated
from gapminer.studies.state.outputs import needed_outcomes
from gapminer.studies.state.settings import Settings
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.database import StorageError
from gapminer.studies.storage.records import Trial
from gapminer.studies.trials import attempts, unsaved
from gapminer.studies.trials.budget import BudgetSpentError, Spending, costs
from gapminer.studies.trials.evaluators import naming
from gapminer.studies.trials.evaluators.base import Attempt, Evaluator, Result
from gapminer.studies.trials.evaluators.function import Function

Evaluate = Evaluator | Callable[[dict[str, Any]], Any]


@dataclass
class Tally:
    measured: list[int] = field(default_factory=list)
    failed: dict[int, str] = field(default_factory=dict)
    over_budget: bool = False
    epilogue: str = ""

    @property
    def finished(self) -> list[int]:
        return sorted([*self.measured, *self.failed])

    @property
    def failures(self) -> str:
        first = (f"{len(self.failed):,} failed; trial {n}: {why}" for n, why in self.failed.items())
        return next(first, "")

    def __str__(self) -> str:
        parts = [f"Measured {counted(len(self.measured), 'trial')}.", self.failures]
        return " ".join(
            filter(None, [*parts, self.epilogue or "The budget covers no more." * self.over_budget])
        )


def evaluator_for(settings: Settings, evaluate: Evaluate) -> Evaluator:
    if not isinstance(evaluate, Evaluator) and not callable(evaluate):
        raise GapMinerError(
            f"evaluate must be a function or an Evaluator, not a {type(evaluate).__name__}; "
            "wrap a command in gapminer.Command, or a table in gapminer.LookupTable."
        )
    evaluator = evaluate if isinstance(evaluate, Evaluator) else Function(evaluate)
    naming.check(
        evaluator, settings.names("parameter"), needed_outcomes(settings), settings.former_names
    )
    return evaluator


def waiting(snapshot: Snapshot) -> list[int]:
    """The proposed trials that the space still allows."""
    measured, trials = snapshot.measured, snapshot.with_status("proposed")
    if not trials or not measured.space.axes:
        return []
    allowed = measured.space.allows(codes := measured.codes_for([trial.cells for trial in trials]))
    if any(planned := [PLAN_ROW in trial.details for trial in trials]):
        allowed |= as_stated(measured.space, measured.settings).allows(codes) & planned
    return [trial.id for trial, fits in zip(trials, allowed, strict=True) if fits]


def check_trials(snapshot: Snapshot, numbers: Sequence[int]) -> None:
    """Refuse, before any work starts, trials that were picked by number and cannot be run."""
    snapshot.header.require_open()
    trials, fine = snapshot.by_id, set(waiting(snapshot))
    for number in numbers:
        if number not in trials:
            raise GapMinerError(f"There is no trial {number}; pick among the proposals.")
        if number not in fine and (reason := objection(snapshot.measured, trials[number].cells)):
            raise GapMinerError(f"Trial {number} cannot be run: {reason}; edit or reject it.")
    spending = Spending.of(snapshot.settings, snapshot.trials)
    each = costs(snapshot.settings, [trials[number] for number in numbers])
    if numbers and not any(map(spending.covers, each)):
        raise spending.refusal()


class Verifier:
    """Each trial is claimed as it starts, so two who verify the same one run it once."""

    def __init__(self, handle: Handle, evaluator: Evaluator, progress: Progress) -> None:
        self.handle, self.evaluator, self.progress = handle, evaluator, progress
        self.tally = Tally()
        self.started = time.time()
        self._claiming = threading.Lock()  # Or its own threads would keep overtaking each other.

    @property
    def credited(self) -> str:
        """The job that finished trials count for."""
        return self.progress.job

    def verify(self, numbers: Sequence[int]) -> None:
        if self.evaluator.parallel == 1:
            for number in numbers:
                self._one(number)
            return
        with ThreadPoolExecutor(self.evaluator.parallel) as pool:
            try:
                for future in as_completed([pool.submit(self._one, n) for n in numbers]):
                    future.result()
            except BaseException as error:
                # Running trials are costly: only an interruption stops them.
                if not isinstance(error, Exception):
                    self.progress.cancelled.set()
                pool.shutdown(cancel_futures=True)
                raise

    def _one(self, number: int) -> None:
        self.progress.step(f"Running trial {number}")
        if not (attempt := self._claim(number)):
            return
        try:
            result = naming.evaluate(self.evaluator, attempt)
            if not isinstance(result, Result):
                raise TypeError(f"evaluate returned a {type(result).__name__}, not a Result.")
        except CancelledError:
            raise
        except Exception as error:
            result = Result(failure=f"{type(error).__name__}: {error}", log=traceback.format_exc())
        self._count(self._save(attempt, result))

    def _count(self, trial: Trial) -> None:
        if trial.status == "measured":
            self.tally.measured.append(trial.id)
        else:
            self.tally.failed[trial.id] = trial.reason or ""
        self.progress.advance()

    def _claim(self, number: int) -> Attempt | None:
        job = self.progress.job

        def start(snapshot: Snapshot) -> Attempt | None:
            trial = snapshot.trial(number)
            earlier = (trial.finished_at or 0) < self.started and trial.job != self.credited
            if trial.status != "proposed" and not (trial.status == "failed" and earlier):
                return None
            attempts.affordable(snapshot, [trial])
            with self.handle.writing() as transaction:
                return attempts.start(transaction, snapshot, trial, job, self.evaluator.title)

        try:
            with self._claiming:
                unsaved.deliver_all(self.handle.home)  # One of them may be this trial's.
                attempt = self.handle.change(start)
        except BudgetSpentError:
            self.tally.over_budget = True
            return None
        return attempt and replace(attempt, token=job, cancelled=self.progress.cancelled)

    def _save(self, attempt: Attempt, result: Result) -> Trial:
        """The result may have cost hours, so a worker holds on to it until the database has it."""
        home, on_disk = self.handle.home, False
        held = unsaved.Unsaved.of(self.handle, attempt, result, self.credited, self.evaluator.title)
        while True:
            on_disk = on_disk or unsaved.keep(home, held)
            try:
                return unsaved.deliver(home, held)
            except StorageError as error:
                gave = f"Trial {attempt.trial} gave {held.failure or held.outcomes!r:.2000}"
                told = f"{gave}, which {unsaved.KEPT if on_disk else 'is not saved'}. {error}"
                if not self.progress.wait_out(told):
                    raise type(error)(told) from error
