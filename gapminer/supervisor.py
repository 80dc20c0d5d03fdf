"""Keep the server's other processes running: its worker, and those that share its socket."""

import logging
import os
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

_RESTART_SECONDS = 1.0
_GRACE_SECONDS = 15
_log = logging.getLogger(__name__)


@contextmanager
def supervised(
    commands: Sequence[Sequence[str]], sockets: Sequence[int], over: threading.Event
) -> Iterator[None]:
    """Run `gapminer` commands until the block ends, or `over` is set.

    They are started fresh, never forked: a fork hangs once torch has used its threads.
    """
    keepers = [threading.Thread(target=_keep, args=(each, sockets, over)) for each in commands]
    for keeper in keepers:
        keeper.start()
    try:
        yield
    finally:
        over.set()
        for keeper in keepers:
            keeper.join()


def _keep(arguments: Sequence[str], sockets: Sequence[int], over: threading.Event) -> None:
    command = [sys.executable, "-P", "-m", "gapminer", *arguments, "--parent", str(os.getpid())]
    while not over.is_set():
        # In its own session Ctrl+C reaches only the server, which then stops it in order.
        child = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, start_new_session=True, pass_fds=sockets
        )
        while child.poll() is None and not over.wait(0.2):
            pass
        if child.returncode is None:
            child.terminate()
            try:
                child.wait(_GRACE_SECONDS)
            except subprocess.TimeoutExpired:
                child.kill()
                child.wait()
        else:
            _log.warning(
                "A %s ended with status %s; starting another.",
                "server process" if sockets else "worker",
                child.returncode,
            )
            over.wait(_RESTART_SECONDS)
