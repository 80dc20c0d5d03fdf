"""Run proposed trials through an evaluator, and save each result as it comes."""

import math
import time
import traceback
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from gapminer.compute.errors import GapMinerError, counted, listing
from gapminer.studies.budget import Spending, costs
from gapminer.studies.cells import cell, plain
from gapminer.studies.evaluators.base import Attempt, CancelledError, Evaluator, Result, Value
from gapminer.studies.evaluators.function import Function
from gapminer.studies.handle import Handle
from gapminer.studies.importing import widened
from gapminer.studies.jobs.progress import Progress
from gapminer.studies.proposing import objection
from gapminer.studies.recording import RECORDED
from gapminer.studies.settings import Settings
from gapminer.studies.snapshot import Snapshot
from gapminer.studies.storage.records import Draft, Trial, storable
from gapminer.studies.subjects import needed_outcomes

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
    evaluator.check(settings.names("parameter"), needed_outcomes(settings))
    return evaluator


def waiting(snapshot: Snapshot) -> list[int]:
    """The proposed trials that the space still allows."""
    measured, trials = snapshot.measured, snapshot.with_status("proposed")
    if not trials or not measured.space.axes:
        return []
    allowed = measured.space.allows(measured.codes_for([trial.cells for trial in trials]))
    return [trial.id for trial, fits in zip(trials, allowed, strict=True) if fits]


def check_trials(snapshot: Snapshot, numbers: Sequence[int]) -> None:
    """Refuse, before any work starts, trials that were picked by number and cannot be run."""
    trials, fine = {trial.id: trial for trial in snapshot.trials}, set(waiting(snapshot))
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
        self.progress.step(f"Verifying trial {number}")
        if not (attempt := self._claim(number)):
            return
        try:
            result = self.evaluator.evaluate(attempt)
            if not isinstance(result, Result):
                raise TypeError(f"evaluate returned a {type(result).__name__}, not a Result.")
        except CancelledError:
            raise
        except Exception as error:
            result = Result(failure=f"{type(error).__name__}: {error}", log=traceback.format_exc())
        self._save(attempt, result)
        self.progress.advance()

    def _claim(self, number: int) -> Attempt | None:
        with self.handle.writing() as ledger:
            settings, trial = Settings.from_stored(ledger.header.settings), ledger.trial(number)
            retry = trial.status == "failed" and (trial.finished_at or 0) < self.started
            if trial.status != "proposed" and not retry:
                return None
            if settings.budget is not None:
                spending = Spending.of(settings, ledger.trials())
                if not spending.covers(costs(settings, [trial])[0]):
                    self.tally.over_budget = True
                    return None
            parameters = {name: trial.cells.get(name) for name in settings.names("parameter")}
            retries = {"retries": trial.details.get("retries", 0) + 1} if retry else {}
            ledger.change_trial(
                number,
                status="running",
                job=self.progress.job,
                started_at=time.time(),
                verified_by=self.evaluator.title,
                details={**trial.details, **retries},
            )
        outcomes = needed_outcomes(settings)
        outcomes += [name for name in settings.names("outcome") if name not in outcomes]
        return Attempt(number, parameters, outcomes, self.progress.job, self.progress.cancelled)

    def _save(self, attempt: Attempt, result: Result) -> None:
        with self.handle.writing() as ledger:
            before = Settings.from_stored(ledger.header.settings)
            settings, failure = before, result.failure
            cells: dict[str, Value] = {}
            if failure is None:
                try:
                    settings, cells = _accepted(before, result.outcomes)
                except GapMinerError as error:
                    failure = str(error)
            if settings != before:
                ledger.set_settings(settings.model_dump(mode="json"))
            trial: Trial = ledger.trial(attempt.trial)
            if trial.status == "measured":  # Someone typed a result while this one was running.
                repeat = Draft(attempt.parameters, trial.predicted)
                trial = ledger.trial(ledger.add_trials([repeat], RECORDED, self.handle.user)[0])
            ledger.finish_trial(
                trial.id,
                "measured" if failure is None else "failed",
                cells={**trial.cells, **cells},
                verified_by=self.evaluator.title,
                job=self.progress.job,
                reason=failure and storable(failure)[:1000],
                log=storable(result.log + _unused(result, {**attempt.parameters, **cells})),
            )
        if failure is None:
            self.tally.measured.append(trial.id)
        else:
            self.tally.failed[trial.id] = storable(failure)[:1000]


def _unused(result: Result, cells: Mapping[str, Value]) -> str:
    """What came out but was not stored stays in the log, since it may have cost hours."""
    unused = {name: value for name, value in result.outcomes.items() if name not in cells}
    return f"\nReturned, but not stored: {unused!r:.4000}" if unused else ""


def _accepted(settings: Settings, given: Mapping[str, object]) -> tuple[Settings, dict[str, Value]]:
    """The cells of a good result, and settings with a column for each."""
    fixed = {*settings.names("parameter"), *settings.derived, ""}
    named = {storable(str(name)).strip(): value for name, value in given.items()}
    values = {name: plain(value) for name, value in named.items() if name not in fixed}
    needed = needed_outcomes(settings)
    if absent := [name for name in needed if name not in values]:
        returned = listing(map(str, given)) or "nothing"
        raise GapMinerError(f"The result has no {listing(absent)}; it has {returned}.")
    kept = {k: v for k, v in values.items() if v is not None and v not in (math.inf, -math.inf)}
    settings = widened(settings, pd.DataFrame([kept]), {}, results=True)
    cells = {}
    for name, value in kept.items():
        try:
            cells[name] = cell(value, settings.column(name))
        except GapMinerError:
            if name in needed:
                raise GapMinerError(f"{name!r} came out as {value!r:.60}, not a number.") from None
    cells = {k: v for k, v in cells.items() if v is not None and v not in (math.inf, -math.inf)}
    if bad := [name for name in needed or (() if cells else values) if name not in cells]:
        shown = "NaN" if values[bad[0]] is None else values[bad[0]]
        raise GapMinerError(f"{bad[0]!r} came out as {shown}, not a finite number.")
    return settings, cells
