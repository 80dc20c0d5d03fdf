"""`gapminer worker`: by itself on one machine, and as a Celery worker where there is Redis."""

import logging
import signal
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from os import getpid
from pathlib import Path

from gapminer.callbacks.pages import JOBS
from gapminer.studies.jobs import broker
from gapminer.studies.jobs.owners import is_ancestor
from gapminer.studies.jobs.worker import Worker
from gapminer.studies.storage.disposable import keep_temporary_folder
from gapminer.studies.storage.home import Home
from gapminer.studies.trials.evaluators.source import Registered

_CELERY_THREADS = 64  # Most of them follow a job for an open page, and sleep.
_log = logging.getLogger(__name__)


def work(home: Home, evaluators: Path | None, parent: int | None) -> None:
    registered = Registered(home.path, evaluators)
    if parent is None:  # A server would restart its worker without end.
        registered()
    worker, url = Worker(home, registered, JOBS), home.deployment.redis
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: worker.stop())

    def each_turn() -> bool:
        keep_temporary_folder()
        return parent is None or is_ancestor(parent)

    with _on_celery(worker, registered, url) if url else nullcontext() as wake:
        _log.log(logging.DEBUG if parent else logging.INFO, "Ready for the jobs of %s.", home.path)
        worker.serve(each_turn, wake)


@contextmanager
def _on_celery(worker: Worker, registered: Registered, url: str) -> Iterator[Callable[[], None]]:
    """Gives the function that wakes a worker. Signals stay with the main thread."""
    celery = broker.celery_for(url)
    from celery.worker import state

    from gapminer.app import pages
    from gapminer.callbacks.celery_followers import CeleryFollowers
    from gapminer.callbacks.context import Context

    followers = CeleryFollowers(url)
    pages(Context(worker.home, registered, "/", followers))

    @celery.task(name=broker.WAKE, shared=False)
    def work_off() -> None:
        worker.work_off()

    celery.set_default()
    controller = celery.WorkController(
        hostname=f"gapminer-{getpid()}@{socket.gethostname()}",
        pool_cls="threads",
        concurrency=_CELERY_THREADS,
        prefetch_multiplier=1,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    )
    thread = threading.Thread(target=controller.start, daemon=True)
    thread.start()

    def wake() -> None:
        if not (thread.is_alive() and broker.announce(url)):
            threading.Thread(target=worker.work_off).start()

    try:
        yield wake
    finally:
        followers.closing.set()
        state.should_stop = 0  # The exit status; Celery's own signal handler does the same.
        thread.join(5)
