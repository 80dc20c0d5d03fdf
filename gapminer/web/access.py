"""The one gate that every request passes: who asks, about which study, and may they?"""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

import dash
import flask
from flask.typing import ResponseReturnValue

from gapminer.callbacks import needs
from gapminer.callbacks.context import Context
from gapminer.callbacks.visitors import ALONE, signed_in, visitor, visitor_here
from gapminer.dashboard.entrance import notice_page
from gapminer.studies.team import tokens
from gapminer.studies.team.accounts import Accounts
from gapminer.studies.team.visibility import NoStudyError, Visible, by_uid
from gapminer.web import about, following, rights
from gapminer.web.guard import is_loopback

_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP")


def route_name(endpoint: str, prefix: str) -> str:
    """As rights.py has it, whatever the prefix."""
    if endpoint.endswith("_dash_assets.static"):
        return "_dash_assets.static"
    return f"/{endpoint.removeprefix(prefix)}" if endpoint.startswith(prefix) else endpoint


def callback_name(entry: Mapping[str, Any]) -> str | None:
    """Its page and its function, for the log. None for one that runs in the browser."""
    if (function := entry.get("callback")) is None:
        return None
    page = function.__module__.removeprefix("gapminer.callbacks.").partition(".")[0]
    return f"{page}.{function.__name__}"


class Gate:
    """It leaves the study in `flask.g.study`, and `Context` opens no other."""

    def __init__(self, app: dash.Dash, context: Context, exposed: bool) -> None:
        self.app, self.context, self.prefix = app, context, context.prefix
        self.accounts = Accounts(context.home.database)
        self.tokens = tokens.Tokens(context.home.database)
        self.always_asks = exposed or context.home.deployment.oidc is not None
        self.followers = following.Allowance()

    def __call__(self) -> ResponseReturnValue | None:
        request = flask.request
        if request.endpoint is None:  # Flask answers that there is no such route.
            return None
        flask.g.asked = name = route_name(request.endpoint, self.prefix)
        right = rights.of_route(name, self.app.server.view_functions.get(request.endpoint))
        need = right.role if right else None
        if need == rights.ANYONE:
            return None
        if need == rights.LINK_HOLDER:
            return self._admit_link()
        if need == rights.RIG:
            return self._admit_rig()
        if (who := ALONE if self._is_alone() else signed_in()) is None:
            return self._ask_to_sign_in()
        flask.g.visitor = who
        callback: about.Callback = {}
        if name == rights.DISPATCH:
            callback = self._callback()
            flask.g.asked = callback_name(callback) or name
            flask.g.callback_right = right = rights.of_callback(callback)
        if right is None or right.study_in is None:
            return self._refuse("The server does not know this request; reload the page.", 403)
        flask.g.need = right.role
        return self._admit_user(right.role, right.study_in, callback)

    def _admit_user(
        self, need: str, place: str, callback: about.Callback
    ) -> ResponseReturnValue | None:
        if not visitor().may(needs.VIEWER):
            return self._refuse_role(need)
        # The study comes before the role, or a refusal would tell an outsider that it exists.
        try:
            flask.g.study = study = self._study(place, callback)
        except NoStudyError as error:
            return self._refuse(str(error), 404, no_study=True)
        except about.OddRequestError as error:
            return self._refuse(str(error), 400) if visitor().may(need) else self._refuse_role(need)
        if not visitor_here().may(need):
            return self._refuse_role(need)
        if callback.get("background") and not following.is_poll():
            if study is None or not self.followers.take(visitor().name):
                return "", 204  # The page's own polling still keeps it in step.
            following.give_ticket(visitor().name, study.uid)
        return None

    def _study(self, place: str, callback: about.Callback) -> Visible | None:
        if callback.get("background") and following.is_poll():
            uid = following.take_ticket(visitor().name)
        elif place == needs.PAGE_STORE:
            uid = about.in_page_store(callback)
        elif place == needs.UID_IN_BODY:
            uid = about.in_body()
        elif place == needs.UID_IN_PATH:
            uid = about.in_path("uid")
        elif place == needs.NAME_IN_PATH:
            return self.context.find(about.in_path("name"))
        elif place == needs.PAGE_ADDRESS:
            name = about.in_address(callback, self.prefix)
            with suppress(NoStudyError):  # With none admitted, it draws the page that says so.
                return None if name is None else self.context.find(name)
            return None
        else:
            return None
        return by_uid(self.context.home.database, visitor().name, uid)

    def _is_alone(self) -> bool:
        """A proxy on this machine connects from loopback too, on anyone's behalf."""
        request = flask.request
        relayed = any(header in request.headers for header in _PROXY_HEADERS)
        local = is_loopback(request.remote_addr or "") and not relayed
        return local and not self.always_asks and not self.accounts.exist()

    def _callback(self) -> about.Callback:
        output = about.callback_body().get("output")
        return self.app.callback_map.get(output, {}) if isinstance(output, str) else {}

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

    def _refuse_role(self, need: str) -> ResponseReturnValue:
        study, role = flask.g.get("study"), visitor_here().role
        if study and study.membership == needs.VIEWER:
            yours = f"yours in this study is {role}; ask one of its editors"
        else:
            yours = f"yours is {role}; ask an admin for it"
        return self._refuse(f"This needs the role of {need}, and {yours}.", 403)

    def _refuse(self, reason: str, status: int, no_study: bool = False) -> ResponseReturnValue:
        if _wants_a_page():
            return notice_page(self.prefix, "This page cannot be opened", reason), status
        # An open page takes the header as its sign to give way. See assets/connection.mjs.
        return {"error": reason}, status, {"GapMiner-Study": "none"} if no_study else {}


def _wants_a_page() -> bool:
    request = flask.request
    return request.method == "GET" and "text/html" in request.headers.get("Accept", "")


def install(app: dash.Dash, context: Context, exposed: bool) -> None:
    """`exposed`: other machines can reach it, so nobody gets in without signing in."""
    app.server.before_request_funcs.setdefault(None, []).insert(0, Gate(app, context, exposed))
