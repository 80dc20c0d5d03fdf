"""The one gate that every request passes: it finds out who asks, and holds them to rights.py."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

import dash
import flask
from flask.typing import ResponseReturnValue

from gapminer.callbacks.context import Context
from gapminer.callbacks.visitors import ALONE, signed_in
from gapminer.dashboard.entrance import notice_page
from gapminer.studies.team import tokens
from gapminer.studies.team.accounts import Accounts
from gapminer.web import rights
from gapminer.web.guard import is_loopback

_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP")


def route_name(endpoint: str, prefix: str) -> str:
    """As rights.py has it, whatever the prefix."""
    if endpoint.endswith("_dash_assets.static"):
        return "_dash_assets.static"
    return f"/{endpoint.removeprefix(prefix)}" if endpoint.startswith(prefix) else endpoint


def callback_name(entry: Mapping[str, Any]) -> str | None:
    """None for one that runs in the browser."""
    if (function := entry.get("callback")) is None:
        return None
    return f"{function.__module__.removeprefix('gapminer.callbacks.')}.{function.__name__}"


class Gate:
    def __init__(self, app: dash.Dash, context: Context, exposed: bool) -> None:
        self.app, self.prefix = app, context.prefix
        self.accounts = Accounts(context.home.database)
        self.tokens = tokens.Tokens(context.home.database)
        self.always_asks = exposed or context.home.deployment.oidc is not None

    def __call__(self) -> ResponseReturnValue | None:
        request = flask.request
        if request.endpoint is None:  # Flask answers that there is no such route.
            return None
        flask.g.asked = name = route_name(request.endpoint, self.prefix)
        need = rights.ROUTES.get(name)
        if need == rights.ANYONE:
            return None
        if need == rights.LINK_HOLDER:
            return self._admit_link()
        if need == rights.RIG:
            return self._admit_rig()
        if (visitor := ALONE if self._is_alone() else signed_in()) is None:
            return self._ask_to_sign_in()
        flask.g.visitor = visitor
        if name == rights.DISPATCH:
            flask.g.asked = name = self._callback() or name
            need = rights.CALLBACKS.get(name)
        if need is None:
            return self._refuse("The server does not know this request; reload the page.", 403)
        flask.g.need = need
        if not visitor.may(need):
            return self._refuse(
                f"This needs the role of {need}, and yours is {visitor.role}; ask an admin for it.",
                403,
            )
        return None

    def _is_alone(self) -> bool:
        """A proxy on this machine connects from loopback too, on anyone's behalf."""
        request = flask.request
        relayed = any(header in request.headers for header in _PROXY_HEADERS)
        local = is_loopback(request.remote_addr or "") and not relayed
        return local and not self.always_asks and not self.accounts.exist()

    def _callback(self) -> str | None:
        # Dash would unpack such a body, and might then read another request than this does.
        if "Content-Encoding" in flask.request.headers:
            return None
        body = flask.request.get_json(silent=True)
        output = body.get("output") if isinstance(body, dict) else None
        if not isinstance(output, str):
            return None
        return callback_name(self.app.callback_map.get(output, {}))

    def _admit_link(self) -> ResponseReturnValue | None:
        flask.g.token = self.tokens.find(tokens.LINK, (flask.request.view_args or {})["secret"])
        if flask.g.token is None:
            return self._refuse("This link has expired or was revoked; ask for a new one.", 404)
        return None

    def _admit_rig(self) -> ResponseReturnValue | None:
        given = flask.request.authorization
        flask.g.token = self.tokens.find(tokens.RIG, (given and given.token) or "")
        if flask.g.token is None:
            error = "The token is missing, expired or revoked; send 'Authorization: Bearer TOKEN'."
            return {"error": error}, 401, {"WWW-Authenticate": "Bearer"}
        return None

    def _ask_to_sign_in(self) -> ResponseReturnValue:
        request = flask.request
        if not _wants_a_page():
            return {"error": "You are signed out; sign in again in another tab, or reload."}, 401
        address = request.environ.get("REQUEST_URI") or request.full_path.removesuffix("?")
        return flask.redirect(f"{self.prefix}sign-in?{urlencode({'next': address})}")

    def _refuse(self, reason: str, status: int) -> ResponseReturnValue:
        if _wants_a_page():
            return notice_page(self.prefix, "This page cannot be opened", reason), status
        return {"error": reason}, status


def _wants_a_page() -> bool:
    request = flask.request
    return request.method == "GET" and "text/html" in request.headers.get("Accept", "")


def install(app: dash.Dash, context: Context, exposed: bool) -> None:
    """`exposed`: other machines can reach it, so nobody gets in without signing in."""
    app.server.before_request_funcs.setdefault(None, []).insert(0, Gate(app, context, exposed))
