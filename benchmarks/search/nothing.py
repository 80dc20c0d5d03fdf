"""The best yield of the arylation table after 20, 30 and 50 trials, with no first rows.

Usage: python -m benchmarks.search.nothing [SEEDS]

The other figures are the means that Shields et al. (Nature 590, 2021) report for this table, from
chemists and from their optimizer, which also ran batches of 5.
"""

import sys
import tempfile

import numpy as np

import gapminer
from benchmarks.search.problem import BATCH, Problem
from benchmarks.search.problems import from_table, read
from benchmarks.targets import Target, judged, print_table

TRIALS = (20, 30, 50)
REPORTED = {"chemists": (88.4, 92.9, 94.2), "Shields et al.'s optimizer": (91.6, 97.5, 99.8)}


def best_yields(problem: Problem, seed: int) -> list[float]:
    yields: list[float] = []
    highest = problem.table["yield"].max()
    with tempfile.TemporaryDirectory() as home:
        study = gapminer.create_study(
            "arylation", space=problem.space, maximize="yield", seed=seed, home=home
        )
        # Nothing can follow the table's best, so the trials after it need not be run.
        while len(yields) < TRIALS[-1] and highest not in yields:
            batch = study.propose(BATCH)
            rows = batch[list(problem.space)].to_dict("records")
            yields += [problem.evaluate(row)["yield"] for row in rows]
            study.record(batch[["trial"]].assign(**{"yield": yields[-len(rows) :]}))
    return [max(yields[:count]) for count in TRIALS]


def main(seeds: int = 40) -> int:
    problem = from_table(read("arylation_yield_and_cost.csv", "new_index", "cost"), {"yield": -1})
    found = np.array([best_yields(problem, seed) for seed in range(seeds)])
    means, errors = found.mean(axis=0), found.std(axis=0, ddof=1) / seeds**0.5
    rows = [[who, *map(str, figures)] for who, figures in REPORTED.items()]
    ours = [f"{mean:.1f} ± {error:.1f}" for mean, error in zip(means, errors, strict=True)]
    print_table(["", *(f"{count} trials" for count in TRIALS)], [*rows, ["GapMiner", *ours]])
    aims = zip(TRIALS, means, np.max(list(REPORTED.values()), axis=0), strict=True)
    return int(not judged(*(Target(f"yield after {n}", mean, aim) for n, mean, aim in aims)))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
