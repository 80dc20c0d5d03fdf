"""Celery, over Redis. It only wakes the workers: a job is its row, so Redis can lose nothing."""

import logging
from functools import cache
from typing import Any

from gapminer.studies.deployment import needs_extra

WAKE = "gapminer.wake"
_TIMEOUT_SECONDS = 2
_log = logging.getLogger(__name__)


@cache
def celery_for(url: str) -> Any:
    try:
        from celery import Celery
        from kombu import Queue
        from kombu.common import Broadcast
    except ImportError:
        raise needs_extra("Redis") from None

    app = Celery("gapminer", broker=url, backend=url, set_as_current=False)
    app.conf.update(
        # Every worker hears of every job, since only it knows whether it has a lane free.
        task_queues=(Queue("gapminer"), Broadcast(WAKE)),
        task_default_queue="gapminer",
        task_routes={WAKE: {"queue": WAKE, "exchange": WAKE}},
        task_ignore_result=True,
        task_publish_retry_policy={"max_retries": 1, "interval_start": 0},
        broker_transport_options={
            "max_retries": 0,
            "socket_connect_timeout": _TIMEOUT_SECONDS,
            "fanout_patterns": False,  # Or workers listen under a key that a broadcast lacks.
        },
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        redis_socket_connect_timeout=_TIMEOUT_SECONDS,
        redis_socket_timeout=_TIMEOUT_SECONDS,
        result_backend_thread_safe=True,
        result_backend_transport_options={"retry_policy": {"max_retries": 0}},
        result_expires=300,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        worker_redirect_stdouts=False,
    )
    return app


def outages() -> tuple[type[Exception], ...]:
    """What is raised while Redis is away."""
    from celery.exceptions import BackendError
    from kombu.exceptions import OperationalError
    from redis import RedisError

    return BackendError, OperationalError, RedisError


def announce(url: str) -> bool:
    """Tell the workers that a job waits. If Redis is away, they find it within a second anyway."""
    app = celery_for(url)
    try:
        # Celery does not declare a broadcast, and Redis would then route it as a direct message.
        app.send_task(WAKE, ignore_result=True, declare=[app.amqp.queues[WAKE].exchange])
    except outages() as error:
        _log.warning("Redis does not answer (%s); workers look for jobs by themselves.", error)
        return False
    return True


def answers(url: str) -> bool:
    app = celery_for(url)
    try:
        return bool(app.backend.client.ping())
    except outages():
        return False
