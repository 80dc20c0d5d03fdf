"""Run a program for one attempt, and leave none of its processes behind."""

import contextlib
import math
import os
import signal
import subprocess
import sys
import tempfile
import time
import uuid
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import psutil

from gapminer.compute.progress import CancelledError
from gapminer.studies.trials.evaluators.base import Attempt
from gapminer.studies.trials.evaluators.capture import LOG_CHARACTERS, Capture, as_line, as_log

# Each attempt sets a variable of its own, so a run inside a run carries both markers.
_MARKER = "GAPMINER_ATTEMPT_"
_POLL_SECONDS = 0.05
_GRACE_SECONDS = 0.5
_KILL_ROUNDS = 40

IsMarked = Callable[[Mapping[str, str]], bool]


@dataclass(frozen=True)
class Finished:
    stdout: str = ""
    stderr: str = ""
    problem: str | None = None  # completes "The command ...", unless the exit code was 0

    @property
    def log(self) -> str:
        if not (self.stdout and self.stderr):
            return as_log(self.stdout or self.stderr)
        stdout, stderr = (as_log(text, LOG_CHARACTERS // 2) for text in (self.stdout, self.stderr))
        return f"{stdout.rstrip()}\n[standard error]\n{stderr}"


def run_process(
    arguments: Sequence[str],
    stdin: bytes,
    attempt: Attempt,
    timeout: float | None = None,
    cwd: Path | None = None,
) -> Finished:
    """Run a program until it ends, runs out of time or is cancelled."""
    if attempt.cancelled.is_set():
        raise CancelledError
    marker = _MARKER + uuid.uuid4().hex.upper()
    try:
        process = _start(arguments, stdin, cwd, {**os.environ, marker: attempt.token or "-"})
    except (OSError, ValueError) as error:
        return Finished(problem=f"could not start: {_why_not(error, arguments[0], cwd)}")
    try:
        captures = [Capture(pipe) for pipe in (process.stdout, process.stderr) if pipe]
        code = _wait(process, attempt, timeout)
        if code is not None:
            # A filter such as `tee` may still be passing on the last lines.
            for capture in captures:
                capture.wait(_GRACE_SECONDS)
    finally:
        _end(lambda environment: marker in environment, process.pid)
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(_GRACE_SECONDS)
    for capture in captures:
        capture.wait(_GRACE_SECONDS)
    stdout, stderr = (capture.finish() for capture in captures)
    if code is None:
        return Finished(stdout, stderr, f"ran past its time limit of {timeout:g} s")
    return Finished(stdout, stderr, _exit_problem(code, stderr))


def end_marked(token: str) -> None:
    """End every process that the attempts of one job left behind."""

    def is_marked(environment: Mapping[str, str]) -> bool:
        return any(key.startswith(_MARKER) and environment[key] == token for key in environment)

    if token:
        _end(is_marked)


def _start(
    arguments: Sequence[str], stdin: bytes, cwd: Path | None, environment: Mapping[str, str]
) -> subprocess.Popen[bytes]:
    # Unlike a pipe, a file cannot block us when the program never reads it.
    with tempfile.TemporaryFile() as source:
        source.write(stdin)
        source.seek(0)
        return subprocess.Popen(
            arguments,
            stdin=source,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            bufsize=0,
            cwd=cwd,
            env=environment,
            start_new_session=True,
        )


def _wait(process: subprocess.Popen[bytes], attempt: Attempt, timeout: float | None) -> int | None:
    """The exit code, or None once the time is up."""
    deadline = time.monotonic() + (timeout or math.inf)
    while True:
        with contextlib.suppress(subprocess.TimeoutExpired):
            return process.wait(_POLL_SECONDS)
        if attempt.cancelled.is_set():
            raise CancelledError
        if time.monotonic() > deadline:
            return None


def _why_not(error: Exception, program: str, cwd: Path | None) -> str:
    if cwd is not None and not cwd.is_dir():
        return f"its folder {cwd.name!r} does not exist"
    if isinstance(error, FileNotFoundError):
        return f"the program {Path(program).name!r} was not found"
    if isinstance(error, PermissionError):
        return f"{Path(program).name!r} is not executable"
    return getattr(error, "strerror", None) or str(error)


def _exit_problem(code: int, stderr: str) -> str | None:
    if code == 0:
        return None
    if code < 0:
        names = {number.value: number.name for number in signal.Signals}
        return f"was ended by signal {names.get(-code, -code)}"
    last_words = as_line(stderr.rstrip().rpartition("\n")[2]).rstrip(".")
    return f"ended with exit code {code}" + (f": {last_words}" if last_words else "")


def _end(is_marked: IsMarked, leader: int | None = None) -> None:
    """Ask the processes to end, then kill those that stay and any that they start meanwhile."""
    found = _find(is_marked, leader)
    if not found:
        return
    try:
        _send(found, psutil.Process.terminate)
        deadline = time.monotonic() + _GRACE_SECONDS
        while any(map(_is_alive, found)) and time.monotonic() < deadline:
            time.sleep(0.01)
    finally:  # also after a second Ctrl-C
        if leader is not None and sys.platform != "win32":
            with contextlib.suppress(OSError):
                os.killpg(leader, signal.SIGKILL)
        for _ in range(_KILL_ROUNDS):
            found = set(filter(_is_alive, found)) | _find(is_marked, leader)
            if not _send(found, psutil.Process.kill):
                break
            time.sleep(0.01)


def _send(processes: set[psutil.Process], send: Callable[[psutil.Process], None]) -> int:
    """How many of the processes could be signalled."""
    reached = 0
    for process in processes:
        with contextlib.suppress(psutil.Error):
            send(process)
            reached += 1
    return reached


def _find(is_marked: IsMarked, leader: int | None) -> set[psutil.Process]:
    """The marked processes and `leader`, with their descendants and the sessions that they lead.

    The marker finds a daemon; ancestry and sessions find a process that cleared its environment.
    """
    pending = [] if leader is None else [leader]
    processes: dict[int, psutil.Process] = {}
    followers: dict[int, list[int]] = defaultdict(list)
    for pid in set(psutil.pids()) - {os.getpid()}:
        with contextlib.suppress(psutil.Error, OSError):
            processes[pid] = process = psutil.Process(pid)
            if sys.platform != "win32":
                followers[os.getsid(pid)].append(pid)
            if parent := _parent(process):
                followers[parent].append(pid)
            if is_marked(process.environ()):
                pending.append(pid)
    reached: set[int] = set()
    while pending:
        reached.add(pid := pending.pop())
        pending += followers.pop(pid, [])
    return {processes[pid] for pid in reached & processes.keys() if _is_alive(processes[pid])}


def _parent(process: psutil.Process) -> int | None:
    if sys.platform == "win32":
        # There an orphan keeps its parent's number, which another process may have by now.
        parent = process.parent()
        return parent.pid if parent else None
    return process.ppid()


def _is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False
