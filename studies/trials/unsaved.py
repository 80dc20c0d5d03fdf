"""Finished results on their way into the database, each a file until it is there.

A result may have cost hours, so it is put on disk first. Any process may then record it, at any
time and more than once: a receipt in the same transaction makes that count once.
"""

import json
import logging
import os
import secrets
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from gapminer.compute.errors import GapMinerError
from gapminer.studies.state.cells import plain
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.settings import Settings
from gapminer.studies.storage.database import StaleError, StorageError
from gapminer.studies.storage.files import sync_folder
from gapminer.studies.storage.home import Home
from gapminer.studies.storage.journal import ConflictError
from gapminer.studies.storage.records import Claim, Receipt, Trial, Value, storable
from gapminer.studies.storage.transaction import Transaction
from gapminer.studies.trials import attempts
from gapminer.studies.trials.evaluators.base import Attempt, Result

KEPT = "is kept on disk, and is recorded once the database takes it"
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Unsaved:
    """It is stored as JSON, so fields are only ever added."""

    study: str
    user: str
    trial: int
    parameters: Mapping[str, Value]
    outcomes: Mapping[str, Value]
    failure: str | None
    log: str
    job: str  # or a rig's claim
    by: str
    report: str | None = None  # from a rig: a digest of what it sent
    key: str = field(default_factory=lambda: secrets.token_hex(16))

    @classmethod
    def of(cls, handle: Handle, attempt: Attempt, result: Result, job: str, by: str) -> "Unsaved":
        outcomes = {storable(str(name)): plain(value) for name, value in result.outcomes.items()}
        what = (attempt.trial, dict(attempt.parameters), outcomes, result.failure, result.log)
        return cls(handle.uid, handle.user, *what, job, by)

    def path(self, home: Home) -> Path:
        return home.unsaved / f"{self.key}.json"


def keep(home: Home, unsaved: Unsaved) -> bool:
    """Whether it is on disk now. If it is not, the database may still have room for it."""
    path = unsaved.path(home)
    draft = path.with_name(f"{secrets.token_hex(8)}.part")
    try:
        path.parent.mkdir(exist_ok=True)
        with draft.open("x", encoding="ascii") as file:
            json.dump(asdict(unsaved), file)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
        sync_folder(home.unsaved)
        sync_folder(home.path)
    except OSError:
        with suppress(OSError):
            draft.unlink()
        return False
    return True


def forget(home: Home, unsaved: Unsaved) -> None:
    with suppress(OSError):
        unsaved.path(home).unlink()


def check_report(claim: Claim, report: str | None) -> None:
    if claim.recorded is not None and claim.report != report:
        raise ConflictError(
            f"This claim already has another result, in trial {claim.recorded}; "
            "results are never overwritten, so correct that row if it was wrong."
        )


def deliver(home: Home, unsaved: Unsaved, wait: float | None = None) -> Trial:
    """Record it, unless that is done, and give the trial that holds it.

    A study that has been archived meanwhile takes it too, since it was paid for.
    """
    attempt = Attempt(unsaved.trial, unsaved.parameters, ())
    result = Result(unsaved.outcomes, unsaved.failure, unsaved.log)
    while True:
        with Transaction.reading(home.database, unsaved.study) as transaction:
            seen = transaction.header
        ending = attempts.ending_of(Settings.from_stored(seen.settings), attempt, result)
        with (
            suppress(StaleError),
            Transaction.writing(home.database, unsaved.study, wait) as transaction,
        ):
            transaction.require_settings(seen)
            trial = _enter(transaction, unsaved, ending)
            break
    forget(home, unsaved)
    return trial


def _enter(transaction: Transaction, unsaved: Unsaved, ending: attempts.Ending) -> Trial:
    if receipt := transaction.receipts.get(unsaved.key):
        return transaction.trial(receipt.trial)
    claim = transaction.claims.get(unsaved.job) if unsaved.report else None
    if claim and claim.recorded is not None:
        check_report(claim, unsaved.report)
        return transaction.trial(claim.recorded)
    trial = attempts.finish(transaction, ending, unsaved.job, unsaved.by, unsaved.user)
    transaction.receipts.add(Receipt(unsaved.key, trial.id))
    if claim:
        transaction.claims.change(
            claim.id, expires_at=None, report=unsaved.report, recorded=trial.id
        )
    return trial


def deliver_all(home: Home, wait: float | None = None) -> None:
    """Record every result that waits. Raises `StorageError` if the database takes none yet."""
    for path in sorted(home.unsaved.glob("*.json")):
        try:
            deliver(home, Unsaved(**json.loads(path.read_bytes())), wait)
        except StorageError:
            raise
        except OSError:  # Someone else was quicker.
            continue
        except (GapMinerError, ValueError, TypeError, AttributeError) as error:
            aside = path.with_suffix(".refused")
            _log.error("The result in %s cannot be recorded: %s", aside, error)
            with suppress(OSError):
                path.replace(aside)
