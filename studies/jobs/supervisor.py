"""Keep one worker running beside the server."""

import logging
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from gapminer.studies.home import Home

_RESTART_SECONDS = 1.0
_GRACE_SECONDS = 15
_log = logging.getLogger(__name__)


@contextmanager
def supervised_worker(home: Home, evaluators_file: Path | None) -> Iterator[None]:
    """The worker is started fresh, never forked: a fork hangs once torch has used its threads."""
    command = [sys.executable, "-P", "-m", "gapminer", "worker", "--home", str(home.path)]
    command += ["--parent", str(os.getpid())]
    if evaluators_file:
        command += ["--evaluators", str(evaluators_file)]
    over = threading.Event()
    keeper = threading.Thread(target=_keep, args=(command, over))
    keeper.start()
    try:
        yield
    finally:
        over.set()
        keeper.join()


def _keep(command: list[str], over: threading.Event) -> None:
    while not over.is_set():
        # In its own session Ctrl+C reaches only the server, which then stops the worker in order.
        worker = subprocess.Popen(command, stdin=subprocess.DEVNULL, start_new_session=True)
        while worker.poll() is None and not over.wait(0.2):
            pass
        if worker.returncode is None:
            worker.terminate()
            try:
                worker.wait(_GRACE_SECONDS)
            except subprocess.TimeoutExpired:
                worker.kill()
                worker.wait()
        else:
            _log.warning("The worker ended with status %s; starting another.", worker.returncode)
            over.wait(_RESTART_SECONDS)
