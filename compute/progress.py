"""How work tells of its progress, and learns that it should stop."""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass, field

RETRY_SECONDS = 1.0
_log = logging.getLogger(__name__)


class CancelledError(Exception):
    """The attempt was stopped on request, so its trial can be verified later."""


class PausedError(CancelledError):
    """The job's worker is leaving, and another will go on with it."""


@dataclass
class Progress:
    job: str = ""
    total: int = 0
    done: int = 0
    message: str = ""
    cancelled: threading.Event = field(default_factory=threading.Event)
    leaving: threading.Event = field(default_factory=threading.Event)  # its worker is
    patient: bool = False  # whether it waits for a database that has failed
    listener: Callable[["Progress"], None] | None = None
    notable: bool = False  # whether the last message holds more than that all went as asked
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def step(self, message: str) -> None:
        """Announce the next step, unless the work was cancelled."""
        if self.cancelled.is_set():
            raise CancelledError
        self.message = message
        self._tell()

    def pause_if_asked(self) -> None:
        if self.leaving.is_set():
            raise PausedError

    def wait_out(self, trouble: str) -> bool:
        """After a pause, whether to try again what the database refused."""
        if self.patient and trouble != self.message:
            _log.error("%s", trouble)
            self.message = trouble
        return self.patient and not self.leaving.wait(RETRY_SECONDS)

    def advance(self) -> None:
        with self._lock:
            self.done += 1
        self._tell()

    def _tell(self) -> None:
        if self.listener:
            self.listener(self)
