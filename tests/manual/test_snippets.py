"""The manual's commands and snippets, each page's in order, in a folder as a reader might have."""

import os
import re
import subprocess
import sys
import tomllib
from contextlib import ExitStack
from pathlib import Path

import optuna
import pytest

import gapminer
from gapminer.studies.storage.deployment import Deployment
from gapminer.studies.trials.evaluators.source import Registered
from tests.browser.serving import Server
from tests.studies.samples import cache_study, evaluate, filled, runs

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
# Installing and serving have tests of their own, as do the examples' quick forms.
NOT_RUN = re.compile(r"^(make |gapminer serve|\S*pip install|python examples/).*", re.MULTILINE)
BENCH = """#!/bin/sh
echo '{"throughput": 50, "cost": 90}'
"""


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def pages_with(language):
    found = [page for page in PAGES if NOT_RUN.sub("", "".join(blocks(page, language))).strip()]
    return pytest.mark.parametrize("page", found, ids=lambda page: page.stem)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("examples").symlink_to(ROOT / "examples")
    Path("bench").write_text(BENCH)
    Path("bench").chmod(0o700)
    return tmp_path


@pages_with("sh")
def test_the_commands_run(page, folder, home):
    runs().assign(run=range(12)).to_csv("runs.csv", index=False)
    script = NOT_RUN.sub("", "".join(blocks(page, "sh")))
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    with ExitStack() as stack:
        if "127.0.0.1:8050" in script:
            server = stack.enter_context(Server(home, "--no-worker"))
            script = script.replace("8050", str(server.port))
            cache_study()
        for part in re.split(r"(?<=fill in the empty columns\n)", script):
            if Path("batch.csv").exists():
                filled(gapminer.read_table("batch.csv")).to_csv("batch.csv", index=False)
            variables = os.environ | {"PATH": path, "no_proxy": "127.0.0.1"}
            done = subprocess.run(
                ["bash", "-ec", part], env=variables, capture_output=True, text=True
            )
            assert done.returncode == 0, done.stderr
            assert '"error"' not in done.stdout


def objective(trial):
    return trial.suggest_float("x", 0, 1) ** 2


@pages_with("python")
def test_the_snippets_run(page, folder):
    runs().assign(version="1.10").to_csv("runs.csv", index=False)
    runs().to_excel("runs.xlsx", index=False)
    known = {"gapminer": gapminer, "evaluate": evaluate, "optuna": optuna, "objective": objective}
    known["study"] = gapminer.create_study(
        "yours", runs(40), maximize="throughput", minimize="cost", space={"l1": (1.0, 64.0)}
    )
    if "optuna" in "".join(blocks(page, "python")):
        optuna.create_study(study_name="tuning", storage="sqlite:///optuna.db").optimize(
            objective, 6
        )
    for block in blocks(page, "python"):
        exec(block, known)
    assert len(gapminer.list_studies()) > 1 or len(known["study"].trials()) > 0


@pages_with("toml")
def test_the_settings_are_accepted(page, home, monkeypatch):
    monkeypatch.setenv("GAPMINER_OIDC_SECRET", "secret")
    home.mkdir()
    (text,) = blocks(page, "toml")
    if "url" in tomllib.loads(text):
        (home / "gapminer.toml").write_text(text)
        assert Deployment.of(home).oidc.client_id == "gapminer"
    elif "columns" in tomllib.loads(text):
        (home / "study.toml").write_text(text)
        assert gapminer.create_study("s", settings=home / "study.toml").settings.objectives
    else:
        (home / "evaluators.toml").write_text(text)
        assert "my-rig" in Registered(home)()


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_every_link_leads_somewhere_and_the_readme_to_every_page(page):
    for link in re.findall(r"\]\((?!https:)([^)]+)\)", page.read_text(encoding="utf-8")):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link
    assert page.name == "README.md" or f"(docs/{page.name})" in PAGES[0].read_text(encoding="utf-8")
