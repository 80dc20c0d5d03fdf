"""Trials that end without a result: rejected, or failed."""

from dataclasses import replace

from gapminer.compute.errors import GapMinerError, numbered
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.ids import Ids, id_list
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.records import Status, Trial, storable


def close(handle: Handle, trials: Ids, status: Status, reason: str | None) -> None:
    """Mark proposed trials as rejected or failed."""
    numbers, reason = id_list(trials), None if reason is None else storable(str(reason))

    def store(snapshot: Snapshot) -> None:
        found = [snapshot.trial(number) for number in numbers]
        if closed := [_closed(trial, status, reason) for trial in found if trial.status != status]:
            said = f"marked {numbered('trial', [trial.id for trial in closed])} as {status}"
            with handle.writing() as transaction:
                transaction.finish_trials(closed)
                transaction.journal.note(handle.user, said)

    handle.change(store)


def _closed(trial: Trial, status: Status, reason: str | None) -> Trial:
    if trial.status == "proposed":
        return replace(trial, status=status, reason=reason, revision=None)
    if (trial.status, status) == ("failed", "rejected"):
        # The search then stops avoiding the place. The attempt was still paid for.
        paid = {**trial.details, "retries": trial.details.get("retries", 0) + 1}
        reason = reason or trial.reason
        return replace(trial, status=status, reason=reason, details=paid, revision=None)
    remedy = {
        "measured": "correct it, or exclude its row instead",
        "running": "cancel its job first",
    }
    raise GapMinerError(
        f"Trial {trial.id} is {trial.status}, so it cannot be marked {status}; "
        f"{remedy.get(trial.status, 'reopen it first')}."
    )
