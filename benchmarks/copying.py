"""How long copying or deleting a large study keeps other writers waiting.

Usage: python -m benchmarks.copying [TRIALS]

The baseline is recording the same trials, which is also written in parts.
"""

import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd

import gapminer
from benchmarks.targets import Target, judged, seconds_of
from gapminer.studies.storage.database import Database


def longest_lock(title: str, work: Callable[[], object]) -> float:
    held, writing = [], Database.writing

    @contextmanager
    def timed(*arguments: Any) -> Iterator[Any]:
        with writing(*arguments) as connection:
            began = time.perf_counter()
            yield connection
        held.append(time.perf_counter() - began)

    with patch.object(Database, "writing", timed):
        seconds = seconds_of(work)
    print(f"| {title} | {seconds:.2f} | {len(held)} | {1000 * max(held):.0f} |")
    return max(held)


def main(trials: int = 50_000) -> int:
    table = pd.DataFrame(np.random.default_rng(0).random((trials + 10, 5)), columns=[*"abcdy"])
    print("| step | seconds | transactions | longest (ms) |\n" + "|---" * 4 + "|")
    with tempfile.TemporaryDirectory() as home:
        study = gapminer.create_study("large", table[:10], home=home, maximize="y")
        record = longest_lock("record", lambda: study.record(table[10:], retrain=False))
        copy = longest_lock("copy", lambda: study.copy("other"))
        delete = longest_lock("delete", study.delete)
    worst = max(copy, delete) / record
    return int(not judged(Target("the longest lock, against recording's", worst, most=3)))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
