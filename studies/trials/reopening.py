"""Undo a rejection or a failure."""

from gapminer.compute.errors import GapMinerError, numbered
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.ids import Ids, id_list
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage import corrections
from gapminer.studies.storage.corrections import Correction
from gapminer.studies.storage.records import Trial
from gapminer.studies.trials.correcting import reason_of

CLOSED = ("rejected", "failed")
_UNTRIED = dict.fromkeys(("verified_by", "started_at", "finished_at", "revision", "job", "reason"))


def reopen(handle: Handle, trials: Ids, reason: object = None) -> list[int]:
    """Gives those that were closed. One that waits already is left as it is."""
    numbers, why = id_list(trials), reason_of(reason)

    def store(snapshot: Snapshot) -> list[int]:
        found = [snapshot.trial(number) for number in numbers]
        for trial in found:
            if trial.status == "measured":
                raise GapMinerError(
                    f"Trial {trial.id} is measured, so it cannot be reopened; "
                    "correct its values, or exclude its row."
                )
        if not (closed := [trial for trial in found if trial.status in CLOSED]):
            return []
        ids = [trial.id for trial in closed]
        made = [Correction(t.id, None, (_ending(t), "proposed"), why, handle.user) for t in closed]
        with handle.writing() as transaction:
            transaction.require_revision(snapshot.header)
            for trial in closed:
                details = dict(trial.details)
                if trial.status == "failed":  # The attempt was paid for.
                    details["retries"] = details.get("retries", 0) + 1
                transaction.change_trial(trial.id, status="proposed", details=details, **_UNTRIED)
            corrections.add(transaction.connection, handle.uid, made)
            transaction.journal.note(handle.user, f"reopened {numbered('trial', ids)}")
        return ids

    return handle.change(store)


def _ending(trial: Trial) -> str:
    return f"{trial.status}: {trial.reason}" if trial.reason else trial.status
