"""Real tables, timing, and the table of targets that a benchmark ends with."""

import math
import multiprocessing
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

DATA = Path(os.environ.get("GAPMINER_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))


@dataclass(frozen=True)
class Target:
    title: str
    found: float
    least: float = -math.inf
    most: float = math.inf

    @property
    def met(self) -> bool:
        return self.least <= self.found <= self.most


def judged(*targets: Target) -> bool:
    """Print the table, and say whether every target was met."""
    print("\n| measure | found | target | met |\n|---|---|---|---|")
    for each in targets:
        goal = f"at most {each.most}" if each.most < math.inf else f"at least {each.least}"
        print(f"| {each.title} | {each.found:.2f} | {goal} | {'yes' if each.met else 'no'} |")
    return all(each.met for each in targets)


def print_table(header: list[str], rows: list[list[str]]) -> None:
    for cells in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(cells)} |")


def seconds_of(work: Callable[[], object], repeats: int = 1) -> float:
    """The median."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return median(times)


def peak_megabytes() -> float:
    """`getrusage` would count the parent's peak too."""
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6


def apart(function: Callable[..., Any], *arguments: Any) -> Any:
    """In a process of its own, so that its peak memory is its own."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(function, arguments)
