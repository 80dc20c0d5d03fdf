"""What an operator sees of the server: its health, its log, and the status of each failure."""

import logging
import re
import time
from contextlib import suppress
from urllib.parse import quote

import flask
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import RequestEntityTooLarge

from gapminer.callbacks.context import Context
from gapminer.compute.errors import GapMinerError
from gapminer.studies.jobs import broker
from gapminer.studies.storage.database import StorageError
from gapminer.studies.storage.journal import ConflictError
from gapminer.studies.team.accounts import Accounts
from gapminer.studies.team.rigs import NoClaimError
from gapminer.studies.team.throttle import ThrottledError
from gapminer.studies.trials.budget import BudgetSpentError
from gapminer.web import rights
from gapminer.web.guard import SAFE_METHODS

_STATUSES = {
    NoClaimError: 404,
    ConflictError: 409,
    BudgetSpentError: 409,
    ThrottledError: 429,
    StorageError: 503,
}
_log = logging.getLogger("gapminer.requests")


def _is_routine(status: int) -> bool:
    """An open page asks for something every two seconds, which would drown the rest."""
    asked, right = flask.g.get("asked", ""), flask.g.get("callback_right")
    polls = asked in (rights.DISPATCH, "answers.answer") or (right and right.role == "viewer")
    if polls:
        return status < 403
    reads = flask.request.method in SAFE_METHODS and not asked.endswith(("download", "shared"))
    return status < 400 and (reads or status == 204)


def _note(response: flask.Response) -> flask.Response:
    request, known = flask.request, flask.g
    level = logging.DEBUG if _is_routine(response.status_code) else logging.INFO
    if _log.isEnabledFor(level):
        who = known.token.label if known.get("token") else getattr(known.get("visitor"), "name", "")
        # Without its query, which may hold a provider's code, and without a link's secret.
        path = re.sub(r"link_[\w-]+", "link_…", quote(request.path[:300]))
        what = known.asked if known.get("callback_right") else path
        took = 1000 * (time.monotonic() - known.began)
        facts = (request.remote_addr, who, request.method, what, response.status_code, took)
        _log.log(level, "%s %r %s %s %d %.0f ms", *facts)
    return response


def install(server: flask.Flask, context: Context) -> None:
    home = context.home

    def begin() -> None:
        flask.g.began = time.monotonic()

    server.before_request_funcs.setdefault(None, []).insert(0, begin)
    server.after_request(_note)

    @server.errorhandler(GapMinerError)
    def explain(error: GapMinerError) -> ResponseReturnValue:
        if isinstance(error, StorageError):
            _log.error("%s", error)
            if not (flask.g.get("visitor") or flask.g.get("token")):  # It names the database.
                return {"error": "The server cannot use its database; try again later."}, 503
        status = next((code for kind, code in _STATUSES.items() if isinstance(error, kind)), 400)
        return {"error": str(error)}, status

    @server.errorhandler(RequestEntityTooLarge)
    def too_large(_: RequestEntityTooLarge) -> ResponseReturnValue:
        most = flask.request.max_content_length
        return {"error": f"The request is too large; keep it to {most:,} bytes."}, 413

    @server.get(f"{context.prefix}health")
    def health() -> ResponseReturnValue:
        parts = {"database": False}
        with suppress(StorageError):
            Accounts(home.database).exist()
            parts["database"] = True
        if home.deployment.redis:
            parts["redis"] = broker.answers(home.deployment.redis)
        well = all(parts.values())
        return {"ok": well, **parts}, 200 if well else 503, {"Cache-Control": "no-store"}
