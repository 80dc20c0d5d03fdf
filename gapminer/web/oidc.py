"""Signing in at an OpenID Connect provider: the authorization code flow, with PKCE."""

import logging

import flask
from authlib.common.errors import AuthlibBaseError
from authlib.integrations.flask_client import OAuth
from flask.typing import ResponseReturnValue
from joserfc.errors import JoseError
from requests import RequestException

from gapminer.callbacks.context import Context
from gapminer.studies.deployment import Provider
from gapminer.studies.team.accounts import Accounts
from gapminer.web.signin import admit, destination, form_page

_FAULTS = (AuthlibBaseError, JoseError, RequestException, KeyError, ValueError, RuntimeError)
_NAMES = ("preferred_username", "email", "name", "sub")
_TIMEOUT_SECONDS = 10
_log = logging.getLogger(__name__)


def install(server: flask.Flask, context: Context, provider: Provider) -> None:
    issuer = provider.issuer.rstrip("/")
    client = OAuth(server).register(
        "provider",
        client_id=provider.client_id,
        client_secret=provider.client_secret,
        server_metadata_url=f"{issuer}/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid profile email",
            "code_challenge_method": "S256",
            "default_timeout": _TIMEOUT_SECONDS,
        },
    )
    checks = {
        "iss": {"essential": True, "values": [issuer, f"{issuer}/"]},
        "aud": {"essential": True, "values": [provider.client_id]},
    }
    routes = flask.Blueprint("oidc", __name__, url_prefix=context.prefix)

    def failure(error: Exception) -> ResponseReturnValue:
        _log.warning("Signing in at %s failed: %r", issuer, error)
        problem = f"Signing in with {provider.title} failed; try again, or see the server's log."
        return form_page(context, problem), 401

    @routes.get("sign-in/provider")
    def begin() -> ResponseReturnValue:
        flask.session["next"] = destination(context.prefix, flask.request.args.get("next"))
        try:
            return client.authorize_redirect(context.address("sign-in/callback"))
        except _FAULTS as error:
            return failure(error)

    @routes.get("sign-in/callback")
    def finish() -> ResponseReturnValue:
        try:
            claims = client.authorize_access_token(claims_options=checks)["userinfo"]
            subject = f"{issuer} {claims['sub']}"
        except _FAULTS as error:
            return failure(error)
        name = next((str(claims[key]) for key in _NAMES if claims.get(key)), "")
        account = Accounts(context.home.database).vouched_for(subject, name, provider.role)
        return admit(context, account, flask.session.get("next"))

    server.register_blueprint(routes)
