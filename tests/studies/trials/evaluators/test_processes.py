import _thread
import contextlib
import subprocess
import sys
import uuid
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import psutil
import pytest

from gapminer import Command, Function
from gapminer.compute.progress import CancelledError
from gapminer.studies.trials.evaluators import processes
from gapminer.studies.trials.evaluators.base import Attempt
from tests.support import wait_for

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the test program forks")

# Each descendant ignores SIGTERM, holds the pipes, and can be found in only one way.
TREE = """
import os, signal, sys, time

def grow(parameters):
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    pids = [os.getpid()]
    for orphan, session, environment in (1, 1, os.environ), (0, 1, {}), (1, 0, {}):
        read, write = os.pipe()
        if (child := os.fork()) == 0:
            if session:
                os.setsid()
            if orphan and os.fork():
                os._exit(0)
            os.write(write, str(os.getpid()).encode())
            os.execve("/bin/sleep", ["sleep", "200"], environment)
        pids.append(int(os.read(read, 20)))
    print("grown", flush=True)
    with open(parameters["file"], "w") as file:
        print(*pids, file=file)
    time.sleep(200)

if __name__ == "__main__":
    grow({"file": sys.argv[1]})
"""


def alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.fixture
def rig(tmp_path):
    script, seen = tmp_path / "tree.py", []
    script.write_text(TREE)

    def attempt(name="pids", token=""):
        (tmp_path / name).touch()
        return Attempt(1, {"file": str(tmp_path / name)}, ["y"], token)

    def tree(name="pids"):
        wait_for(lambda: (tmp_path / name).read_text().endswith("\n"))
        found = [psutil.Process(int(pid)) for pid in (tmp_path / name).read_text().split()]
        seen.extend(found)
        assert sum(map(alive, found)) == 4
        return found

    command = [sys.executable, str(script), "{file}"]
    yield SimpleNamespace(script=script, command=command, attempt=attempt, tree=tree)
    for process in seen:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.kill()


@pytest.fixture(params=["command", "function"])
def evaluator(request, rig):
    if request.param == "command":
        return Command(rig.command, timeout=100)
    return Function(f"{rig.script}:grow", timeout=100)


def test_cancel_ends_the_whole_tree_and_no_other(evaluator, rig):
    first, second = rig.attempt("first", "job"), rig.attempt("second", "job")
    with ThreadPoolExecutor() as pool:
        futures = [pool.submit(evaluator.evaluate, attempt) for attempt in (first, second)]
        try:
            trees = rig.tree("first"), rig.tree("second")
            first.cancelled.set()
            assert isinstance(futures[0].exception(), CancelledError)
            assert not any(map(alive, trees[0]))
            assert all(map(alive, trees[1]))
        finally:
            first.cancelled.set()
            second.cancelled.set()


def test_a_time_out_ends_the_whole_tree_and_keeps_the_log(evaluator, rig, monkeypatch):
    time, skipped = processes.time, []
    clock = SimpleNamespace(sleep=time.sleep, monotonic=lambda: time.monotonic() + sum(skipped))
    monkeypatch.setattr(processes, "time", clock)
    with ThreadPoolExecutor() as pool:
        future = pool.submit(evaluator.evaluate, rig.attempt())
        tree = rig.tree()
        skipped.append(100)
    assert "time limit of 100 s" in future.result().failure
    assert future.result().log == "grown\n"
    assert not any(map(alive, tree))


def test_ctrl_c_ends_the_whole_tree(rig):
    def interrupt():
        tree = rig.tree()
        _thread.interrupt_main()
        return tree

    attempt = rig.attempt()
    with ThreadPoolExecutor() as pool:
        tree = pool.submit(interrupt)
        with pytest.raises(KeyboardInterrupt):
            Command(rig.command).evaluate(attempt)
    assert not any(map(alive, tree.result()))


def test_what_a_dead_worker_left_is_ended_by_its_token(rig):
    token = uuid.uuid4().hex
    code = (
        "from gapminer import Command; from gapminer.studies.trials.evaluators.base import Attempt;"
        f"Command({rig.command}).evaluate(Attempt(1, {rig.attempt().parameters}, [], {token!r}))"
    )
    with subprocess.Popen([sys.executable, "-c", code]) as worker:
        try:
            tree = rig.tree()
        finally:
            worker.kill()
    processes.end_marked("")
    processes.end_marked(token[:-1])
    assert all(map(alive, tree))
    processes.end_marked(token)
    assert not any(map(alive, tree))


def test_a_background_child_neither_holds_up_the_result_nor_outlives_it():
    result = Command(["sh", "-c", "sleep 1000 & echo $!"]).evaluate(Attempt(1, {}, ["pid"]))
    with contextlib.suppress(psutil.NoSuchProcess):
        assert not alive(psutil.Process(int(result.outcomes["pid"])))


def test_a_program_is_asked_to_end_before_it_is_killed(tmp_path):
    attempt = Attempt(1, {}, ["y"])
    script = "trap ': > tidied; exit' TERM; : > ready; while :; do sleep 9 & wait; done"
    with ThreadPoolExecutor() as pool:
        pool.submit(Command(["sh", "-c", script], cwd=tmp_path).evaluate, attempt)
        wait_for((tmp_path / "ready").exists)
        attempt.cancelled.set()
    assert (tmp_path / "tidied").exists()
