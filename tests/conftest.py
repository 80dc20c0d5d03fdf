import os
from pathlib import Path

import pytest

from tests.support import require

# Two test processes share the cores; more threads than cores makes torch many times slower.
os.environ.setdefault("OMP_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def data():
    """Gives the path of a real table, which is not part of the project."""
    beside = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("GAPMINER_TEST_DATA", beside))

    def find(name):
        require((folder / name).exists(), f"{name} is not in the folder GAPMINER_TEST_DATA names")
        return folder / name

    return find


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches the user's own studies."""
    monkeypatch.setenv("GAPMINER_HOME", str(tmp_path / "home"))
    return tmp_path / "home"
