"""GapMiner as a user installs it. Only its dependencies are borrowed from this environment."""

import http.client
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import venv
from contextlib import closing
from pathlib import Path

import pytest

from tests.support import require
from tests.web.pages import crawl, listing

ROOT = Path(__file__).parents[2]
LAYERS = ("assets", "callbacks", "compute", "dashboard", "studies")
OFFLINE = ("--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir")
# The default strategy would first compile its kernel, which takes longer than all else here.
LOOP = """
import importlib.util, json, sys
import pandas as pd
import gapminer, gapminer.compute

def evaluate(row):
    return {"y": row["a"] * row["b"]}

table = pd.DataFrame({"a": [0.5, 1.5, 2.5, 3.5], "b": [4.5, 1.5, 3.5, 2.5]})
study = gapminer.create_study("loop", table.assign(**evaluate(table)), maximize="y")
batch = study.propose(2, "random")
study.record(batch.assign(**evaluate(batch)), retrain=False)
study.run(evaluate, budget=1, strategy="random")
json.dump({
    "compute": gapminer.compute.__file__,
    "statuses": gapminer.open_study("loop").trials()["status"].tolist(),
    "trainings": len(study.errors()),
    "importable": [name for name in sys.argv[1:] if importlib.util.find_spec(name)],
}, sys.stdout)
"""
WHERE = """
import importlib, sys
import gapminer.studies.evaluators.base  # a path of the first release
for layer in sys.argv[1:]:
    print(importlib.import_module(f"gapminer.{layer}").__file__)
"""


def environment():
    return {k: v for k, v in os.environ.items() if not k.startswith(("PYTHONPATH", "GIT_"))}


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, env=environment(), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def files_in(folder):
    found = (path for path in folder.rglob("*") if path.is_file())  # It follows no links.
    return {path.relative_to(folder) for path in found if "__pycache__" not in path.parts}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A repository with what the checkout would hold if all were committed."""
    require(shutil.which("git") and (ROOT / ".git").exists(), "this is not a git checkout")
    copy = tmp_path_factory.mktemp("source")
    listed = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in listed.split("\0"):
        if (ROOT / name).is_file() or (ROOT / name).is_symlink():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, copy / name, follow_symlinks=False)
    author = ("-c", "user.name=Test", "-c", "user.email=test@localhost")
    run("git", "init", cwd=copy)
    run("git", "add", ".", cwd=copy)
    run("git", *author, "commit", "--no-gpg-sign", "--no-verify", "-m", "Copy", cwd=copy)
    return copy


def cloned(source, folder, links):
    """Without links, as on Windows, each is a small file that holds its target's name."""
    run("git", "clone", "-c", f"core.symlinks={links}", source, "clone", cwd=folder)
    link = folder / "clone" / "gapminer" / "compute"
    assert link.is_symlink() if links else link.read_text() == "../compute"
    return folder / "clone"


def installed(folder, *wanted):
    prefix = folder / "venv"
    venv.create(prefix, symlinks=True)
    # Python reads no .pth file in a folder added this way, so the editable install stays unseen.
    (site_of(prefix) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    pip = (prefix / "bin" / "python", "-m", "pip")
    run(*pip, "install", *OFFLINE, "--ignore-installed", *wanted, cwd=folder)
    return prefix


@pytest.fixture(scope="module")
def built(source, tmp_path_factory):
    """A source distribution, and the wheel that is made from it."""
    folder = tmp_path_factory.mktemp("built")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, source, cwd=folder)
    return folder


@pytest.fixture(scope="module", params=["wheel", "git"])
def prefix(request, source, tmp_path_factory):
    wanted = f"git+{source.as_uri()}"
    if request.param == "wheel":
        [wanted] = request.getfixturevalue("built").glob("*.whl")
    return installed(tmp_path_factory.mktemp(request.param), wanted)


def site_of(prefix):
    return Path(sysconfig.get_path("purelib", "venv", {"base": str(prefix)}))


def package_files(source):
    layers = {layer / file for layer in map(Path, LAYERS) for file in files_in(source / layer)}
    return files_in(source / "gapminer") | layers


def test_each_layer_is_linked_into_the_package(source):
    links = {path.name: path.readlink() for path in source.glob("gapminer/*") if path.is_symlink()}
    assert links == {layer: Path("..", layer) for layer in LAYERS}


def test_every_source_file_is_installed_under_the_one_name(source, prefix):
    site = site_of(prefix)
    names = {path.name for path in site.iterdir() if path.suffix != ".dist-info"}
    assert names == {"gapminer", "borrowed.pth"}
    assert files_in(site / "gapminer") == package_files(source)


def test_the_source_distribution_has_each_file_once_and_no_links(built):
    with tarfile.open(*built.glob("*.tar.gz")) as archive:
        assert all(member.isfile() or member.isdir() for member in archive)
        folders = {Path(name).parts[1:3] for name in archive.getnames()}
    assert ("compute", "gaps") in folders
    assert folders.isdisjoint(("gapminer", layer) for layer in LAYERS)


def test_a_checkout_without_links_installs_the_same_files(source, tmp_path):
    prefix = installed(tmp_path, "--no-compile", cloned(source, tmp_path, links=False))
    assert files_in(site_of(prefix) / "gapminer") == package_files(source)


@pytest.mark.parametrize("links", [True, False], ids=["links", "no links"])
def test_an_editable_install_reads_the_checkout(source, tmp_path, links):
    clone = cloned(source, tmp_path, links)
    python = installed(tmp_path, "--editable", clone) / "bin" / "python"
    for folder in (tmp_path, clone):
        found = run(python, "-c", WHERE, *LAYERS, cwd=folder).splitlines()
        assert [Path(file).resolve().parent for file in found] == [clone / each for each in LAYERS]


def test_the_loop_runs(prefix, tmp_path):
    found = json.loads(run(prefix / "bin" / "python", "-c", LOOP, *LAYERS, cwd=tmp_path))
    assert Path(found["compute"]) == site_of(prefix) / "gapminer" / "compute" / "__init__.py"
    assert found["importable"] == []
    assert found["statuses"] == ["measured"] * 3
    assert found["trainings"] > 0


def test_the_styled_dashboard_is_served(source, prefix, tmp_path):
    def fetch(address):
        with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=120)) as connection:
            connection.request("GET", address)
            response = connection.getresponse()
            return response.status, response.getheader("Content-Type"), response.read()

    command = [prefix / "bin" / "gapminer", "serve", "--port", "0"]
    with subprocess.Popen(
        command, cwd=tmp_path, env=environment(), stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            port = int(re.search(r"http://127\.0\.0\.1:(\d+)/", server.stdout.readline())[1])
            pages = (f"/studies/any/{page}" for page in listing(fetch("/")[2].decode())["pages"])
            paths = {path for page in pages for path in crawl(page, fetch)}
            styles = fetch("/assets/all.css")[2].decode()
            assert b'"content"' in fetch("/_dash-layout")[2]
        finally:
            server.terminate()
    assert server.returncode == 0
    own = [file.as_posix() for file in files_in(source / "assets")]
    assert {f"/assets/{name}" for name in own if name.endswith("js")} <= paths
    assert all(f"/* {name} */" in styles for name in own if name.endswith(".css"))
    assert "/vendor/bootstrap.min.css" in paths
    assert any(path.endswith(".woff2") for path in paths)
