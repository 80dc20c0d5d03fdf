"""Background callbacks that follow jobs, each in a thread."""

import secrets
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import diskcache
from dash import DiskcacheManager

from gapminer.studies.cache import private_folder

LIFE_SECONDS = 30  # A page that is still open then starts another follower.
_KEPT_SECONDS = 10 * LIFE_SECONDS


class Followers(DiskcacheManager):
    """`DiskcacheManager`, without its fork.

    The web server has threads, and a fork would copy their locks and database connections. A
    follower only reads a job's row, so it needs no process, and it ends when asked to.
    """

    def __init__(self, folder: Path) -> None:
        super().__init__(diskcache.Cache(private_folder(folder)), expire=_KEPT_SECONDS)
        self._current = threading.local()

    def call_job_fn(self, key: str, job_fn: Callable[..., None], args: Any, context: Any) -> str:
        job = f"follower-{secrets.token_hex(8)}"
        self.handle.set(job, True, expire=_KEPT_SECONDS)

        def run() -> None:
            self._current.job = job
            try:
                job_fn(key, self._make_progress_key(key), args, context, expire=_KEPT_SECONDS)
            finally:
                self.handle.close()

        threading.Thread(target=run, daemon=True).start()
        return job

    def job_running(self, job: str) -> bool:
        return job in self.handle

    def terminate_job(self, job: str | None) -> None:
        if job:
            self.handle.delete(job, retry=True)

    def terminate_unhealthy_job(self, job: str) -> bool:
        return False

    def still_wanted(self) -> bool:
        """Asked by a follower, of itself."""
        return self.job_running(self._current.job)
