"""Recording long logs and small results, and what that costs another study on the same database."""

import argparse
import multiprocessing
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import gapminer
from benchmarks.targets import Target, apart, judged, seconds_of

SPACE = {"a": (0.0, 1.0), "b": (0.0, 1.0), "n": (1, 64), "mode": ["fast", "slow", "safe"]}
_PAUSE_SECONDS = 0.02  # between the other study's results


def rows(count: int, seed: int = 0) -> pd.DataFrame:
    rng = np.random.default_rng(seed)
    a, b, noise = rng.random((3, count)).round(6)
    modes, sizes = rng.choice(SPACE["mode"], count), rng.integers(1, 65, count)
    return pd.DataFrame({"a": a, "b": b, "n": sizes, "mode": modes, "y": a * b + noise})


def new_study(home: Path, name: str) -> gapminer.Study:
    return gapminer.create_study(name, rows(10), space=SPACE, maximize="y", home=home)


def _timed(home: Path, name: str, verb: str, path: Path, span: Any = None) -> float:
    """In a new process, which like tomorrow's knows none of the study's trials."""
    warm = new_study(home, f"warm-{time.time_ns()}")
    rows(3).to_csv(small := home / "warm.csv", index=False)
    warm.record(small, retrain=False)
    study = gapminer.open_study(name, home)
    work = study.append if verb == "append" else partial(study.record, retrain=False)
    began = time.time()
    work(path)
    if span is not None:
        span[:] = began, time.time()
    return time.time() - began


def again_against_first(home: Path, count: int) -> float:
    log, path, times = rows(count + 1, seed=1), home / "log.csv", []
    new_study(home, name := f"log-{count}")
    for table in (log[:-1], log):
        table.to_csv(path, index=False)
        times.append(apart(_timed, home, name, "record", path))
    if len(gapminer.open_study(name, home).trials()) != count + 1:
        raise AssertionError("The log was not recorded exactly once.")
    print(f"{count:,} rows: first {times[0]:.3f} s, again {times[1]:.3f} s")
    return times[1] / times[0]


def _results(study: gapminer.Study, wanted: Callable[[int], bool]) -> np.ndarray:
    """For each small result, when it began and how long it took."""
    times: list[tuple[float, float]] = []
    while wanted(len(times)):
        record = partial(study.record, rows(1, seed=len(times)), retrain=False)
        times.append((time.time(), seconds_of(record)))
        time.sleep(_PAUSE_SECONDS)
    return np.array(times)


def beside(home: Path, title: str, name: str, verb: str, table: pd.DataFrame) -> list[Target]:
    other, context = new_study(home, f"beside {title}"), multiprocessing.get_context("spawn")
    table.to_csv(path := home / f"{verb}.csv", index=False)
    idle = np.percentile(_results(other, lambda done: done < 100)[:, 1], 95)
    span = context.Array("d", 2)
    process = context.Process(target=_timed, args=(home, name, verb, path, span))
    process.start()
    began, took = _results(other, lambda _: process.is_alive()).T
    busy = took[(began + took >= span[0]) & (began <= span[1])]
    usual, worst = np.percentile(busy, 95), busy.max()
    print(
        f"During {title} ({span[1] - span[0]:.1f} s, {len(busy)} results): 95th percentile "
        f"{usual * 1000:.0f} ms, slowest {worst * 1000:.0f} ms; idle {idle * 1000:.0f} ms"
    )
    return [
        Target(f"another study during {title}, 95th percentile", usual / idle, most=5),
        Target(f"another study during {title}, slowest", worst / idle, most=5),
    ]


def late_against_early(home: Path, as_files: bool) -> float:
    """The 21 results around the 1,000th against those around the 10th, by turns in two studies."""
    young, old = (new_study(home, f"{age}-{as_files}") for age in ("young", "old"))

    def seconds(study: gapminer.Study, number: int) -> float:
        given: Any = rows(1, seed=number + 2)
        if as_files:
            given.to_csv(given := home / f"result-{number}.csv", index=False)
        return seconds_of(partial(study.record, given, retrain=False))

    for number in range(989):
        seconds(old, number)
    early, late = np.median([(seconds(young, n), seconds(old, 989 + n)) for n in range(21)], axis=0)
    print(
        f"Small {'files' if as_files else 'frames'}: {early * 1000:.1f}, then {late * 1000:.1f} ms"
    )
    return late / early


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[1000, 10_000, 100_000])
    parser.add_argument("--imported", type=int, default=1_000_000)
    given, targets = parser.parse_args(), []
    with tempfile.TemporaryDirectory() as folder:
        home, log = Path(folder), rows(max(given.rows) + 1, seed=1)
        for count in given.rows:
            ratio = again_against_first(home, count)
            targets.append(Target(f"a log of {count:,} rows again, with one more", ratio, most=1.5))
        new_study(home, "busy")
        targets += beside(home, "a first recording", "busy", "record", log[:-1])
        targets += beside(home, "a second recording", "busy", "record", log)
        new_study(home, "large")
        targets += beside(home, "an import", "large", "append", rows(given.imported, seed=2))
        for as_files in (False, True):
            title = f"the 1,000th small {'file' if as_files else 'frame'} against the 10th"
            targets.append(Target(title, late_against_early(home, as_files), most=1.5))
    return judged(*targets)


if __name__ == "__main__":
    sys.exit(not main())
