"""What descriptors and earlier studies save, and what they cost when they are wrong.

Usage: python -m benchmarks.knowledge [descriptors|earlier] [SEEDS]

Regret is that of benchmarks/search, averaged over batches of 5 and over seeds. Every variant of a
problem starts from the same rows.
"""

import sys
import tempfile
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import gapminer
from benchmarks.knowledge_problems import DESCRIBED, RELATED, Related
from benchmarks.search.problem import BATCH, Array, Problem
from benchmarks.targets import Target, judged, print_table

SEEDS = 8
DESCRIBED_START, DESCRIBED_BATCHES = 10, 6
EARLIER_STARTS = (("amination", 0), ("amination", 10), ("arylation", 0), ("bowls", 10))
EARLIER_BATCHES, EARLIER_ROWS = 3, 60
TABLES = ("informative", "shuffled")
SOURCES = ("related", "shuffled", "reversed")

Knowledge = Callable[[str], dict[str, Any]]  # from the data folder to keywords of `configure`


def regret(problem: Problem, seed: int, knowledge: Knowledge = lambda _: {}) -> float:
    rows, scores = [problem.measured(problem.at(point)) for point in problem.start(seed)], []
    goals = {name: "minimize" if sign > 0 else "maximize" for name, sign in problem.goals.items()}
    with tempfile.TemporaryDirectory() as home:
        first = pd.DataFrame(rows) if rows else None
        study = gapminer.create_study(
            "new", first, space=problem.space, goals=goals, seed=seed, home=home
        )
        study.configure(**knowledge(home))
        for _ in range(problem.batches):
            batch = study.propose(BATCH)
            results = [
                problem.measured(each) for each in batch[[*problem.space]].to_dict("records")
            ]
            study.record(pd.DataFrame(results).assign(trial=batch["trial"]), retrain=False)
            scores.append(problem.score(rows := rows + results))
    return float(problem.regret(scores).mean())


def with_descriptors(name: str, variant: str | None, seed: int) -> float:
    problem, tables = DESCRIBED[name]()
    rng = np.random.default_rng([seed, 1])
    if variant == "shuffled":
        tables = {n: t.assign(**{n: rng.permutation(t[n])}) for n, t in tables.items()}
    problem = replace(problem, first_rows=DESCRIBED_START, batches=DESCRIBED_BATCHES)
    return regret(problem, seed, lambda _: {"descriptors": tables if variant else {}})


def earlier_study(pair: Related, variant: str, seed: int, home: str) -> dict[str, Any]:
    source, rng = pair.earlier, np.random.default_rng([seed, 1])
    points = rng.random((EARLIER_ROWS, len(source.space)))
    table = pd.DataFrame([source.measured(source.at(point)) for point in points])
    ((outcome, sign),) = source.goals.items()
    if variant == "shuffled":
        table[outcome] = rng.permutation(table[outcome])
    elif variant == "reversed":  # Its best rows are the worst of the new study.
        table[outcome] = table[outcome].max() + table[outcome].min() - table[outcome]
    goals = {outcome: "minimize" if sign > 0 else "maximize"}
    gapminer.create_study("earlier", table, space=source.space, goals=goals, home=home)
    return {"learn_from": ["earlier"]}


def with_earlier(name: str, start: int, variant: str | None, seed: int) -> float:
    pair = RELATED[name]()
    problem = replace(pair.new, first_rows=start, batches=EARLIER_BATCHES)
    return regret(
        problem, seed, lambda home: earlier_study(pair, variant, seed, home) if variant else {}
    )


def ratio(regrets: Array, alone: Array) -> str:
    """With its standard error over paired seeds."""
    found = regrets.mean() / alone.mean()
    error = (regrets - found * alone).std(ddof=1) / np.sqrt(len(alone)) / alone.mean()
    return f"{found:.2f} ± {error:.2f}"


def compared(runs: dict[str, Callable[..., float]], variants: tuple[str, ...], seeds: int) -> Array:
    """Prints a row for each of `runs`. Gives each variant's geometric mean ratio over them."""
    rows, ratios = [], []
    for title, run in runs.items():
        alone, *others = (
            np.array([run(variant, seed) for seed in range(seeds)]) for variant in (None, *variants)
        )
        rows.append([title, f"{alone.mean():.3f}", *(ratio(each, alone) for each in others)])
        ratios.append([each.mean() / alone.mean() for each in others])
        print(*rows[-1], sep=" | ", file=sys.stderr, flush=True)
    print_table(["problem", "regret without", *variants], rows)
    return np.exp(np.log(ratios).mean(axis=0))


def descriptors(seeds: int) -> list[Target]:
    runs = {name: partial(with_descriptors, name) for name in DESCRIBED}
    informative, shuffled = compared(runs, TABLES, seeds)
    return [
        Target("informative descriptors", informative, most=0.7),
        Target("shuffled descriptors", shuffled, most=1.1),
    ]


def earlier(seeds: int) -> list[Target]:
    runs = {
        f"{name}, from {start} rows": partial(with_earlier, name, start)
        for name, start in EARLIER_STARTS
    }
    related, shuffled, backwards = compared(runs, SOURCES, seeds)
    return [
        Target("a related study", related, most=0.8),
        Target("a shuffled study", shuffled, most=1.2),
        Target("a reversed study", backwards, most=1.2),
    ]


def main(arguments: list[str]) -> int:
    warnings.simplefilter("ignore", gapminer.GapMinerWarning)
    seeds = next((int(each) for each in arguments if each.isdecimal()), SEEDS)
    parts = [part for part in (descriptors, earlier) if part.__name__ in arguments]
    return int(not judged(*(t for part in parts or (descriptors, earlier) for t in part(seeds))))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
