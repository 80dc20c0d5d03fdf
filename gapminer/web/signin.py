"""Sessions, and signing in with a password."""

import logging
import re
import secrets
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

import flask
import flask_login
from filelock import FileLock
from flask.typing import ResponseReturnValue

from gapminer.callbacks.context import Context
from gapminer.callbacks.visitors import Session
from gapminer.dashboard.entrance import sign_in_page
from gapminer.studies.storage.cache import digest_of
from gapminer.studies.team.accounts import Account, Accounts, SignInError
from gapminer.studies.team.throttle import ThrottledError

SESSION_LIFE = timedelta(days=14)
_LONGEST_FORM = 20_000
_log = logging.getLogger(__name__)


def _secret_key(folder: Path) -> str:
    """One for all the processes of a data folder. Deleting its file signs everyone out."""
    path = folder / "secret.key"
    with FileLock(path.with_suffix(".lock")):
        with suppress(FileNotFoundError):
            if key := path.read_text():
                return key
        path.touch(mode=0o600)
        path.write_text(key := secrets.token_hex(32))
        return key


def destination(prefix: str, asked: str | None) -> str:
    """Where to go after signing in: only ever to one of this server's own pages."""
    own = re.fullmatch(rf"{re.escape(prefix)}(studies/|files/|people)[!-\[\]-~]*", asked or "")
    return own[0] if own and "/." not in own[0].partition("?")[0] else prefix


def admit(context: Context, account: Account, asked: str | None) -> ResponseReturnValue:
    secret = Accounts(context.home.database).begin_session(account, SESSION_LIFE.total_seconds())
    flask.session.clear()
    flask.session.permanent = True
    flask_login.login_user(Session(secret, account))
    _log.info("%r signed in from %s.", account.name, flask.request.remote_addr)
    return flask.redirect(destination(context.prefix, asked), 303)


def form_page(context: Context, problem: str = "", name: str = "") -> str:
    provider = context.home.deployment.oidc
    after = destination(context.prefix, flask.request.args.get("next"))
    if not (problem or provider or Accounts(context.home.database).exist()):
        problem = "There is no user yet; on the server, run 'gapminer user add NAME'."
    return sign_in_page(context.prefix, after, provider.title if provider else None, problem, name)


def install(server: flask.Flask, context: Context) -> None:
    accounts, url = Accounts(context.home.database), context.home.deployment.url
    server.secret_key = _secret_key(context.home.path)
    server.config.update(
        # Cookies ignore ports, so two servers on one machine need two names.
        SESSION_COOKIE_NAME=f"gapminer-{digest_of(server.secret_key)[:8]}",
        SESSION_COOKIE_PATH=context.prefix,
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=(url or "").startswith("https:"),
        SESSION_REFRESH_EACH_REQUEST=False,
        PERMANENT_SESSION_LIFETIME=SESSION_LIFE,
    )
    manager = flask_login.LoginManager(server)
    manager.session_protection = None  # It ties a session to an address, which laptops change.

    @manager.user_loader
    def load(secret: str) -> Session | None:
        account = accounts.in_session(secret)
        return Session(secret, account) if account else None

    routes = flask.Blueprint("signin", __name__, url_prefix=context.prefix)

    @routes.get("sign-in")
    def form() -> ResponseReturnValue:
        return form_page(context)

    @routes.post("sign-in")
    def submit() -> ResponseReturnValue:
        request = flask.request
        request.max_content_length = _LONGEST_FORM
        name, password = request.form.get("name", ""), request.form.get("password", "")
        try:
            account = accounts.check_password(name, password, request.remote_addr or "")
        except (SignInError, ThrottledError) as error:
            _log.warning("A sign-in from %s was refused: %s", request.remote_addr, error)
            status = 429 if isinstance(error, ThrottledError) else 401
            return form_page(context, str(error), name), status
        return admit(context, account, request.args.get("next"))

    server.register_blueprint(routes)
