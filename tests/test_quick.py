import subprocess
import sys
from pathlib import Path

SAMPLE = """
import contextlib, sqlite3, subprocess, threading, time
import numba, pytest

def test_plain(): pass
def test_wrong(): assert False
def test_process(): subprocess.run(["true"])
def test_torch(): import torch
def test_kernel(): numba.njit(lambda: 1)()

def test_caught():
    with contextlib.suppress(BaseException):
        subprocess.run(["true"])
    assert False

def test_waiting_for_a_thread():
    threading.Thread(target=test_process).start()
    time.sleep(3600)

@pytest.mark.parametrize("case", [1, 2])
def test_database(case): sqlite3.connect(":memory:").close()

def test_second_database(): test_database(1)

@pytest.mark.slow
def test_marked(): pass
def test_after(): pass
"""


def test_only_the_slow_tests_are_left_out(tmp_path):
    (tmp_path / "test_sample.py").write_text(SAMPLE)
    command = [sys.executable, "-m", "pytest", "-p", "tests.quick", "--quick", "-q", tmp_path]
    done = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, text=True)
    assert done.stdout.split()[0] == ".Fsssss.sss.", done.stdout + done.stderr
