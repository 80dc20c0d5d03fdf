"""Against a small provider on loopback, which can be told to misbehave."""

import threading
import time
from urllib.parse import parse_qsl, urlencode, urlsplit

import flask
import pytest
import requests
from authlib.oauth2.rfc7636 import create_s256_code_challenge
from joserfc import jwt
from joserfc.jwk import RSAKey
from werkzeug.serving import make_server

import gapminer
from gapminer.studies.home import Home
from gapminer.studies.team.accounts import Accounts
from tests.team.people import act

KEY, STRANGERS_KEY = (RSAKey.generate_key(2048, {"kid": "1"}) for _ in range(2))


class Provider:
    def __init__(self):
        self.claims, self.key, self.asked = {"sub": "7", "preferred_username": "pat"}, KEY, {}
        app = flask.Flask(__name__)
        app.get("/.well-known/openid-configuration")(self.describe)
        for view in (self.keys, self.authorize, self.token):
            app.route(f"/{view.__name__}", methods=["GET", "POST"])(view)
        self.server = make_server("127.0.0.1", 0, app)
        self.url = f"http://127.0.0.1:{self.server.port}"

    def describe(self):
        ends = {
            "authorization_endpoint": "authorize",
            "token_endpoint": "token",
            "jwks_uri": "keys",
        }
        urls = {name: f"{self.url}/{path}" for name, path in ends.items()}
        return {"issuer": self.url, "id_token_signing_alg_values_supported": ["RS256"], **urls}

    def keys(self):
        return {"keys": [KEY.as_dict(private=False)]}

    def authorize(self):
        self.asked = flask.request.args.to_dict()
        query = urlencode({"code": "once", "state": self.asked["state"]})
        return flask.redirect(f"{self.asked['redirect_uri']}?{query}")

    def token(self):
        form, client = flask.request.form, flask.request.authorization
        proof = create_s256_code_challenge(form["code_verifier"]) == self.asked["code_challenge"]
        if not proof or (client.username, client.password) != ("gapminer", "secret"):
            return {"error": "invalid_grant"}, 400
        now = int(time.time())
        claims = {"iss": self.url, "aud": "gapminer", "iat": now, "exp": now + 600}
        claims |= {"nonce": self.asked["nonce"], **self.claims}
        signed = jwt.encode({"alg": "RS256", "kid": "1"}, claims, self.key)
        return {"access_token": "a", "token_type": "Bearer", "id_token": signed}


@pytest.fixture
def provider():
    provider = Provider()
    threading.Thread(target=provider.server.serve_forever, args=(0.02,), daemon=True).start()
    yield provider
    provider.server.shutdown()


@pytest.fixture
def app(home, provider, monkeypatch):
    home.mkdir()
    lines = f'issuer = "{provider.url}"\nclient_id = "gapminer"\ntitle = "the lab"'
    (home / "gapminer.toml").write_text(f"[oidc]\n{lines}\n")
    monkeypatch.setenv("GAPMINER_OIDC_SECRET", "secret")
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    return gapminer.create_app(home)


def sign_in(client, **altered):
    away = client.get("/sign-in/provider?next=/studies/cache/review").location
    back = urlsplit(requests.get(away, allow_redirects=False, timeout=60).headers["Location"])
    return client.get(back.path, query_string=dict(parse_qsl(back.query)) | altered)


def test_a_newcomer_is_a_viewer_and_keeps_their_account_under_a_new_name(app, provider, home):
    client, accounts = app.server.test_client(), Accounts(Home(home).database)
    assert client.get("/_dash-layout").status_code == 401
    assert "Sign in with the lab" in client.get("/sign-in").text
    assert sign_in(client).location == "/studies/cache/review"
    assert client.get("/_dash-layout").status_code == 200
    act(client, "shortlist", 403)
    provider.claims["preferred_username"] = "patricia"
    sign_in(app.server.test_client())
    assert [(each.name, each.role) for each in accounts.all()] == [("pat", "viewer")]


def test_a_name_at_the_provider_does_not_take_over_an_account(app, provider, accounts):
    provider.claims["preferred_username"] = "admin"
    sign_in(client := app.server.test_client())
    act(client, "remove_user", 403, name="editor")
    assert ("admin (2)", "viewer") in [(each.name, each.role) for each in accounts.all()]


@pytest.mark.parametrize("fault", ["aud", "iss", "nonce", "exp", "key", "state"])
def test_a_token_that_is_not_for_this_sign_in_is_refused(app, provider, home, fault):
    if fault == "key":
        provider.key = STRANGERS_KEY
    elif fault != "state":
        provider.claims[fault] = 1000 if fault == "exp" else "another"
    client = app.server.test_client()
    response = sign_in(client, **({"state": "another"} if fault == "state" else {}))
    assert (response.status_code, "the lab failed" in response.text) == (401, True)
    assert client.get("/_dash-layout").status_code == 401
    assert not Accounts(Home(home).database).exist()


def test_a_provider_that_is_away_is_explained(app, provider):
    provider.server.shutdown()
    provider.server.server_close()
    assert "the lab failed" in app.server.test_client().get("/sign-in/provider").text
