"""`pytest --quick` leaves out each test that is slow by what it does, so there is no list to keep.

A test is skipped at the moment that it starts a process, loads torch or UMAP, calls a compiled
kernel, trains a study's model or hashes a password. Of those that open a database, the first
of each file runs, with one case. Property-based tests are left out, as are those marked `slow`.
"""

import hashlib
import signal
import sys
import threading
import time
import traceback
from collections import defaultdict
from pathlib import Path

import pytest

HERE = Path(__file__)
TESTS = HERE.parent
STARTS_A_PROCESS = {"subprocess.Popen", "os.fork", "os.posix_spawn"}
SLOW_LIBRARIES = {"torch", "umap"}
DATABASE_TESTS_A_FILE = 1
SLOW_MARKERS = {"slow", "hypothesis"}
SLOW_FIXTURES = {"browser", "data", "postgres", "redis"}


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="run only the fast tests")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: left out by --quick")
    if config.getoption("quick"):
        config.pluginmanager.register(Quick())
        config.addinivalue_line(  # A skip ends the thread that it is raised in.
            "filterwarnings", "ignore::pytest.PytestUnhandledThreadExceptionWarning"
        )


class Quick:
    def __init__(self):
        from numba.core.dispatcher import Dispatcher

        from gapminer.compute.surrogate.fitting import LEAST_CONFIGURATIONS
        from gapminer.studies.search import training

        self.watching = self.slow = False
        self.test, self.with_database = None, defaultdict(dict)
        self.watch(Dispatcher, "compile")  # a kernel's first call, even if it is cached
        self.watch(training, "fit_outcome", lambda unit, *_: len(unit) >= LEAST_CONFIGURATIONS)
        self.watch(hashlib, "scrypt")
        self.watch(time, "sleep", lambda _: self.slow)  # for what will now never happen
        sys.addaudithook(self.audit)
        signal.signal(signal.SIGUSR1, self.interrupted)

    def interrupted(self, _, frame):
        """Only inside a test or a fixture: a skip in pytest's own code would end the run."""
        files = {Path(each.f_code.co_filename) for each, _ in traceback.walk_stack(frame)}
        inside = any(TESTS in file.parents or file == self.test.path for file in files - {HERE})
        if self.slow and inside:
            self.skip()

    def watch(self, owner, name, is_slow=lambda *_: True):
        def watched(*arguments, **keywords):
            if is_slow(*arguments):
                self.skip()
            return real(*arguments, **keywords)

        real = getattr(owner, name)
        setattr(owner, name, watched)

    def audit(self, event, arguments):
        if (
            event in STARTS_A_PROCESS
            or (event == "import" and arguments[0] in SLOW_LIBRARIES)
            or (event == "sqlite3.connect" and self.watching and not self.may_use_database())
        ):
            self.skip()

    def may_use_database(self):
        cases = self.with_database[self.test.path]
        if len(cases) < DATABASE_TESTS_A_FILE:
            cases.setdefault(self.test.originalname, self.test)
        return self.test in cases.values()

    def skip(self):
        if not self.watching:
            return
        first, self.slow = not self.slow, True
        if first and threading.current_thread() is not threading.main_thread():
            signal.pthread_kill(threading.main_thread().ident, signal.SIGUSR1)  # It may be waiting.
        pytest.skip("slow")

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_setup(self, item):
        self.test, self.slow, self.watching = item, False, True
        markers = {marker.name for marker in item.iter_markers()}
        if markers & SLOW_MARKERS or SLOW_FIXTURES.intersection(item.fixturenames):
            item.add_marker(pytest.mark.skip("slow"))
        return (yield)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_teardown(self):
        self.watching = False
        return (yield)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(self, item):
        report = yield
        if self.slow and report.when != "teardown":  # even if the code under test caught the skip
            report.outcome, report.longrepr = "skipped", (str(item.path), 0, "slow")
        return report
