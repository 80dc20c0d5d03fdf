"""A rig's side of a trial: it claims a proposal for a while, and reports what came out."""

import json
import secrets
import time
from dataclasses import dataclass, replace

from gapminer.compute.errors import GapMinerError
from gapminer.studies.jobs.recovery import recover
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.settings import Settings
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.cache import digest_of
from gapminer.studies.storage.database import StorageError
from gapminer.studies.storage.home import Home
from gapminer.studies.storage.journal import ConflictError
from gapminer.studies.storage.records import Claim, Trial, storable
from gapminer.studies.storage.transaction import Transaction
from gapminer.studies.team.tokens import Token
from gapminer.studies.trials import attempts, unsaved
from gapminer.studies.trials.evaluators.base import Attempt, Result
from gapminer.studies.trials.verifying import waiting


class NoClaimError(GapMinerError):
    """This rig never had such a claim."""


@dataclass(frozen=True)
class Held:
    claim: str
    attempt: Attempt
    expires_at: float


class Rig:
    def __init__(self, home: Home, token: Token) -> None:
        self.id, self.handle = token.id, Handle(home, str(token.study), f"rig {token.label}")

    def claim(self, seconds: float, trial: int | None = None) -> Held | None:
        """The oldest proposal that waits and that the budget covers, or the one named."""
        unsaved.deliver_all(self.handle.home)
        recover(self.handle.home)

        def start(snapshot: Snapshot) -> Held | None:
            free = [snapshot.trial(n) for n in waiting(snapshot) if trial in (None, n)]
            if not free:
                return None
            chosen, user = attempts.affordable(snapshot, free), self.handle.user
            key, expires_at = secrets.token_hex(16), time.time() + seconds
            with self.handle.writing() as transaction:
                attempt = attempts.start(transaction, snapshot, chosen, key, user)
                transaction.claims.add(Claim(key, chosen.id, self.id, expires_at, None, None))
                transaction.journal.note(user, f"claimed trial {chosen.id}")
            return Held(key, attempt, expires_at)

        if (held := self.handle.change(start)) is None and trial is not None:
            raise ConflictError(f"Trial {trial} does not wait to be run; claim another, or any.")
        return held

    def _mine(self, transaction: Transaction, key: str) -> Claim:
        claim = transaction.claims.get(storable(key))
        if claim is None or claim.rig != self.id:
            raise NoClaimError(
                "This token made no such claim; use the id that came with the trial."
            )
        return claim

    def renew(self, key: str, seconds: float) -> float:
        recover(self.handle.home)
        # Not `handle.writing()`: pages have nothing to redraw.
        with self.handle.home.database.writing() as connection:
            transaction = Transaction(connection, self.handle.uid)
            if self._mine(transaction, key).expires_at is None:
                raise ConflictError(
                    "The claim has ended; report the result if you have one, or claim again."
                )
            transaction.claims.change(key, expires_at=(expires_at := time.time() + seconds))
        return expires_at

    def release(self, key: str) -> None:
        with self.handle.writing() as transaction:
            transaction.claims.change(self._mine(transaction, key).id, expires_at=None)
            transaction.release(key)

    def report(self, key: str, result: Result) -> tuple[Trial, bool]:
        """The trial that holds the result, and whether it was reported before.

        A result that comes after its claim has expired was paid for all the same, and is kept.
        """
        home = self.handle.home
        report = digest_of(json.dumps([result.outcomes, result.failure], sort_keys=True))
        with self.handle.reading() as transaction:
            transaction.header.require_open()
            claim, settings = (
                self._mine(transaction, key),
                Settings.from_stored(transaction.header.settings),
            )
            attempt = attempts.attempt_at(settings, transaction.trial(claim.trial))
        unsaved.check_report(claim, report)
        if claim.recorded is None and result.failure is None:
            # A slip in the request can be mended and sent again, so it does not fail the trial.
            attempts.accepted(settings, result.outcomes)
        held = unsaved.Unsaved.of(self.handle, attempt, result, claim.id, self.handle.user)
        held = replace(held, report=report, key=digest_of(claim.id, report)[:32])
        on_disk = unsaved.keep(home, held)
        try:
            trial = unsaved.deliver(home, held)
            # The receipt stays until the rig has been answered, whoever recorded the result.
            with home.database.writing() as connection:
                return trial, not Transaction(connection, self.handle.uid).receipts.remove(held.key)
        except ConflictError:
            unsaved.forget(home, held)
            raise
        except StorageError as error:
            if not on_disk:
                raise
            raise type(error)(f"The result {unsaved.KEPT}. {error}") from error
