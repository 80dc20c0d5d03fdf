"""Timing, and the table of targets that a benchmark ends with."""

import math
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median
from typing import Any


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


def seconds_of(work: Callable[[], object], repeats: int = 1) -> float:
    """The median."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return median(times)


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def apart(function: Callable[..., Any], *arguments: Any) -> Any:
    """In a process of its own, so that its peak memory is its own."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(function, arguments)
