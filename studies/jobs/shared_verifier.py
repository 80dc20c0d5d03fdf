"""One job's trials, shared between the workers that are free.

The leading job and each that assists it queue one more assistant as they begin, so there come to be
as many as there are workers, without anyone knowing that number. An assistant is a job of its own:
if its worker dies, its trial is proposed again, and the leader takes it.
"""

import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from gapminer.compute.errors import GapMinerError
from gapminer.compute.progress import CancelledError, Progress
from gapminer.studies.jobs.queue import ASSIST, Job, Queue
from gapminer.studies.state.handle import Handle
from gapminer.studies.storage.records import Trial
from gapminer.studies.trials.evaluators.base import Evaluator
from gapminer.studies.trials.verifying import Verifier

_POLL_SECONDS = 0.1


class SharedVerifier(Verifier):
    def __init__(
        self, handle: Handle, evaluator: Evaluator, progress: Progress, arguments: Mapping[str, Any]
    ) -> None:
        super().__init__(handle, evaluator, progress)
        self.queue, self.arguments = Queue(handle.home.database), arguments
        self.started = arguments.get("started", self.started)
        self._counting = threading.Lock()
        self._numbers: set[int] = set()

    @property
    def credited(self) -> str:
        return str(self.arguments.get("leader", self.progress.job))

    def verify(self, numbers: Sequence[int]) -> None:
        if "leader" in self.arguments:
            leader = self.queue.get(self.credited)
            if leader and leader.active and not leader.cancelling:
                self._call_for_help(numbers)
                super().verify(numbers)
            return
        self._numbers = set(numbers)
        self._call_for_help(numbers)
        try:
            super().verify(numbers)
            self._wait_for_assistants()
            super().verify(self._left())
        except CancelledError:
            for job in self._assistants():
                self.queue.cancel(job.id)
            raise

    def _left(self) -> list[int]:
        with self.handle.reading() as transaction:
            return [
                trial.id for trial in transaction.trials("proposed") if trial.id in self._numbers
            ]

    def _call_for_help(self, numbers: Sequence[int]) -> None:
        if len(numbers) > self.evaluator.parallel:
            rest = list(numbers[self.evaluator.parallel :])
            arguments = {"evaluator": self.arguments["evaluator"], "trials": rest}
            arguments |= {"leader": self.credited, "started": self.started}
            with suppress(GapMinerError):  # With a full queue, it goes on alone.
                self.queue.submit(self.handle, ASSIST, arguments)

    def _assistants(self) -> list[Job]:
        family = (job for job in self.queue.active(self.handle.uid) if job.family == self.credited)
        return [job for job in family if job.kind == ASSIST]

    def _wait_for_assistants(self) -> None:
        while assistants := self._assistants():
            self.progress.step("Waiting for the other workers")
            for job in assistants:
                if job.status == "queued":
                    self.queue.cancel(job.id, started_too=False)
            self._catch_up()
            time.sleep(_POLL_SECONDS * any(job.status == "running" for job in assistants))
        self._catch_up()

    def _count(self, trial: Trial) -> None:
        self._catch_up(trial)

    def _catch_up(self, *own: Trial) -> None:
        """Count what the assistants have finished as well."""
        with self.handle.reading() as transaction:
            done = transaction.trials("measured", "failed", job=self.credited)
        with self._counting:
            for trial in [*own, *(each for each in done if each.id in self._numbers)]:
                if trial.id not in self.tally.finished:
                    super()._count(trial)
