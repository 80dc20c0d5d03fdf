"""The process that does queued jobs, a bounded number at a time."""

import logging
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from importlib import import_module

from gapminer.compute.errors import GapMinerError
from gapminer.compute.progress import CancelledError, Progress
from gapminer.studies.jobs import kinds
from gapminer.studies.jobs.performing import performing
from gapminer.studies.jobs.queue import Job, Queue
from gapminer.studies.jobs.recovery import recover
from gapminer.studies.state.handle import Handle
from gapminer.studies.storage.database import StorageError
from gapminer.studies.storage.home import Home

VERIFYING_LANES = 4
_IDLE_SECONDS = 0.1
_REAP_SECONDS = 1.0
_LULL_SECONDS = 5.0
_log = logging.getLogger(__name__)


class Worker:
    def __init__(
        self,
        home: Home,
        evaluators: kinds.Evaluators,
        exploring: Mapping[str, Callable[[kinds.Work], str]],
    ) -> None:
        """`exploring` are the pages' own kinds of job, which share one lane."""
        self._lanes = ((kinds.COMPUTING, 1), (exploring, 1), (kinds.WAITING, VERIFYING_LANES))
        self._functions = {**kinds.COMPUTING, **exploring, **kinds.WAITING}
        self.home, self.evaluators = home, evaluators
        self.queue = Queue(home.database)
        self._busy: list[tuple[Job, Progress]] = []
        self._claiming = threading.Lock()
        self._taking, self.stopping = True, False
        self._claimed_at = time.monotonic()

    def stop(self) -> None:
        """Cancel what is running, and end. A signal handler may call this."""
        self.stopping = True

    def serve(
        self, wanted: Callable[[], bool] = lambda: True, wake: Callable[[], None] | None = None
    ) -> None:
        """Take jobs while `wanted()`; after that, finish those in hand, or their round.

        With `wake`, jobs are done by whoever calls `work_off`, and `wake` asks for such a call.
        """
        threading.Thread(target=self._warm_up, daemon=True).start()
        reaped_at = 0.0
        while not self.stopping and wanted():
            try:
                if time.monotonic() - reaped_at > _REAP_SECONDS:
                    reaped_at = time.monotonic()
                    recover(self.home)
                    if wake and self._has_work():
                        wake()
                while not wake and (held := self._claim()):
                    threading.Thread(target=self._do, args=held).start()
            except StorageError as error:
                _log.error("%s", error)
                time.sleep(_REAP_SECONDS)
            time.sleep(_IDLE_SECONDS)
        with self._claiming:
            self._taking = False
        while self._busy:
            for _, progress in self._busy:
                progress.leaving.set()
                if self.stopping:
                    progress.cancelled.set()
            time.sleep(_IDLE_SECONDS)

    def work_off(self) -> None:
        """Do waiting jobs in this thread, for as long as there is one with a free lane."""
        with suppress(StorageError):  # `serve` tells of it, and tries again.
            while held := self._claim():
                self._do(*held)

    def _warm_up(self) -> None:
        """Load the search and torch before anyone waits for them.

        Only large tables need torch, and its import would slow a job, so that waits for a lull.
        """
        import_module("pyarrow.dataset")  # Pyarrow imports it when it first reads a table.
        import_module("gapminer.compute.gaps.find").find_gaps([[0.0, 0.0], [1.0, 1.0]], agents=2)
        while self._busy or time.monotonic() - self._claimed_at < _LULL_SECONDS:
            time.sleep(_REAP_SECONDS)
        import_module("gapminer.compute.surrogate.training")

    def _room(self) -> tuple[list[str], list[str]]:
        """The kinds with a free lane, and the jobs that it works for already."""
        jobs = [job for job, _ in self._busy]
        free = [lane for lane, size in self._lanes if sum(job.kind in lane for job in jobs) < size]
        return [kind for lane in free for kind in lane], [job.family for job in jobs]

    def _has_work(self) -> bool:
        free, families = self._room()
        return any(job.kind in free and job.family not in families for job in self.queue.waiting())

    def _claim(self) -> tuple[Job, Progress] | None:
        with self._claiming:
            if self.stopping or not self._taking or not (job := self.queue.claim(*self._room())):
                return None
            self._busy = [*self._busy, held := (job, Progress(patient=True))]
            self._claimed_at = time.monotonic()
            return held

    def _do(self, job: Job, progress: Progress) -> None:
        handle, began = Handle(self.home, job.study, job.created_by), time.monotonic()
        work, name = kinds.Work(handle, job.arguments, progress, self.evaluators), job.id[:8]
        _log.info("Job %s (%s) begins, for %s.", name, job.kind, job.created_by)
        try:
            with suppress(CancelledError), performing(self.queue, job, progress):
                progress.message = self._functions[job.kind](work)
            _log.info("Job %s ended after %.1f s.", name, time.monotonic() - began)
        except GapMinerError as error:
            _log.warning("Job %s (%s) failed: %s", name, job.kind, error)
        except Exception:
            _log.exception("Job %s (%s) failed", name, job.kind)
        finally:
            with self._claiming:
                self._busy = [held for held in self._busy if held[1] is not progress]
