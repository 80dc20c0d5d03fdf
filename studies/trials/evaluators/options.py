"""Checks on the arguments that several evaluators share."""

import math
import numbers
import os
from pathlib import Path

from gapminer.compute.errors import GapMinerError

PathLike = str | os.PathLike[str]


def time_limit(timeout: object) -> float | None:
    if timeout is None:
        return None
    if isinstance(timeout, numbers.Real) and not isinstance(timeout, bool):
        seconds = float(timeout)
        if 0 < seconds < math.inf:
            return seconds
    raise GapMinerError(f"timeout must be a positive number of seconds, not {timeout!r}.")


def absolute_path(name: str, path: object) -> Path:
    """`path`, fixed now so that a later change of working folder does not move it."""
    if not isinstance(path, str | os.PathLike):
        raise GapMinerError(f"{name} must be a path, not a {type(path).__name__}.")
    return Path(os.path.expanduser(path)).absolute()  # noqa: PTH111 (Path's raises for "~draft")
