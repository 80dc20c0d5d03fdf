"""What the gate asks of background callbacks, which outlive the request that starts them.

Dash polls one by its key, with all its arguments left empty. So the key is given out inside a
ticket that names the study and holds for one user, and each poll is judged as that study's.
"""

import hmac
import json
import threading
import time
from collections import defaultdict, deque

import flask
from werkzeug.datastructures import ImmutableMultiDict

from gapminer.callbacks.followers import LIFE_SECONDS
from gapminer.studies.team.visibility import NoStudyError

MOST_FOLLOWERS = 20  # for one user, in one web process
_KEY = "cacheKey"


def is_poll() -> bool:
    return bool(flask.request.args.get(_KEY))


def _seal(*parts: str) -> str:
    message = json.dumps(["follower", *parts]).encode()
    return hmac.new(str(flask.current_app.secret_key).encode(), message, "sha256").hexdigest()


def give_ticket(user: str, uid: str) -> None:
    @flask.after_this_request
    def wrap(response: flask.Response) -> flask.Response:
        if key := (started := response.get_json(silent=True) or {}).get(_KEY):
            ticket = f"{uid}.{_seal(user, uid, key, started['job'])}.{key}"
            response.set_data(json.dumps(started | {_KEY: ticket}))
        return response


def take_ticket(user: str) -> str:
    """The uid of its study. Dash then finds its own key in the ticket's place."""
    given = flask.request.args.to_dict()
    uid, seal, key = [*given[_KEY].split(".", 2), "", ""][:3]
    expected = _seal(user, uid, key, given.get("job", ""))
    if not hmac.compare_digest(seal.encode(errors="replace"), expected.encode()):
        raise NoStudyError
    flask.request.args = ImmutableMultiDict(given | {_KEY: key})
    return uid


class Allowance:
    """No follower lives past `LIFE_SECONDS`, so the starts in that time bound the threads."""

    def __init__(self) -> None:
        self._starts: defaultdict[str, deque[float]] = defaultdict(deque)
        self._lock = threading.Lock()

    def take(self, user: str) -> bool:
        with self._lock:
            starts, now = self._starts[user], time.monotonic()
            while starts and starts[0] < now - LIFE_SECONDS:
                starts.popleft()
            if granted := len(starts) < MOST_FOLLOWERS:
                starts.append(now)
            return granted
