"""Celery, over Redis. It only wakes the workers: a job is its row, so Redis can lose nothing."""

import logging
import os
import ssl
from functools import cache
from typing import Any
from urllib.parse import parse_qsl, urlencode

from gapminer.compute.errors import GapMinerError, unknown
from gapminer.studies.storage.deployment import needs_extra

WAKE = "gapminer.wake"
_TIMEOUT_SECONDS = 2
_CHECKS = {"required": ssl.CERT_REQUIRED, "optional": ssl.CERT_OPTIONAL, "none": ssl.CERT_NONE}
_log = logging.getLogger(__name__)


def _with_tls_apart(url: str) -> tuple[str, dict[str, Any] | None]:
    """Left to the URL, kombu would verify nothing, and Celery's backend would not start."""
    address, _, query = url.partition("?")
    options = dict(parse_qsl(query))
    tls: dict[str, Any] = {key: options.pop(key) for key in [*options] if key.startswith("ssl_")}
    if not url.startswith("rediss:"):
        if tls:
            raise GapMinerError(f"Redis's URL has {min(tls)} but no TLS; begin it with rediss://.")
        return url, None
    asked = tls.get("ssl_cert_reqs", "required")
    if (check := _CHECKS.get(asked.lower().removeprefix("cert_"))) is None:
        raise GapMinerError(f"Redis's URL: {unknown('ssl_cert_reqs', asked, _CHECKS)}")
    any_name = tls.get("ssl_check_hostname", "").lower() in ("false", "f", "no", "n", "0")
    tls |= {"ssl_cert_reqs": check, "ssl_check_hostname": check != ssl.CERT_NONE and not any_name}
    for key in ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile"):
        if key in tls and not os.access(tls[key], os.R_OK):
            raise GapMinerError(f"Cannot read {tls[key]}; correct {key} in Redis's URL.")
    return f"{address}?{urlencode(options)}" if options else address, tls


@cache
def celery_for(url: str) -> Any:
    try:
        from celery import Celery
        from kombu import Queue
        from kombu.common import Broadcast
    except ImportError:
        raise needs_extra("Redis") from None

    url, tls = _with_tls_apart(url)
    app = Celery("gapminer", broker=url, backend=url, set_as_current=False)
    app.conf.update(
        broker_use_ssl=tls,
        redis_backend_use_ssl=tls,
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
    except outages() as error:
        _log.warning("Redis does not answer (%s).", error)
        return False
