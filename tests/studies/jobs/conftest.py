import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

from tests.studies.jobs.gated import Rig


@pytest.fixture
def rig(home):
    return Rig.make(home)


@pytest.fixture
def start(rig):
    """Starts `gapminer`, and afterwards ends whatever of its processes a test left."""
    started = []

    def launch(*arguments, **pipes):
        command = [sys.executable, "-m", "gapminer", *arguments]
        started.append(subprocess.Popen(command, text=True, **pipes))
        return started[-1]

    yield launch
    for process in started:
        if process.poll() is None:
            rig.seen += psutil.Process(process.pid).children(recursive=True)
        with process:
            process.kill()
    for process in rig.seen:
        with suppress(psutil.NoSuchProcess):
            process.kill()
