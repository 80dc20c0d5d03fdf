"""The CPU time and memory of one batch, training included, as the table grows.

Usage: python -m benchmarks.scaling [ROWS]...

Each size has a process of its own, warmed up on another study, so that peak memory is its own.
"""

import multiprocessing
import resource
import sys
import tempfile
import time

import numpy as np
import pandas as pd

import gapminer
from benchmarks.targets import Target, judged


def _study(name: str, rows: int, home: str) -> gapminer.Study:
    x = np.random.default_rng(0).random((rows, 8))
    slack = 1 + 9 * x[:, 1:].mean(axis=1)
    table = pd.DataFrame(x).add_prefix("x").assign(f=x[:, 0], g=slack - np.sqrt(x[:, 0] * slack))
    return gapminer.create_study(name, table, minimize=["f", "g"], home=home)


def measure(rows: int) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as home:
        _study("warm-up", 150, home).propose(5)
        study = _study("measured", rows, home)
        started = time.process_time()
        study.propose(5)
        seconds = time.process_time() - started
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main(sizes: list[int]) -> int:
    print("| rows | seconds | peak MB | time against linear growth |\n|---|---|---|---|")
    before, times = None, {}
    for rows in sizes:
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            seconds, megabytes = pool.apply(measure, (rows,))
        ratio = f"{seconds / before[1] / (rows / before[0]):.2f}" if before else ""
        print(f"| {rows:,} | {seconds:.2f} | {megabytes:.0f} | {ratio} |", flush=True)
        before, times[rows] = (rows, seconds), seconds
    if not {100, 1000} <= times.keys():
        return 0
    return int(not judged(Target("1,000 rows against 100", times[1000] / times[100], most=5)))


if __name__ == "__main__":
    sys.exit(main([int(size) for size in sys.argv[1:]] or [100, 1000, 10_000, 100_000]))
