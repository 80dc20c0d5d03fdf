"""Which process holds a job, and whether it still lives."""

import os
import socket
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

SILENT_SECONDS = 60


def _machine() -> str:
    """Containers may share a host name, yet cannot see each other's processes."""
    with suppress(OSError):
        return f"{socket.gethostname()}/{Path('/proc/self/ns/pid').stat().st_ino}"
    return socket.gethostname()


def this_process() -> dict[str, Any]:
    return {"machine": _machine(), "pid": os.getpid(), "started": psutil.Process().create_time()}


def is_here(owner: Mapping[str, Any]) -> bool:
    return bool(owner["machine"] == _machine())


def is_alive(owner: Mapping[str, Any], silent_for: float) -> bool:
    """A process here is looked up. One elsewhere is alive while its heartbeat goes on."""
    if is_here(owner):
        try:
            process = psutil.Process(owner["pid"])
            if process.status() == psutil.STATUS_ZOMBIE:
                return False
            # Setting the clock moves start times too, so a mismatch alone proves nothing.
            if abs(process.create_time() - owner["started"]) < 1:
                return True
        except psutil.NoSuchProcess:
            return False
        except psutil.AccessDenied:
            pass
    return silent_for < SILENT_SECONDS


def is_ancestor(pid: int) -> bool:
    """False once that process has died, even if its id is used again."""
    try:
        return pid == os.getppid() or any(p.pid == pid for p in psutil.Process().parents())
    except psutil.Error:
        return False
