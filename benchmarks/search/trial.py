"""One method on one problem with one seed."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from benchmarks.search.problems import Problem, Row
from benchmarks.search.rivals import Search

Method = Callable[[Problem, list[Row], int], Search]


@dataclass(frozen=True)
class Run:
    scores: list[float]  # of the first rows, then after each batch
    seconds: list[float]  # that the method took for each batch


def run(
    method: Method,
    problem: Problem,
    seed: int,
    batches: int | None = None,
    first: list[Row] | None = None,
) -> Run:
    rows = list(first or (problem.measured(problem.at(point)) for point in problem.start(seed)))
    search, results = method(problem, list(rows), seed), None
    scores, seconds = [problem.score(rows)], []
    for _ in range(batches or problem.batches):
        started = time.perf_counter()
        batch = next(search) if results is None else search.send(results)
        seconds.append(time.perf_counter() - started)
        results = [problem.measured(parameters) for parameters in batch]
        rows += results
        scores.append(problem.score(rows))
    search.close()
    return Run(scores, seconds)
