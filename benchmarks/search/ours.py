"""GapMiner through its public names, storage included."""

import tempfile
from typing import Any

import pandas as pd

import gapminer
from benchmarks.search.problem import BATCH, Problem, Row, Search
from benchmarks.search.suite import task
from benchmarks.search.trial import run


def study_of(problem: Problem, rows: list[Row], seed: int, home: str) -> gapminer.Study:
    return gapminer.create_study(
        "benchmark",
        pd.DataFrame(rows),
        maximize=[name for name, sign in problem.goals.items() if sign < 0],
        minimize=[name for name, sign in problem.goals.items() if sign > 0],
        outcomes=problem.limits,
        constraints=[f"{name} <= 0" for name in problem.limits],
        space=problem.space,
        candidates=problem.listed,
        kinds={
            n: "continuous" for n, allowed in problem.space.items() if isinstance(allowed, tuple)
        },
        seed=seed,
        home=home,
    )


def gapminer_search(problem: Problem, first: list[Row], seed: int, **options: Any) -> Search:
    with tempfile.TemporaryDirectory() as home:
        study = study_of(problem, first, seed, home)
        while True:
            batch = study.propose(BATCH, **options)
            results = yield batch[list(problem.space)].to_dict("records")
            study.record(pd.DataFrame(results).assign(trial=batch["trial"]))


def warm_up() -> None:
    """Imports and compiling are not part of a batch."""
    for name in ("ackley5", "kursawe"):
        run(gapminer_search, task(name), 0, batches=1)
