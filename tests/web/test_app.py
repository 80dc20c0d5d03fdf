import base64
import hashlib
import re

import pytest

import gapminer
from tests.web.pages import crawl


@pytest.mark.parametrize(
    ("given", "prefix"), [("/", "/"), ("tools/gap.miner", "/tools/gap.miner/")]
)
def test_all_that_a_page_needs_is_served_under_the_prefix(home, given, prefix):
    client = gapminer.create_app(home, url_prefix=given).server.test_client()

    def fetch(address):
        response = client.get(address, buffered=True)
        return response.status_code, response.content_type, response.data

    paths = crawl(f"{prefix}studies/runs/discover", fetch)
    assert all(path.startswith(prefix) for path in paths)
    assert f"{prefix}assets/discover/editor.mjs" in paths
    assert any(path.endswith(".woff2") for path in paths)
    upload = client.post(f"{prefix}files/studies?filename=runs.csv", data="x,y\n1,2\n3,5\n")
    assert upload.json == {"url": f"{prefix}studies/runs/trials"}
    assert fetch(f"{prefix}files/studies/runs/rows.csv")[2] == b"x,y\n1,2\n3,5\n"


def test_nothing_is_served_outside_the_prefix(home):
    client = gapminer.create_app(home, url_prefix="/x/").server.test_client()
    for path in ("/", "/assets/base.css", "/vendor/bootstrap.min.css", "/_dash-layout"):
        assert client.get(path).status_code == 404
    assert client.post("/files/studies", data="x,y\n1,2\n").status_code == 404


@pytest.mark.parametrize("prefix", ["/a b/", "/../", '/"><b>/', "/<name>/", "http://x/", "/é/"])
def test_a_prefix_must_be_a_plain_path(home, prefix):
    with pytest.raises(gapminer.GapMinerError, match="cannot be a URL prefix"):
        gapminer.create_app(home, url_prefix=prefix)


@pytest.mark.parametrize(
    "path",
    [
        "/vendor/../../../__init__.py",
        "/vendor/..%2F..%2F..%2F__init__.py",
        "/vendor/font/%2e%2e/%2e%2e/%2e%2e/%2e%2e/__init__.py",
        "/vendor/a%00.css",
        "/assets/../pyproject.toml",
    ],
)
def test_no_file_is_served_from_outside_the_static_folders(client, path):
    assert client.get(path).status_code == 404


def test_the_policy_allows_every_inline_script(client):
    response = client.get("/")
    scripts = re.findall(r"<script(?![^>]*(?:src=|/json))[^>]*>(.*?)</script>", response.text, re.S)
    assert scripts
    for script in scripts:
        digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
        assert f"'sha256-{digest}'" in response.headers["Content-Security-Policy"]


def test_a_wrong_evaluators_file_stops_the_start(home, tmp_path):
    (tmp_path / "rigs.toml").write_text("[rig")
    with pytest.raises(gapminer.GapMinerError, match=r"rigs\.toml"):
        gapminer.create_app(home, evaluators=tmp_path / "rigs.toml")
