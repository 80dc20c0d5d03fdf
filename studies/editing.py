"""Changes to a study that need no model: its settings, its exclusions and its trials' fates."""

import numbers
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from gapminer.compute.errors import GapMinerError, listing
from gapminer.studies.checks import check
from gapminer.studies.configure import configured, tidied
from gapminer.studies.handle import Handle
from gapminer.studies.jobs.queue import Queue
from gapminer.studies.storage.records import Status, storable

Ids = int | Iterable[int]


def id_list(ids: Ids) -> list[int]:
    given: list[Any] = (
        list(ids) if isinstance(ids, Iterable) and not isinstance(ids, str) else [ids]
    )
    for number in given:
        if isinstance(number, bool) or not isinstance(number, numbers.Real) or number % 1 != 0:
            raise GapMinerError(f"{number!r} is not an id; give whole numbers.")
    return list(dict.fromkeys(int(number) for number in given))


def configure(handle: Handle, changes: Mapping[str, Any]) -> None:
    """Checking can be slow, so it holds no lock, and starts over if someone else was quicker."""
    changes = tidied(changes)
    while True:
        snapshot = handle.snapshot()
        settings = configured(snapshot.measured, changes)
        same_order = list(settings.objectives) == list(snapshot.settings.objectives)
        if settings == snapshot.settings and same_order:
            return
        with handle.writing() as ledger:
            if ledger.header.settings == snapshot.header.settings:
                ledger.set_settings(settings.model_dump(mode="json"))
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
    with handle.writing() as ledger:
        ledger.set_excluded(wanted, excluded)


def close(handle: Handle, trials: Ids, status: Status, reason: str | None) -> None:
    """Mark proposed trials as rejected or failed."""
    Queue(handle.home.database).reap()
    reason = None if reason is None else storable(str(reason))
    with handle.writing() as ledger:
        for trial in [ledger.trial(number) for number in id_list(trials)]:
            if trial.status == "proposed":
                ledger.finish_trial(trial.id, status, reason=reason)
            elif (trial.status, status) == ("failed", "rejected"):
                # The search then stops avoiding the place. The attempt was still paid for.
                paid = {**trial.details, "retries": trial.details.get("retries", 0) + 1}
                ledger.finish_trial(trial.id, status, reason=reason or trial.reason, details=paid)
            elif trial.status != status:
                remedy = {"measured": "exclude its row instead", "running": "cancel its job first"}
                raise GapMinerError(
                    f"Trial {trial.id} is {trial.status}, so it cannot be marked {status}; "
                    f"{remedy.get(trial.status, 'it will not be proposed again anyway')}."
                )
