"""Foreign names appear only in headers: the test client opens no connection."""

import pytest

import gapminer

TABLE = "x,y\n1,2\n3,5\n"


@pytest.mark.parametrize("host", ["localhost", "LOCALHOST:8050", "127.0.0.1:9000", "[::1]:8050"])
def test_loopback_names_are_answered(client, host):
    assert client.get("/", headers={"Host": host}).status_code == 200


@pytest.mark.parametrize(
    "host", ["other.example", "localhost.example", "127.0.0.1.example", "192.0.2.1", "[::1", ""]
)
def test_other_names_can_read_nothing(client, study, host):
    for path in ("/", "/_dash-layout", "/assets/base.css", "/files/studies/cache/rows.csv"):
        response = client.get(path, environ_overrides={"HTTP_HOST": host})
        assert (response.status_code, response.mimetype) == (403, "text/plain")


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "http://localhost:9999"},
        {"Origin": "null"},
        {"Origin": "http://["},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site", "Origin": "http://localhost"},
    ],
)
def test_other_sites_can_write_nothing(client, headers):
    for path in ("/files/studies", "/_dash-update-component"):
        assert client.post(path, data=TABLE, headers=headers).status_code == 403
    assert gapminer.list_studies() == []


@pytest.mark.parametrize(
    "headers", [{}, {"Origin": "http://localhost"}, {"Sec-Fetch-Site": "same-origin"}]
)
def test_own_pages_and_programs_can_write(client, headers):
    assert client.post("/files/studies", data=TABLE, headers=headers).status_code == 201


def test_a_link_from_another_site_opens_a_page_that_it_cannot_read_or_frame(client):
    foreign = {"Sec-Fetch-Site": "cross-site", "Origin": "http://other.example"}
    response = client.get("/studies/cache/discover", headers=foreign)
    assert response.status_code == 200
    assert "Access-Control-Allow-Origin" not in response.headers
    rules = [rule.split() for rule in response.headers["Content-Security-Policy"].split(";")]
    policy = {name: sources for name, *sources in rules}
    assert policy["frame-ancestors"] == ["'none'"]
    assert policy["default-src"] == ["'self'"]
    assert all(s == "'self'" or s.startswith("'sha256-") for s in policy["script-src"])
    assert response.headers["X-Content-Type-Options"] == "nosniff"
