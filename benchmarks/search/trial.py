"""One method on one problem with one seed."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from benchmarks.search.problem import Problem, Row, Search

Method = Callable[[Problem, list[Row], int], Search]


@dataclass(frozen=True)
class Run:
    scores: list[float]  # of the first rows, then after each batch, from the true outcomes
    seconds: list[float]  # of CPU time that the method took for each batch


def run(
    method: Method,
    problem: Problem,
    seed: int,
    batches: int | None = None,
    first: list[Row] | None = None,
) -> Run:
    rows = list(first or (problem.measured(problem.at(point)) for point in problem.start(seed)))
    errors = np.random.default_rng([seed, 2])  # Every method's nth row has the same error.
    search, told = method(problem, problem.observed(rows, errors), seed), None
    scores, seconds = [problem.score(rows)], []
    for _ in range(batches or problem.batches):
        started = time.process_time()
        batch = next(search) if told is None else search.send(told)
        seconds.append(time.process_time() - started)
        results = [problem.measured(parameters) for parameters in batch]
        rows += results
        told = problem.observed(results, errors)
        scores.append(problem.score(rows))
    search.close()
    return Run(scores, seconds)
