"""`pytest --quick` leaves out each test that is slow by what it does, so there is no list to keep.

A test is dropped at the moment that it starts a process (a server, a browser, a worker), loads
torch or UMAP, or calls a compiled kernel. One that is slow for another reason is marked `slow`.
"""

import sys

import pytest

STARTS_A_PROCESS = {"subprocess.Popen", "os.fork", "os.posix_spawn"}
SLOW_LIBRARIES = {"torch", "umap"}


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="run only the fast tests")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: left out by --quick")
    if config.getoption("quick"):
        config.pluginmanager.register(Quick())


class Quick:
    def __init__(self):
        from numba.core.dispatcher import Dispatcher

        def compile_unless_watched(kernel, signature):  # at its first call, even if it is cached
            self.drop()
            return compile_kernel(kernel, signature)

        self.watching, self.slow = False, False
        compile_kernel, Dispatcher.compile = Dispatcher.compile, compile_unless_watched
        sys.addaudithook(self.audit)

    def audit(self, name, arguments):
        if name in STARTS_A_PROCESS or (name == "import" and arguments[0] in SLOW_LIBRARIES):
            self.drop()

    def drop(self):
        if self.watching:
            self.slow = True
            pytest.skip("slow")

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_setup(self, item):
        self.watching, self.slow = True, False
        if item.get_closest_marker("slow"):
            self.drop()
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
