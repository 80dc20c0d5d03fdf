"""Background callbacks that follow jobs, each in a thread."""

import logging
import secrets
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from dash import DiskcacheManager

from gapminer.studies.storage.disposable import FAULTS, DisposableStore

LIFE_SECONDS = 30  # A page that is still open then starts another follower.
_KEPT_SECONDS = 10 * LIFE_SECONDS
_log = logging.getLogger(__name__)


class _Mailbox:
    """As much of `diskcache.Cache` as the manager uses. Without it, a page still polls."""

    def __init__(self, store: DisposableStore) -> None:
        self._store = store

    def _ask(self, default: Any, method: str, *arguments: Any) -> Any:
        try:
            return self._store.use(lambda cache: getattr(cache, method)(*arguments))
        except FAULTS as error:
            _log.warning("Cannot use %s (%r); pages follow jobs slowly.", self._store.path, error)
            return default

    def get(self, key: str, default: Any = None) -> Any:
        return self._ask(default, "get", key, default)

    def set(self, key: str, value: Any, expire: float | None = None) -> None:
        self._ask(None, "set", key, value, expire)

    def add(self, key: str, value: Any) -> None:
        self._ask(None, "add", key, value)

    def delete(self, key: str) -> None:
        self._ask(None, "delete", key)


class Followers(DiskcacheManager):
    """`DiskcacheManager`, without its fork.

    The web server has threads, and a fork would copy their locks and database connections. A
    follower only reads a job's row, so it needs no process, and it ends when asked to.
    """

    def __init__(self, folder: Path) -> None:
        self._mailbox = _Mailbox(store := DisposableStore(folder))
        super().__init__(store.use(lambda cache: cache), expire=_KEPT_SECONDS)
        self.handle = self._mailbox
        self._current = threading.local()

    def make_job_fn(self, fn: Any, progress: Any, key: Any = None) -> Any:
        self.handle = self._mailbox  # Dash asks for these before its constructor returns.
        return super().make_job_fn(fn, progress, key)

    def call_job_fn(self, key: str, job_fn: Callable[..., None], args: Any, context: Any) -> str:
        job = f"follower-{secrets.token_hex(8)}"
        self.handle.set(job, True, expire=_KEPT_SECONDS)

        def run() -> None:
            self._current.job = job
            job_fn(key, self._make_progress_key(key), args, context, expire=_KEPT_SECONDS)

        threading.Thread(target=run, daemon=True).start()
        return job

    def job_running(self, job: str) -> bool:
        return bool(self.handle.get(job))

    def terminate_job(self, job: str | None) -> None:
        if job:
            self.handle.delete(job)

    def terminate_unhealthy_job(self, job: str) -> bool:
        return False

    def still_wanted(self) -> bool:
        """Asked by a follower, of itself."""
        return self.job_running(self._current.job)
