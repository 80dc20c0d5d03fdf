"""Signing in at an OpenID Connect provider: the authorization code flow, with PKCE."""

import logging
import unicodedata

import flask
from authlib.integrations.flask_client import OAuth
from flask.typing import ResponseReturnValue

from gapminer.callbacks.context import Context
from gapminer.studies.storage.cache import digest_of
from gapminer.studies.storage.deployment import Provider
from gapminer.studies.team.accounts import Accounts
from gapminer.web.provider import FAULTS, Claims, ProviderClient
from gapminer.web.signin import admit, destination, form_page

_NAMES = ("preferred_username", "email", "name", "sub")
_TIMEOUT_SECONDS = 10
_ANY_TENANT = "{tenantid}"  # in the issuer that Entra publishes for common and organizations
_log = logging.getLogger(__name__)


def _is_verified(address: str, sources: tuple[Claims, ...]) -> bool:
    """A verdict holds for the address beside it. Some providers give it as text."""
    verdicts = [
        str(claims["email_verified"]).lower() == "true"
        for claims in sources
        if str(claims.get("email")).strip().lower() == address.lower()
        and claims.get("email_verified") is not None
    ]
    return bool(verdicts) and all(verdicts)


def _name(*sources: Claims) -> str:
    """Colleagues trust a name that is an address, in whichever claim it came."""
    for key in _NAMES:
        for claims in sources:
            given = claims.get(key)
            name = "".join(filter(str.isprintable, given)).strip() if isinstance(given, str) else ""
            is_address = key == "email" or "@" in unicodedata.normalize("NFKC", name)
            if name and (not is_address or _is_verified(name, sources)):
                return name
    return f"user-{digest_of(sources[0]['sub'])[:8]}"


def install(server: flask.Flask, context: Context, provider: Provider) -> None:
    issuer = provider.issuer.rstrip("/")
    client = OAuth(server).register(
        "provider",
        client_cls=ProviderClient,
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
        remedy = "; try again, or see the server's log"
        published = str(client.server_metadata.get("issuer", issuer))
        if _ANY_TENANT in published:
            own = published.replace(_ANY_TENANT, "TENANT-ID")
            remedy = (
                ", as its issuer stands for every organisation at Microsoft; have oidc.issuer "
                f"set to {own}, with your directory's tenant ID"
            )
        elif published.rstrip("/") != issuer:
            remedy = f", as it calls itself {published}; have oidc.issuer set to that"
        return form_page(context, f"Signing in with {provider.title} failed{remedy}."), 401

    @routes.get("sign-in/provider")
    def begin() -> ResponseReturnValue:
        flask.session["next"] = destination(context.prefix, flask.request.args.get("next"))
        try:
            if _ANY_TENANT in str(client.load_server_metadata().get("issuer")):
                return failure(ValueError("oidc.issuer must name one tenant"))
            return client.authorize_redirect(context.address("sign-in/callback"))
        except FAULTS as error:
            return failure(error)

    @routes.get("sign-in/callback")
    def finish() -> ResponseReturnValue:
        try:
            token = client.authorize_access_token(claims_options=checks)
            claims = token["userinfo"]  # Authlib's name for those of the ID token.
            subject = f"{issuer} {claims['sub']}"
        except FAULTS as error:
            return failure(error)
        name = _name(claims, client.more_about(token))
        account = Accounts(context.home.database).vouched_for(subject, name, provider.role)
        return admit(context, account, flask.session.get("next"))

    server.register_blueprint(routes)
