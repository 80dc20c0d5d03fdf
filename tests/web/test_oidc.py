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
from gapminer.studies.storage.home import Home
from gapminer.studies.team.accounts import Accounts
from tests.people import act

KEY, STRANGERS_KEY = (RSAKey.generate_key(2048, {"kid": "1"}) for _ in range(2))


class Provider:
    def __init__(self):
        self.claims, self.key, self.asked = {"sub": "7", "preferred_username": "pat"}, KEY, {}
        self.metadata, self.about, self.posted = {}, None, False
        self.client = ("gapminer", "secret")
        app = flask.Flask(__name__)
        app.get("/.well-known/openid-configuration")(self.describe)
        for view in (self.keys, self.authorize, self.token, self.userinfo):
            app.route(f"/{view.__name__}", methods=["GET", "POST"])(view)
        self.server = make_server("127.0.0.1", 0, app)
        self.url = f"http://127.0.0.1:{self.server.port}"

    def describe(self):
        ends = {
            "authorization_endpoint": "authorize",
            "token_endpoint": "token",
            "jwks_uri": "keys",
        }
        ends |= {"userinfo_endpoint": "userinfo"} if self.about is not None else {}
        urls = {name: f"{self.url}/{path}" for name, path in ends.items()}
        return {
            "issuer": self.url,
            "id_token_signing_alg_values_supported": ["RS256"],
            **urls,
        } | self.metadata

    def userinfo(self):
        assert flask.request.authorization.token == "a"
        return self.about

    def signed(self, key=KEY, **claims):
        claims = {"iss": self.url, "aud": "gapminer", "sub": "7", **claims}
        text = jwt.encode({"alg": "RS256", "kid": "1"}, claims, key)
        return text, {"Content-Type": "application/jwt; charset=utf-8"}

    def keys(self):
        return {"keys": [KEY.as_dict(private=False)]}

    def authorize(self):
        self.asked = flask.request.args.to_dict()
        query = urlencode({"code": "once", "state": self.asked["state"]})
        return flask.redirect(f"{self.asked['redirect_uri']}?{query}")

    def token(self):
        form, client = flask.request.form, flask.request.authorization
        proof = create_s256_code_challenge(form["code_verifier"]) == self.asked["code_challenge"]
        given = client and (client.username, client.password)  # It never decodes them.
        if self.posted:
            given = not client and (form["client_id"], form["client_secret"])
        if given != self.client:
            return {"error": "invalid_client"}, 401
        if not proof:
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


def name_given(app, home):
    assert sign_in(app.server.test_client()).status_code == 303
    (account,) = Accounts(Home(home).database).all()
    return account.name


ADDRESS = "boss@example.org"


@pytest.mark.parametrize(
    ("token", "about", "name"),
    [
        ({}, {"preferred_username": "pat"}, "pat"),
        ({"name": "Pat"}, {"email": ADDRESS, "email_verified": True}, ADDRESS),
        ({"email": ADDRESS, "email_verified": "true"}, {"email": ADDRESS}, ADDRESS),
        ({"email": ADDRESS, "email_verified": "false"}, {"name": "Pat"}, "Pat"),
        ({"email": ADDRESS, "name": "Pat"}, None, "Pat"),
        ({"email": "admin", "name": "Pat"}, None, "Pat"),
        (
            {"email": ADDRESS},
            {"email": "pat@example.org", "email_verified": True},
            "pat@example.org",
        ),
        ({"email": ADDRESS}, {"email_verified": True}, "7"),
        (
            {"email": ADDRESS, "email_verified": True},
            {"email": ADDRESS, "email_verified": False},
            "7",
        ),
        ({"preferred_username": ADDRESS, "name": f"Pat <{ADDRESS}>"}, None, "7"),
        ({"preferred_username": "boss\N{FULLWIDTH COMMERCIAL AT}example.org"}, None, "7"),
        ({"name": ADDRESS.title()}, {"email": ADDRESS, "email_verified": True}, ADDRESS),
        ({"preferred_username": [ADDRESS], "name": " \n"}, None, "7"),
    ],
)
def test_only_a_verified_address_becomes_a_name(app, provider, home, token, about, name):
    provider.claims, provider.about = {"sub": "7", **token}, about and {"sub": "7", **about}
    assert name_given(app, home) == name


def test_nor_does_a_subject_that_is_an_address(app, provider, home):
    provider.claims = {"sub": ADDRESS}
    assert name_given(app, home).startswith("user-")


@pytest.mark.parametrize(
    "fault", [None, "sub", "no sub", "down", "html", "list", "key", "iss", "aud", "signed sub"]
)
def test_userinfo_that_fails_or_is_about_another_is_not_used(app, provider, home, caplog, fault):
    provider.claims, other = {"sub": "7", "name": "Pat"}, {"preferred_username": "other"}
    provider.about = {
        None: provider.signed(**other),
        "sub": {"sub": "8", **other},
        "no sub": other,
        "down": ({"sub": "7", **other}, 503),
        "html": "<p>Sign in</p>",
        "list": [other],
        "key": provider.signed(STRANGERS_KEY, **other),
        "iss": provider.signed(iss="another", **other),
        "aud": provider.signed(aud="another", **other),
        "signed sub": provider.signed(sub="8", **other),
    }[fault]
    assert name_given(app, home) == ("Pat" if fault else "other")
    assert ("was not used" in caplog.text) == bool(fault)


@pytest.mark.parametrize("posted", [False, True])
def test_a_provider_that_wants_the_secret_another_way_gets_it(
    app, provider, home, monkeypatch, posted
):
    methods = ["client_secret_basic", "client_secret_post"]
    provider.metadata["token_endpoint_auth_methods_supported"] = methods
    provider.client, provider.posted = ("gapminer", "a+b="), posted
    assert sign_in(app.server.test_client()).status_code == 401
    monkeypatch.setenv("GAPMINER_OIDC_SECRET", "a+b=")
    assert name_given(gapminer.create_app(home), home) == "pat"


def test_an_issuer_for_every_tenant_is_explained_before_anyone_is_sent_away(app, provider):
    provider.metadata["issuer"] = provider.url + "/{tenantid}/v2.0"
    response = app.server.test_client().get("/sign-in/provider")
    assert response.status_code == 401
    assert f"set to {provider.url}/TENANT-ID/v2.0" in response.text


def test_a_provider_that_goes_by_another_name_is_explained(app, provider):
    provider.metadata["issuer"] = provider.claims["iss"] = f"{provider.url}/1234"
    assert f"calls itself {provider.url}/1234" in sign_in(app.server.test_client()).text
