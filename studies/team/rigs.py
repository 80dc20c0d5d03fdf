"""A rig's side of a trial: it claims a proposal for a while, and reports what came out."""

import json
import secrets
import time
from dataclasses import dataclass

from gapminer.compute.errors import GapMinerError
from gapminer.studies import attempts
from gapminer.studies.budget import BudgetSpentError
from gapminer.studies.cache import digest_of
from gapminer.studies.evaluators.base import Attempt, Result
from gapminer.studies.handle import Handle
from gapminer.studies.home import Home
from gapminer.studies.jobs.queue import Queue
from gapminer.studies.settings import Settings
from gapminer.studies.storage.journal import ConflictError
from gapminer.studies.storage.ledger import Ledger
from gapminer.studies.storage.records import Claim, Trial, storable
from gapminer.studies.team.tokens import Token
from gapminer.studies.verifying import waiting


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
        Queue(home.database).reap()

    def claim(self, seconds: float, trial: int | None = None) -> Held | None:
        """The oldest proposal that waits and that the budget covers, or the one named."""
        snapshot = self.handle.snapshot()
        snapshot.header.require_open()
        numbers = [number for number in waiting(snapshot) if trial in (None, number)]
        if numbers and (held := self._first_of(numbers, seconds)):
            return held
        if trial is not None:
            raise ConflictError(f"Trial {trial} does not wait to be run; claim another, or any.")
        return None

    def _first_of(self, numbers: list[int], seconds: float) -> Held | None:
        key, expires_at, refusal = secrets.token_hex(16), time.time() + seconds, None
        with self.handle.writing() as ledger:
            for trial in (each for each in ledger.trials("proposed") if each.id in numbers):
                try:
                    attempt = attempts.start(ledger, trial, key, self.handle.user)
                except BudgetSpentError as error:
                    refusal = error
                    continue
                ledger.claims.add(Claim(key, trial.id, self.id, expires_at, None, None))
                ledger.journal.note(self.handle.user, f"claimed trial {trial.id}")
                return Held(key, attempt, expires_at)
            if refusal:
                raise refusal
        return None

    def _mine(self, ledger: Ledger, key: str) -> Claim:
        claim = ledger.claims.get(storable(key))
        if claim is None or claim.rig != self.id:
            raise NoClaimError(
                "This token made no such claim; use the id that came with the trial."
            )
        return claim

    def renew(self, key: str, seconds: float) -> float:
        # Not `handle.writing()`: pages have nothing to redraw.
        with self.handle.home.database.writing() as connection:
            ledger = Ledger(connection, self.handle.uid)
            if self._mine(ledger, key).expires_at is None:
                raise ConflictError(
                    "The claim has ended; report the result if you have one, or claim again."
                )
            ledger.claims.change(key, expires_at=(expires_at := time.time() + seconds))
        return expires_at

    def release(self, key: str) -> None:
        with self.handle.writing() as ledger:
            ledger.claims.change(self._mine(ledger, key).id, expires_at=None)
            ledger.release(key)

    def report(self, key: str, result: Result) -> tuple[Trial, bool]:
        """The trial that holds the result, and whether it was reported before.

        A result that comes after its claim has expired was paid for all the same, and is kept.
        """
        report = digest_of(json.dumps([result.outcomes, result.failure], sort_keys=True))
        with self.handle.writing() as ledger:
            claim = self._mine(ledger, key)
            if claim.recorded is not None:
                if claim.report != report:
                    raise ConflictError(
                        f"This claim already has another result, in trial {claim.recorded}; "
                        "results are never overwritten, so exclude that row if it was wrong."
                    )
                return ledger.trial(claim.recorded), True
            settings = Settings.from_stored(ledger.header.settings)
            if result.failure is None:
                # A slip in the request can be mended and sent again, so it does not fail the trial.
                attempts.accepted(settings, result.outcomes)
            attempt, user = (
                attempts.attempt_at(settings, ledger.trial(claim.trial)),
                self.handle.user,
            )
            trial = attempts.finish(ledger, attempt, result, key, user, user)
            ledger.claims.change(key, expires_at=None, report=report, recorded=trial.id)
            return trial, False
