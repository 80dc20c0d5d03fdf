"""A batch from a long list, and how well a list of real settings is searched.

Usage: python -m benchmarks.candidates

Times are CPU seconds without imports, each size in a process of its own. A list has five numbers,
a category and a label, and 30 of its rows are measured.
"""

import sys
import tempfile
import time

import numpy as np
import pandas as pd

import gapminer
from benchmarks.targets import DATA, Target, apart, judged, peak_megabytes

SIZES = (10_000, 100_000, 1_000_000)
MEASURED, BATCH = 30, 5
SEEDS, START, BUDGET = 5, 20, 20
RUNTIME = "Performance-"


def loss(table: pd.DataFrame) -> pd.Series:
    return ((table.filter(like="x") - 0.3) ** 2).sum(axis=1) + 0.2 * (table.resin == "epoxy")


def catalogue(size: int) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    table = pd.DataFrame({f"x{index}": rng.random(size) for index in range(5)})
    resins = np.array(["epoxy", "acrylic", "alkyd"])[rng.integers(3, size=size)]
    return table.assign(resin=resins, sample="C" + table.index.astype(str))


def measure(size: int) -> tuple[float, float, float]:
    """Seconds to create the study and to propose, and the MB that the list adds to the peak."""

    def create(table: pd.DataFrame, home: str) -> gapminer.Study:
        rows = table[:MEASURED].assign(loss=loss)
        name = f"s{len(table)}"
        return gapminer.create_study(name, rows, home=home, minimize="loss", candidates=table)

    with tempfile.TemporaryDirectory() as home:
        create(catalogue(100), home).propose(BATCH)
        base, table = peak_megabytes(), catalogue(size)
        began = time.process_time()
        study = create(table, home)
        made = time.process_time()
        batch = study.propose(BATCH)
        ended, peak = time.process_time(), peak_megabytes()
        if len(batch.merge(table[MEASURED:])) != BATCH:
            raise SystemExit("A proposal is not an open row of the list.")
    return made - began, ended - made, peak - base


def x264_ranks(seed: int) -> tuple[float, float]:
    """The place among all settings of the best that was found, and its median for random picks."""
    table = pd.read_csv(DATA / "X264.csv").sample(frac=1, random_state=seed)
    places, rng = table[RUNTIME].rank(method="min").to_numpy(), np.random.default_rng(seed)
    with tempfile.TemporaryDirectory() as home:
        rest = table[START:].drop(columns=RUNTIME)
        study = gapminer.create_study(
            "x264", table[:START], home=home, minimize=RUNTIME, candidates=rest, seed=seed
        )
        for _ in range(BUDGET // BATCH):
            study.record(study.propose(BATCH).merge(table))
        best = study.front()[RUNTIME].min()
    picks = [rng.choice(places[START:], BUDGET, replace=False).min() for _ in range(1000)]
    by_chance = np.median(np.minimum(picks, places[:START].min()))
    return float((table[RUNTIME] < best).sum() + 1), float(by_chance)


def main() -> int:
    print("| candidates | create (s) | a batch (s) | peak memory added (MB) |\n" + "|---" * 4 + "|")
    figures = []
    for size in SIZES:
        figures.append(apart(measure, size))
        print("| {:,} | {:.2f} | {:.2f} | {:.0f} |".format(size, *figures[-1]), flush=True)
    ranks = np.array([x264_ranks(seed) for seed in range(SEEDS)])
    print(f"\nx264, the best's place by seed: {ranks[:, 0]}; with random picks: {ranks[:, 1]}")
    _, seconds, memory = np.divide(figures[-1], figures[-2])
    found, by_chance = np.median(ranks, axis=0)
    return int(
        not judged(
            Target("a batch's time, for ten times the list", seconds, most=12),
            Target("memory, for ten times the list", memory, most=12),
            Target("x264: the best's place against random picks'", found / by_chance, most=0.5),
        )
    )


if __name__ == "__main__":
    sys.exit(main())
