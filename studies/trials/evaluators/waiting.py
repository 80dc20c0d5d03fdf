"""Wait for work that cannot be interrupted, such as reading a file or compiling a kernel."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from gapminer.compute.progress import CancelledError

T = TypeVar("T")


def unless_cancelled(work: Callable[[], T], cancelled: threading.Event) -> T:
    """The value of `work()`. After a cancel the work is left to end in the background."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    if not cancelled.is_set():
        threading.Thread(target=run, daemon=True).start()
    while not cancelled.is_set():
        if wait([future], 0.05).done:
            return future.result()
    raise CancelledError
