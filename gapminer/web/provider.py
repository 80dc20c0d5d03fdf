"""Talking to an OpenID Connect provider, where Authlib stops short of the standards."""

import logging
from collections.abc import Iterator, Mapping
from typing import Any
from urllib.parse import quote

from authlib.common.errors import AuthlibBaseError
from authlib.integrations.flask_client import FlaskOAuth2App, OAuthError
from authlib.integrations.requests_client.oauth2_session import OAuth2ClientAuth
from joserfc import jwt
from joserfc.errors import InvalidKeyIdError, JoseError
from joserfc.jwk import KeySet
from joserfc.jws import JWSRegistry
from requests import RequestException

FAULTS = (
    AuthlibBaseError,
    JoseError,
    RequestException,
    KeyError,
    TypeError,
    ValueError,
    RuntimeError,
)
Claims = Mapping[str, Any]
_BASIC, _POST = "client_secret_basic", "client_secret_post"
_CLIENT_REFUSED = ("invalid_client", "unauthorized_client")
_log = logging.getLogger(__name__)


class ProviderClient(FlaskOAuth2App):
    def fetch_access_token(self, redirect_uri: str | None = None, **given: Any) -> Any:
        """A provider says which ways it knows, but not for which one this client is registered."""
        *first, last = self._credentials()
        for credentials in first:
            try:
                return super().fetch_access_token(redirect_uri, auth=credentials, **given)
            except OAuthError as error:
                if error.error not in _CLIENT_REFUSED:
                    raise
        return super().fetch_access_token(redirect_uri, auth=last, **given)

    def _credentials(self) -> Iterator[OAuth2ClientAuth]:
        known = self.load_server_metadata().get("token_endpoint_auth_methods_supported") or ()
        plain = (self.client_id, self.client_secret)
        # RFC 6749, 2.3.1. Every decoder reads %20 as a space, but not every one reads + so.
        encoded = tuple(quote(part, safe="") for part in plain)
        basic = _BASIC in known or _POST not in known
        if basic:
            yield OAuth2ClientAuth(*encoded, _BASIC)
        if _POST in known:
            yield OAuth2ClientAuth(*plain, _POST)
        if basic and encoded != plain and "".join(plain).isascii():
            yield OAuth2ClientAuth(*plain, _BASIC)  # Some providers never decode.

    def more_about(self, token: Mapping[str, Any]) -> Claims:
        """UserInfo's claims, or none. The ID token has already proved who this is."""
        if not (endpoint := self.load_server_metadata().get("userinfo_endpoint")):
            return {}
        try:
            response = self.get(endpoint, token=token)
            response.raise_for_status()
            signed = response.headers.get("Content-Type", "").lower().startswith("application/jwt")
            claims = self._verified(response.text, token["userinfo"]) if signed else response.json()
            # OpenID Connect Core, 5.3.2.
            if not isinstance(claims, dict) or claims.get("sub") != token["userinfo"]["sub"]:
                raise ValueError("it is not about the subject of the ID token")
        except FAULTS as error:
            _log.warning("The answer of %s was not used: %r", endpoint, error)
            return {}
        return claims

    def _verified(self, text: str, identity: Claims) -> Claims:
        offered = self.load_server_metadata().get("userinfo_signing_alg_values_supported")
        algorithms = [name for name in offered or () if name != "none"] or ["RS256"]
        registry = JWSRegistry(algorithms=algorithms, strict_check_header=False)

        def decode(fresh_keys: bool) -> dict[str, Any]:
            keys = KeySet.import_key_set(self.fetch_jwk_set(force=fresh_keys))
            return jwt.decode(text.strip(), keys, registry=registry).claims

        try:
            claims = decode(fresh_keys=False)
        except InvalidKeyIdError:
            claims = decode(fresh_keys=True)
        jwt.JWTClaimsRegistry(
            leeway=120,
            iss={"essential": True, "value": identity["iss"]},
            aud={"essential": True, "value": self.client_id},
        ).validate(claims)
        return claims
