"""Against oidc-provider, which shares no code with Authlib and keeps names out of its ID tokens."""

import json
from urllib.parse import urljoin, urlsplit

import pytest
import requests

import gapminer
from gapminer.studies.storage.home import Home
from gapminer.studies.team.accounts import Accounts
from tests.servers import OidcProvider

BASIC, POST = "client_secret_basic", "client_secret_post"
CLIENT = {"client_id": "gap+miner: 100%", "client_secret": "a+b %41:c/d=&e"}
CALLBACK = "http://localhost/sign-in/callback"


@pytest.mark.parametrize(
    ("methods", "registered"),
    [
        ([BASIC], {}),
        ([POST], {"token_endpoint_auth_method": POST}),
        ([BASIC, POST], {"userinfo_signed_response_alg": "RS256"}),
    ],
)
def test_a_newcomer_is_named_by_userinfo(home, monkeypatch, methods, registered):
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    registration = {**CLIENT, "redirect_uris": [CALLBACK], **registered}
    claims = {"email": "pat@example.org", "email_verified": True, "name": "Pat"}
    with OidcProvider(client=registration, claims=claims, methods=methods) as provider:
        home.mkdir()
        lines = [f"{k} = {json.dumps(v)}" for k, v in {"issuer": provider.url, **CLIENT}.items()]
        (home / "gapminer.toml").write_text("\n".join(["[oidc]", *lines]))
        client = gapminer.create_app(home).server.test_client()
        address = client.get("/sign-in/provider").location
        with requests.Session() as browser:
            while address.startswith(provider.url):
                answer = browser.get(address, allow_redirects=False, timeout=60)
                assert answer.is_redirect, answer.text
                address = urljoin(address, answer.headers["Location"])
        back = urlsplit(address)
        assert client.get(back.path, query_string=back.query).status_code == 303
    assert client.get("/_dash-layout").status_code == 200
    assert [each.name for each in Accounts(Home(home).database).all()] == ["pat@example.org"]
