"""A real `gapminer serve`, and an evaluator that a test can hold in mid-run."""

import json
import re
import subprocess
import sys
from contextlib import contextmanager
from urllib.parse import quote, urlsplit

import psutil

import gapminer
from gapminer.studies.jobs.queue import Queue
from gapminer.studies.storage.home import Home
from tests.support import wait_for

# Gives its parameter back, but for 2, which waits until a file named after the gate exists.
_GATED = """
import json, sys, time
from pathlib import Path

given, deadline = json.load(sys.stdin), time.monotonic() + 300
gate = Path(__file__).with_name(given["gate"])
while given["x"] == 2 and not gate.exists() and time.monotonic() < deadline:
    time.sleep(0.02)
print(given["x"])
"""


class Server:
    def __init__(self, home, *options):
        self.home, self.options, self.port = home, options, 0
        self.log = home.with_suffix(".log")
        home.mkdir(mode=0o700)
        (home / "gated.py").write_text(_GATED)
        command = json.dumps([sys.executable, "-S", str(home / "gated.py")])
        (home / "evaluators.toml").write_text(f"[gated]\ncommand = {command}\n")

    def start(self):
        command = [sys.executable, "-m", "gapminer", "serve", "--port", str(self.port)]
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [*command, "--home", str(self.home), *self.options], stdout=log, stderr=log
            )
        self.url = wait_for(self._address)[1]
        self.port = urlsplit(self.url).port

    def _address(self):
        assert self.process.poll() is None, self.log.read_text()
        return re.search(r"is at (\S+)\n", self.log.read_text())

    def stop(self):
        self.process.terminate()
        self.process.wait(60)

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def create(self, name, table=None, **settings):
        return gapminer.create_study(name, table, home=self.home, **settings)

    def open(self, name):
        return gapminer.open_study(name, home=self.home)

    def address(self, study, page="discover", query=""):
        return f"{self.url}studies/{quote(study.name, safe='')}/{page}{query}"

    @contextmanager
    def worker_held(self):
        """A short job could otherwise end before the page is drawn."""
        children = psutil.Process(self.process.pid).children
        (worker,) = wait_for(lambda: [each for each in children() if "worker" in each.cmdline()])
        with Home(self.home).database.writing():  # So that it is not stopped with the lock.
            worker.suspend()
        try:
            yield
        finally:
            worker.resume()

    def has_loaded(self, library):
        return any(library in each.path for each in psutil.Process(self.process.pid).memory_maps())


def jobs(study):
    """The newest first."""
    return Queue(study.handle.home.database).latest(study.handle.uid, 100)
