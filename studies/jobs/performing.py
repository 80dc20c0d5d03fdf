"""Do a job's work with its row kept true, in a worker or in the caller's own process."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from gapminer.compute.errors import GapMinerError
from gapminer.compute.progress import RETRY_SECONDS, CancelledError, Progress
from gapminer.studies.jobs.queue import RESUMABLE, Job, JobStatus, Queue
from gapminer.studies.storage.database import StorageError

POLL_SECONDS = 0.2
HEARTBEAT_SECONDS = 5
_log = logging.getLogger(__name__)


@contextmanager
def performing(queue: Queue, job: Job, progress: Progress) -> Iterator[None]:
    """The last `progress.message` becomes the summary of a job that ends well."""
    progress.job, progress.total, progress.done = job.id, job.total, job.done
    over = threading.Event()
    watcher = threading.Thread(target=_watch, args=(queue, progress, over), daemon=True)
    watcher.start()
    status: JobStatus = "cancelled"
    message = "Stopped. Finished results are saved."
    try:
        yield
        status, message = "done", progress.message
    except CancelledError:
        if progress.leaving.is_set() and job.kind in RESUMABLE:
            status, message = "queued", ""
        raise
    except GapMinerError as error:
        status, message = "failed", str(error)
        raise
    except Exception as error:
        status = "failed"
        message = f"GapMiner met a fault of its own ({error!r:.200}); the log has the details."
        raise
    finally:
        over.set()
        watcher.join()
        ending: dict[str, object] = {"done": progress.done, "total": progress.total}
        if status == "done" and progress.notable:
            ending["arguments"] = {**job.arguments, "notable": True}
        _insist(partial(queue.finish, job, status, message, **ending))


def _insist(finish: Callable[[], None]) -> None:
    """While this process lives nobody else ends its job, so it tries until the database answers."""
    try:
        finish()
    except StorageError:
        again = threading.Timer(RETRY_SECONDS, _insist, [finish])
        again.daemon = True
        again.start()


def _watch(queue: Queue, progress: Progress, over: threading.Event) -> None:
    """Pass progress one way, and a request to stop the other."""
    told, told_at = None, 0.0
    while not over.wait(POLL_SECONDS):
        try:
            state = (progress.done, progress.total, progress.message)
            if state != told or time.monotonic() - told_at > HEARTBEAT_SECONDS:
                queue.report(progress.job, *state)
                told, told_at = state, time.monotonic()
            job = queue.get(progress.job)
            if job is None or job.cancelling or not job.active:
                progress.cancelled.set()
        except StorageError as error:
            _log.warning("%s", error)
            over.wait(RETRY_SECONDS)
