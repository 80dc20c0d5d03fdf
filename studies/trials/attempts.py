"""A trial's way from proposed to running to finished."""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from gapminer.compute.errors import GapMinerError, listing
from gapminer.compute.space.expression import NONE
from gapminer.studies.rows.importing import widened
from gapminer.studies.state.cells import cell, plain
from gapminer.studies.state.nones import for_program
from gapminer.studies.state.outputs import needed_outcomes
from gapminer.studies.state.settings import Settings, as_typed
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.database import StaleError
from gapminer.studies.storage.former_names import with_keys
from gapminer.studies.storage.records import RECORDED, Draft, Trial, Value, storable
from gapminer.studies.storage.transaction import Transaction
from gapminer.studies.trials.budget import Spending, costs
from gapminer.studies.trials.evaluators.base import Attempt, Result
from gapminer.studies.trials.evaluators.naming import renaming_hint


def attempt_at(settings: Settings, trial: Trial) -> Attempt:
    parameters = {
        c.name: for_program(trial.cells.get(c.name), c)
        for c in settings.columns
        if c.role == "parameter"
    }
    outcomes = needed_outcomes(settings)
    outcomes += [name for name in settings.names("outcome") if name not in outcomes]
    return Attempt(trial.id, parameters, outcomes, former_names=settings.former_names)


def affordable(snapshot: Snapshot, trials: Sequence[Trial]) -> Trial:
    """The first that the budget covers. Raises `BudgetSpentError` if there is none."""
    settings = snapshot.settings
    if settings.budget is None:
        return trials[0]
    spending = Spending.of(settings, snapshot.trials)
    for trial, cost in zip(trials, costs(settings, trials), strict=True):
        if spending.covers(cost):
            return trial
    raise spending.refusal()


def start(transaction: Transaction, snapshot: Snapshot, trial: Trial, job: str, by: str) -> Attempt:
    """Raises `StaleError` if the trial, or what was spent, is no longer as in `snapshot`."""
    settings = snapshot.settings
    transaction.require_settings(snapshot.header)
    if settings.budget is not None:
        transaction.require_revision(snapshot.header)
    if transaction.trial(trial.id).stamp != trial.stamp:
        raise StaleError
    retries = {"retries": trial.details.get("retries", 0) + 1} if trial.status == "failed" else {}
    transaction.change_trial(
        trial.id,
        status="running",
        job=job,
        started_at=time.time(),
        verified_by=by,
        details={**trial.details, **retries},
    )
    return attempt_at(settings, trial)


@dataclass(frozen=True)
class Ending:
    """A result as it will be stored."""

    attempt: Attempt
    cells: Mapping[str, Value]
    failure: str | None
    log: str
    settings: Settings | None  # if it brings new columns


def ending_of(before: Settings, attempt: Attempt, result: Result) -> Ending:
    settings, failure, renames = before, result.failure, before.present_names
    attempt = replace(attempt, parameters=with_keys(attempt.parameters, renames))
    result = replace(result, outcomes=_under_exact_names(before, result.outcomes))
    failure = failure and failure + renaming_hint(failure, before.former_names)
    cells: dict[str, Value] = {}
    if failure is None:
        try:
            settings, cells = accepted(before, result.outcomes)
        except GapMinerError as error:
            failure = str(error)
    log = storable(result.log + _unused(result, {**attempt.parameters, **cells}))
    failure = failure and storable(failure)[:1000]
    return Ending(attempt, cells, failure, log, None if settings == before else settings)


def _as_cells(attempt: Attempt, trial: Trial) -> dict[str, Value]:
    """What was run. Only the trial tells the level None from a parameter that does not apply."""
    return {
        name: NONE if value is None and trial.cells.get(name) == NONE else value
        for name, value in attempt.parameters.items()
    }


def finish(transaction: Transaction, ending: Ending, job: str, by: str, user: str) -> Trial:
    """The trial that holds the result: a new one, if someone else has measured this one."""
    if ending.settings:
        transaction.set_settings(ending.settings.model_dump(mode="json"))
    trial = transaction.trial(ending.attempt.trial)
    if trial.status == "measured":
        repeat = Draft(_as_cells(ending.attempt, trial), trial.predicted)
        trial = transaction.trial(transaction.add_trials([repeat], RECORDED, user)[0])
    transaction.finish_trial(
        trial.id,
        "measured" if ending.failure is None else "failed",
        cells={**trial.cells, **ending.cells},
        verified_by=by,
        job=job,
        reason=ending.failure,
        log=ending.log,
    )
    outcome = "measured" if ending.failure is None else "got no result from"
    transaction.journal.note(user, f"{outcome} trial {trial.id}" + f" with {by}" * (by != user))
    return transaction.trial(trial.id)


def _unused(result: Result, cells: Mapping[str, Value]) -> str:
    """What came out but was not stored stays in the log, since it may have cost hours."""
    unused = {name: value for name, value in result.outcomes.items() if name not in cells}
    return f"\nReturned, but not stored: {unused!r:.4000}" if unused else ""


def _under_exact_names(settings: Settings, given: Mapping[str, object]) -> dict[str, object]:
    """A doubtful name stays as it came, since refusing it would lose the result."""
    named = {storable(str(name)).strip(): value for name, value in given.items()}
    return with_keys(named, as_typed(settings).among(named, strict=False))


def accepted(settings: Settings, given: Mapping[str, object]) -> tuple[Settings, dict[str, Value]]:
    """The cells of a good result, and settings with a column for each."""
    fixed = {*settings.names("parameter"), *settings.derived, *settings.present_names, ""}
    named = _under_exact_names(settings, given)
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
