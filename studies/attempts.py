"""A trial's way from proposed to running to finished, inside one transaction."""

import math
import time
from collections.abc import Mapping

import pandas as pd

from gapminer.compute.errors import GapMinerError, listing
from gapminer.studies.budget import Spending, costs
from gapminer.studies.cells import cell, plain
from gapminer.studies.evaluators.base import Attempt, Result, Value
from gapminer.studies.importing import widened
from gapminer.studies.recording import RECORDED
from gapminer.studies.settings import Settings
from gapminer.studies.storage.ledger import Ledger
from gapminer.studies.storage.records import Draft, Trial, storable
from gapminer.studies.subjects import needed_outcomes


def attempt_at(settings: Settings, trial: Trial) -> Attempt:
    parameters = {name: trial.cells.get(name) for name in settings.names("parameter")}
    outcomes = needed_outcomes(settings)
    outcomes += [name for name in settings.names("outcome") if name not in outcomes]
    return Attempt(trial.id, parameters, outcomes)


def start(ledger: Ledger, trial: Trial, job: str, by: str) -> Attempt:
    """Raises `BudgetSpentError` if the budget does not cover it."""
    settings = Settings.from_stored(ledger.header.settings)
    if settings.budget is not None:
        spending = Spending.of(settings, ledger.trials())
        if not spending.covers(costs(settings, [trial])[0]):
            raise spending.refusal()
    retries = {"retries": trial.details.get("retries", 0) + 1} if trial.status == "failed" else {}
    ledger.change_trial(
        trial.id,
        status="running",
        job=job,
        started_at=time.time(),
        verified_by=by,
        details={**trial.details, **retries},
    )
    return attempt_at(settings, trial)


def finish(ledger: Ledger, attempt: Attempt, result: Result, job: str, by: str, user: str) -> Trial:
    """The trial that holds the result: a new one, if someone else has measured this one."""
    before = Settings.from_stored(ledger.header.settings)
    settings, failure = before, result.failure
    cells: dict[str, Value] = {}
    if failure is None:
        try:
            settings, cells = accepted(before, result.outcomes)
        except GapMinerError as error:
            failure = str(error)
    if settings != before:
        ledger.set_settings(settings.model_dump(mode="json"))
    trial = ledger.trial(attempt.trial)
    if trial.status == "measured":
        repeat = Draft(attempt.parameters, trial.predicted)
        trial = ledger.trial(ledger.add_trials([repeat], RECORDED, user)[0])
    ledger.finish_trial(
        trial.id,
        "measured" if failure is None else "failed",
        cells={**trial.cells, **cells},
        verified_by=by,
        job=job,
        reason=failure and storable(failure)[:1000],
        log=storable(result.log + _unused(result, {**attempt.parameters, **cells})),
    )
    outcome = "measured" if failure is None else "got no result from"
    ledger.journal.note(user, f"{outcome} trial {trial.id}" + f" with {by}" * (by != user))
    return ledger.trial(trial.id)


def _unused(result: Result, cells: Mapping[str, Value]) -> str:
    """What came out but was not stored stays in the log, since it may have cost hours."""
    unused = {name: value for name, value in result.outcomes.items() if name not in cells}
    return f"\nReturned, but not stored: {unused!r:.4000}" if unused else ""


def accepted(settings: Settings, given: Mapping[str, object]) -> tuple[Settings, dict[str, Value]]:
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
