"""Changes to a study that need no model: its settings, its exclusions and its trials' fates."""

import numbers
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from gapminer.compute.errors import GapMinerError, listing, numbered
from gapminer.studies.checks import check
from gapminer.studies.configure import configured, tidied
from gapminer.studies.differences import differences
from gapminer.studies.handle import Handle
from gapminer.studies.jobs.recovery import recover
from gapminer.studies.settings import Settings
from gapminer.studies.snapshot import Snapshot
from gapminer.studies.storage.database import StaleError
from gapminer.studies.storage.records import Status, Trial, storable

Ids = int | Iterable[int]
Changes = Mapping[str, Any] | Callable[[Settings], Mapping[str, Any]]


def id_list(ids: Ids) -> list[int]:
    given: list[Any] = (
        list(ids) if isinstance(ids, Iterable) and not isinstance(ids, str) else [ids]
    )
    for number in given:
        if isinstance(number, bool) or not isinstance(number, numbers.Real) or number % 1 != 0:
            raise GapMinerError(f"{number!r} is not an id; give whole numbers.")
    return list(dict.fromkeys(int(number) for number in given))


def configure(handle: Handle, changes: Changes, seen: int | None = None) -> None:
    """Checking can be slow, so it holds no lock, and starts over if someone else was quicker.

    Changes that build on the settings come as a function of them, so as to undo nobody's. With
    `seen`, a revision, it refuses to overwrite what someone else has set since.
    """
    while True:
        snapshot = handle.snapshot()
        wanted = changes(snapshot.settings) if callable(changes) else changes
        settings = configured(snapshot.measured, tidied(wanted))
        same_order = list(settings.objectives) == list(snapshot.settings.objectives)
        if settings == snapshot.settings and same_order:
            return
        stored, notes = (
            settings.model_dump(mode="json"),
            [*differences(snapshot.settings, settings)],
        )
        with suppress(StaleError), handle.writing() as ledger:
            ledger.require_settings(snapshot.header)
            ledger.set_settings(stored)
            for subject, text in notes:
                ledger.journal.note(handle.user, text, subject, seen)
            return


def set_excluded(handle: Handle, ids: Ids, excluded: bool) -> None:
    wanted, measured = id_list(ids), handle.snapshot().measured
    chosen = measured.table.index.isin(wanted)
    if chosen.sum() < len(wanted):
        strangers = sorted(set(wanted) - set(measured.table.index[chosen]))
        raise GapMinerError(
            f"No measured row has the id {listing(strangers)}; use ids from the study's table."
        )
    check(replace(measured, excluded=np.where(chosen, excluded, measured.excluded)))
    said = f"{'excluded' if excluded else 'included'} {numbered('row', wanted)}"
    with handle.writing() as ledger:
        ledger.set_excluded(wanted, excluded)
        ledger.journal.note(handle.user, said)


def close(handle: Handle, trials: Ids, status: Status, reason: str | None) -> None:
    """Mark proposed trials as rejected or failed."""
    recover(handle.home)
    numbers, reason = id_list(trials), None if reason is None else storable(str(reason))

    def store(snapshot: Snapshot) -> None:
        found = [snapshot.trial(number) for number in numbers]
        if closed := [_closed(trial, status, reason) for trial in found if trial.status != status]:
            said = f"marked {numbered('trial', [trial.id for trial in closed])} as {status}"
            with handle.writing() as ledger:
                ledger.finish_trials(closed)
                ledger.journal.note(handle.user, said)

    handle.change(store)


def _closed(trial: Trial, status: Status, reason: str | None) -> Trial:
    if trial.status == "proposed":
        return replace(trial, status=status, reason=reason, revision=None)
    if (trial.status, status) == ("failed", "rejected"):
        # The search then stops avoiding the place. The attempt was still paid for.
        paid = {**trial.details, "retries": trial.details.get("retries", 0) + 1}
        reason = reason or trial.reason
        return replace(trial, status=status, reason=reason, details=paid, revision=None)
    remedy = {"measured": "exclude its row instead", "running": "cancel its job first"}
    raise GapMinerError(
        f"Trial {trial.id} is {trial.status}, so it cannot be marked {status}; "
        f"{remedy.get(trial.status, 'it will not be proposed again anyway')}."
    )
