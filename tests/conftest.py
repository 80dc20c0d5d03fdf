import gc
import os
import signal
from pathlib import Path

import pytest

from tests.servers import Postgres, Redis
from tests.support import require

pytest_plugins = ["tests.fixtures", "tests.quick"]

# The test processes share the cores; more threads than cores makes torch many times slower.
# Numba shares OpenMP with torch, and would set the number back at its first parallel kernel.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("NUMBA_NUM_THREADS", "1")
# Hundreds of tests start a process, and each would compile all of GapMiner again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
# With torch, Plotly and Numba loaded, every full collection has millions of objects to go through.
gc.set_threshold(50_000)
# A test run in the background ignores Ctrl-C, and would pass the habit on to its children.
signal.signal(signal.SIGINT, signal.default_int_handler)
# Or the tests would write to the database that the user works with.
for name in ("DATABASE_URL", "REDIS_URL", "URL"):
    os.environ.pop(f"GAPMINER_{name}", None)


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


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(scope="session")
def redis():
    with Redis() as server:
        yield server


@pytest.fixture(params=["alone", "cluster"])
def setup(request, monkeypatch):
    """Runs a test on SQLite, and again on PostgreSQL with Redis."""
    if request.param == "cluster":
        postgres, redis = map(request.getfixturevalue, ("postgres", "redis"))
        monkeypatch.setenv("GAPMINER_DATABASE_URL", postgres.new_database())
        monkeypatch.setenv("GAPMINER_REDIS_URL", redis.url)
    return request.param
