"""How code reaches a browser: compressed, under fingerprints, and only where it is used."""

import gzip
import re
import shutil
from importlib.resources import files

import pytest

import gapminer
from gapminer.callbacks.pages import PAGES
from gapminer.dashboard.libraries import CONTROLS, FIGURES, GRIDS
from gapminer.web import code_files, rights
from gapminer.web.code_files import Assets
from tests.web.pages import crawl, listing, plain
from tests.web.walking import call

GZIP = {"Accept-Encoding": "gzip, deflate, br"}
FOR_GOOD = "public, max-age=31536000, immutable"


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """Shared, so that each file is compressed once."""
    return gapminer.create_app(tmp_path_factory.mktemp("code") / "home").server.test_client()


def named(client, page):
    """The addresses of the code that a page's document has the browser fetch."""
    document = client.get(f"/studies/a/{page}").text
    chunks = listing(document)["pages"][page or "trials"]["chunks"]
    return {*re.findall(r'(?:href|src)="(/_code/[^"]+)"', document), *chunks}


def main_module(client):
    return re.search(r'href="([^"]+)" id="main-module"', client.get("/").text)[1]


def test_a_page_names_its_own_code_and_no_other(served):
    trials, discover = ({*map(plain, named(served, page))} for page in ("trials", "discover"))
    heavy = re.compile("plotly|ag_grid|dash_table|polyfill|bootstrap_components")
    assert not [path for path in trials if heavy.search(path)]
    assert {"/plotly/package_data/plotly.min.js", "/assets/discover/editor.mjs"} <= discover
    assert not [path for path in discover if re.search("dash_table|assets/(levels|data)/", path)]
    assert not [path for path in trials if "assets/discover/" in path]
    assert named(served, "") == named(served, "trials")


@pytest.mark.parametrize("page", PAGES)
def test_no_module_waits_for_another_to_name_it(served, page):
    def fetch(address):
        response = served.get(address)
        return response.status_code, response.content_type, response.data

    imported = {path for path in crawl(f"/studies/a/{page}", fetch) if path.endswith(".mjs")}
    assert "/assets/dom.mjs" in imported
    assert imported <= {*map(plain, named(served, page))}


@pytest.mark.parametrize(("page", "megabytes"), [("trials", 0.5), ("discover", 2.2)])
def test_a_pages_code_is_small_and_kept_for_good(served, page, megabytes):
    responses = [served.get(address, headers=GZIP) for address in named(served, page)]
    assert {each.headers["Cache-Control"] for each in responses} == {FOR_GOOD}
    assert {each.headers.get("Vary") for each in responses} == {"Accept-Encoding"}
    assert sum(len(each.data) for each in responses) < megabytes * 1e6


def test_a_file_is_compressed_once_and_only_for_those_who_accept_it(client, monkeypatch):
    calls, real = [], code_files.packed
    monkeypatch.setattr(code_files, "packed", lambda *given: calls.append(1) or real(*given))
    address = main_module(client).replace("main.mjs", "dom.mjs")
    source = (files("gapminer.assets") / "dom.mjs").read_bytes()
    first, second = (client.get(address, headers=GZIP) for _ in range(2))
    assert (gzip.decompress(second.data), second.content_encoding, calls) == (source, "gzip", [1])
    for accepted in ("", "br", "gzip;q=0", "identity"):
        response = client.get(address, headers={"Accept-Encoding": accepted})
        assert (response.data, response.content_encoding) == (source, None)
        assert response.headers["Vary"] == "Accept-Encoding"
        assert response.headers["ETag"] != first.headers["ETag"]
    assert client.get(address, headers=GZIP | {"Range": "bytes=0-9"}).data == first.data


@pytest.mark.parametrize("address", ["/assets/base.css", "/vendor/bootstrap.min.css"])
def test_without_a_fingerprint_a_copy_is_checked_each_time(served, address):
    first = served.get(address, headers=GZIP)
    assert (first.headers["Cache-Control"], first.content_encoding) == ("no-cache", "gzip")
    again = served.get(address, headers=GZIP | {"If-None-Match": first.headers["ETag"]})
    assert (again.status_code, again.data) == (304, b"")


def test_only_code_of_this_version_is_given_out(served):
    own, plotly = main_module(served), listing(served.get("/").text)["plotly"]
    for address in (
        re.sub("[0-9a-f]{12}", "0" * 12, own),
        re.sub("[0-9a-f]{12}", "0" * 12, plotly),
        own.replace("main.mjs", "__init__.py"),
        own.replace("main.mjs", "../pyproject.toml"),
        own.replace("assets", "flask"),
        plotly.replace("plotly.min.js", "widgetbundle.js"),
    ):
        response = served.get(address)
        assert (response.status_code, response.headers["Cache-Control"]) == (404, "no-store")


def test_a_change_to_an_imported_module_gives_every_module_a_new_address(tmp_path):
    (folder := tmp_path / "one" / "page").mkdir(parents=True)
    (folder / "page.mjs").write_text('import {\n  a,\n} from "../a.mjs";\nimport "./b.mjs";')
    (folder / "b.mjs").write_text('export { a } from "../a.mjs";')
    (folder.parent / "a.mjs").write_text("export const a = 1;")
    assets = Assets(folder.parent)
    before = assets.current()
    assert before.needed_by("page/page.mjs") == ["page/page.mjs", "a.mjs", "page/b.mjs"]
    elsewhere = shutil.copytree(folder.parent, tmp_path / "two", copy_function=shutil.copy)
    assert Assets(elsewhere).file("a.mjs", before.fingerprint)

    (folder.parent / "a.mjs").write_text("export const a = 22;")
    after = assets.current().fingerprint
    assert after != before.fingerprint
    assert assets.file("a.mjs", after).content.endswith(b"22;")
    assert assets.file("a.mjs", before.fingerprint).content.endswith(b"1;")
    assert Assets(folder.parent).file("a.mjs", before.fingerprint) is None


def test_answers_are_compressed_but_not_secrets_or_downloads(app, study, client_of):
    client, uid = client_of("admin"), study.handle.uid
    body = call(app, "shell.route", {"location": "/studies/cache/data"})
    page = client.post(rights.DISPATCH, json=body, headers=GZIP)
    assert uid.encode() in gzip.decompress(page.data)
    assert "Accept-Encoding" in page.vary

    given = {"study": uid, "label": "rig"}
    token = client.post("/_actions/add_rig", json=given, headers=GZIP)
    assert token.json["secret"]
    report = client.get("/files/studies/cache/report.html", headers=GZIP, buffered=True)
    assert len(report.data) > 2000
    assert (token.content_encoding, report.content_encoding) == (None, None)
    assert client.get(main_module(client)).headers["Vary"] == "Accept-Encoding"


def test_a_page_fetches_ahead_just_the_libraries_that_it_uses(app, study):
    client, signs = app.server.test_client(), {GRIDS: "AgGrid", FIGURES: "Graph"}
    for name, page in PAGES.items():
        body = call(app, "shell.route", {"location": f"/studies/cache/{name}"})
        layout = client.post(rights.DISPATCH, json=body).text
        used = {library for library, sign in signs.items() if f'"type":"{sign}"' in layout}
        assert used == {*page.libraries} - {CONTROLS}, name
