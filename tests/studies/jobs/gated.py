"""An evaluator that a test can hold in mid-run."""

import json
import sys
from dataclasses import dataclass
from pathlib import Path

import psutil

import gapminer
from gapminer.studies.jobs import kinds
from gapminer.studies.jobs.queue import Queue
from gapminer.studies.trials.evaluators.source import Registered
from tests.support import wait_for

_PROGRAM = """
import os, subprocess, sys, time
from pathlib import Path

here = Path(__file__).parent
if sys.argv[1] == "2" and not (here / "open").exists():
    helper = subprocess.Popen([sys.executable, "-Sc", "import time; time.sleep(300)"])
    (here / "draft").write_text(f"{os.getppid()} {os.getpid()} {helper.pid}")
    (here / "draft").rename(here / "held")
    deadline = time.monotonic() + 300
    while not (here / "open").exists() and time.monotonic() < deadline:
        time.sleep(0.02)
print(sys.argv[1])
"""


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@dataclass
class Rig:
    """A study with three proposals, too small to train. The second waits until `open`."""

    home: Path
    study: gapminer.Study
    seen: list[psutil.Process]

    @classmethod
    def make(cls, home):
        study = gapminer.create_study("s", space={"x": (0.0, 1.0)}, maximize="y", evaluator="rig")
        for x in (0.1, 0.2, 0.3):
            study.add({"x": x})
        (home / "rig.py").write_text(_PROGRAM)
        command = [sys.executable, "-S", str(home / "rig.py"), "{trial}"]
        (home / "evaluators.toml").write_text(f"[rig]\ncommand = {json.dumps(command)}\n")
        return cls(home, study, [])

    @property
    def queue(self):
        return Queue(self.study.handle.home.database)

    def submit(self):
        return kinds.submit_verification(
            self.study.handle, Registered(self.home)(), "rig", None, None
        )

    def held(self):
        """Once the trial is held: the process that runs it, and the trial's own processes."""
        wait_for((self.home / "held").exists)
        owner, *children = map(psutil.Process, map(int, (self.home / "held").read_text().split()))
        self.seen += [owner, *children]
        return owner, children

    def open(self):
        (self.home / "open").touch()

    def ended(self, job):
        wait_for(lambda: not self.queue.get(job.id).active)
        return self.queue.get(job.id)
