"""The process that does queued jobs, a bounded number at a time."""

import logging
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from importlib import import_module

from gapminer.compute.errors import GapMinerError
from gapminer.studies.evaluators.base import CancelledError
from gapminer.studies.handle import Handle
from gapminer.studies.home import Home
from gapminer.studies.jobs import kinds
from gapminer.studies.jobs.exploring import EXPLORING
from gapminer.studies.jobs.performing import performing
from gapminer.studies.jobs.progress import Progress
from gapminer.studies.jobs.queue import Job, Queue
from gapminer.studies.storage.database import StorageError

VERIFYING_LANES = 4
_IDLE_SECONDS = 0.1
_REAP_SECONDS = 1.0
_log = logging.getLogger(__name__)


class Worker:
    def __init__(self, home: Home, evaluators: kinds.Evaluators) -> None:
        self.home, self.evaluators = home, evaluators
        self.queue = Queue(home.database)
        self._lanes = [(kinds.COMPUTING, 1), (EXPLORING, 1), (kinds.WAITING, VERIFYING_LANES)]
        self._busy: dict[threading.Thread, tuple[Job, Progress]] = {}
        self._stopping = False

    def stop(self) -> None:
        """Cancel what is running, and end. A signal handler may call this."""
        self._stopping = True

    def serve(self, wanted: Callable[[], bool] = lambda: True) -> None:
        """Take jobs while `wanted()`; after that, finish those in hand, or their round."""
        threading.Thread(target=_warm_up, daemon=True).start()
        reaped_at = 0.0
        while (taking := not self._stopping and wanted()) or self._busy:
            self._busy = {t: held for t, held in self._busy.items() if t.is_alive()}
            for _, progress in () if taking else self._busy.values():
                progress.leaving.set()
                if self._stopping:
                    progress.cancelled.set()
            try:
                if taking and time.monotonic() - reaped_at > _REAP_SECONDS:
                    self.queue.reap()
                    reaped_at = time.monotonic()
                for lane, size in self._lanes if taking else ():
                    self._fill(lane, size)
            except StorageError as error:
                _log.error("%s", error)
                time.sleep(_REAP_SECONDS)
            time.sleep(_IDLE_SECONDS)

    def _fill(self, lane: Mapping[str, Callable[[kinds.Work], str]], size: int) -> None:
        taken = sum(job.kind in lane for job, _ in self._busy.values())
        if taken < size and (job := self.queue.claim(list(lane))):
            progress = Progress()
            thread = threading.Thread(target=self._do, args=(job, lane[job.kind], progress))
            self._busy[thread] = (job, progress)
            thread.start()

    def _do(self, job: Job, function: Callable[[kinds.Work], str], progress: Progress) -> None:
        handle = Handle(self.home, job.study, job.created_by)
        try:
            with suppress(CancelledError), performing(self.queue, job, progress):
                progress.message = function(
                    kinds.Work(handle, job.arguments, progress, self.evaluators)
                )
        except GapMinerError as error:
            _log.warning("A %s job failed: %s", job.kind, error)
        except Exception:
            _log.exception("A %s job failed", job.kind)


def _warm_up() -> None:
    """Load torch and compile the search before anyone waits for them."""
    import_module("gapminer.compute.surrogate.training")
    import_module("gapminer.compute.gaps.find").find_gaps([[0.0, 0.0], [1.0, 1.0]], agents=2)
