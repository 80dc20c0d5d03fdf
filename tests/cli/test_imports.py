"""A command that only reads should not wait for the libraries of the pages and of training."""

import subprocess
import sys

PAGES_AND_TRAINING = {"dash", "flask", "plotly", "sklearn", "torch", "umap"}
TABLES = {"numba", "numpy", "pandas", "sqlalchemy"}


def imported_by(*arguments):
    command = [sys.executable, "-X", "importtime", *arguments]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    names = {line.rpartition("|")[2].strip() for line in lines}
    return names | {name.partition(".")[0] for name in names}


def test_help_imports_nothing_heavy():
    found = imported_by("-m", "gapminer", "--help")
    assert "typer" in found
    assert not found & (PAGES_AND_TRAINING | TABLES)


def test_status_imports_neither_torch_nor_dash_though_there_is_a_model(study):
    study.propose(1)
    assert study.status()["error"] is not None
    found = imported_by("-m", "gapminer", "status", "cache")
    assert "sqlalchemy" in found
    assert not found & (PAGES_AND_TRAINING | {"numba", "xlsxwriter", "scipy.stats"})


def test_the_server_can_start_its_worker_before_it_loads_the_pages():
    found = imported_by("-c", "import gapminer.server")
    assert "waitress" in found
    assert not found & {"dash", "numba", "pandas", "scipy"}
