"""A bound on the slow requests that one user has under way, so that others find a thread."""

import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

import flask

from gapminer.callbacks.visitors import visitor

MOST_DOWNLOADS = 2  # for one user, in one web process
_under_way: Counter[str] = Counter()
_lock = threading.Lock()


@contextmanager
def turn_to_download() -> Iterator[None]:
    """Around the making of a file. Without logins there is nobody else to leave room for."""
    who = visitor()
    with _lock:
        if who.signed_in and _under_way[who.name] >= MOST_DOWNLOADS:
            error = f"{MOST_DOWNLOADS} files are being made for you already; let one arrive first."
            flask.abort(flask.make_response({"error": error}, 429))
        _under_way[who.name] += 1
    try:
        yield
    finally:
        with _lock:
            _under_way[who.name] -= 1
