"""Background callbacks that follow jobs, as tasks of the Celery workers."""

import secrets
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from dash import CeleryManager

from gapminer.callbacks.followers import LIFE_SECONDS
from gapminer.studies.jobs.broker import celery_for, outages


class CeleryFollowers(CeleryManager):
    """`CeleryManager`, for workers that may die and a Redis that may restart.

    Celery calls a lost task pending for ever, and revokes one by a signal to its process. Here a
    follower is wanted while a key with an expiry exists. Without Redis, a page still polls.
    """

    def __init__(self, url: str) -> None:
        super().__init__(celery_for(url))
        self.closing = threading.Event()

    def _or_else(self, default: Any, call: Callable[..., Any], *arguments: Any) -> Any:
        with suppress(*outages()):
            return call(*arguments)
        return default

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        job = f"follower-{secrets.token_hex(8)}"
        with suppress(*outages()):
            self.handle.backend.client.set(job, 1, ex=LIFE_SECONDS + 5)
            # Without the request's context, whose cookie has no business in Redis.
            arguments: tuple[Any, ...] = (key, self._make_progress_key(key), args, {})
            job_fn.apply_async(arguments, task_id=job, expires=LIFE_SECONDS)
        return job

    def job_running(self, job: str) -> bool:
        return bool(self._or_else(False, self.handle.backend.client.exists, job))

    def terminate_job(self, job: str | None) -> None:
        if job:
            self._or_else(None, self.handle.backend.client.delete, job)

    def terminate_unhealthy_job(self, job: str) -> bool:
        return False

    def get_progress(self, key: str) -> Any:
        return self._or_else(None, super().get_progress, key)

    def get_result(self, key: str, job: str) -> Any:
        return self._or_else(self.UNDEFINED, super().get_result, key, job)

    def get_updated_props(self, key: str) -> dict[str, Any]:
        return {}

    def still_wanted(self) -> bool:
        """Asked by a follower, of itself."""
        return not self.closing.is_set() and self.job_running(self.handle.current_task.request.id)
