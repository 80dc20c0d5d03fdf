"""`read_table` against `pandas.read_csv` on a clean CSV.

Usage: python -m benchmarks.reading [ROWS]...

The table has five columns of floats, three of integers and two of text. Each reading has a process
of its own, so that peak memory is its own, and the two take turns. Imports are not timed.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from gapminer import read_table

TARGET_ROWS, TARGET_RATIO, REPEATS, BLOCK = 1_000_000, 1.5, 3, 250_000


def write(path: Path, rows: int) -> None:
    rng = np.random.default_rng(0)
    with path.open("wb") as file:
        for start in range(0, rows, BLOCK):
            size = min(BLOCK, rows - start)
            columns = {f"x{i}": rng.normal(0, 100, size).round(4) for i in range(3)}
            columns |= {f"y{i}": rng.random(size) for i in range(2)}
            columns |= {f"n{i}": rng.integers(0, 10 ** (2 * i + 1), size) for i in range(3)}
            columns |= {f"c{i}": rng.choice(["ext4", "xfs", "btrfs"], size) for i in range(2)}
            file.write(b"" if start else ",".join(columns).encode() + b"\n")
            options = csv.WriteOptions(include_header=False, quoting_style="none")
            csv.write_csv(pa.table(columns), file, options)


def measure(path: Path, ours: bool) -> tuple[float, float]:
    started = time.perf_counter()
    (read_table if ours else pd.read_csv)(path)
    return time.perf_counter() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main(sizes: list[int]) -> int:
    print("| rows | file MB | GapMiner s | pandas s | ratio | peak MB, both |\n" + "|---" * 6 + "|")
    missed = False
    for rows in sizes:
        with (
            tempfile.TemporaryDirectory() as folder,
            multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool,
        ):
            write(path := Path(folder, "table.csv"), rows)
            found = [
                [pool.apply(measure, (path, o)) for o in (True, False)] for _ in range(REPEATS)
            ]
            size = path.stat().st_size / 1e6
        (ours, our_peak), (theirs, their_peak) = np.median(found, axis=0)
        print(
            f"| {rows:,} | {size:,.0f} | {ours:.2f} | {theirs:.2f} | {ours / theirs:.2f} "
            f"| {our_peak:,.0f}, {their_peak:,.0f} |",
            flush=True,
        )
        missed |= rows == TARGET_ROWS and ours > TARGET_RATIO * theirs
    return int(missed)


if __name__ == "__main__":
    sys.exit(main([int(size) for size in sys.argv[1:]] or [TARGET_ROWS, 10_000_000]))
