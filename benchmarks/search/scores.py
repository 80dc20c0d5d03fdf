"""Every seed of several methods on several problems, on all cores."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from unittest.mock import patch

import numpy as np

from benchmarks.search import rivals
from benchmarks.search.kept import SEEDS
from benchmarks.search.ours import gapminer_search
from benchmarks.search.problems import problem
from benchmarks.search.trial import Method, run
from gapminer.compute.arrays import Array

OURS, NO_GAPS = "GapMiner", "without gaps"
METHODS: dict[str, Method] = {
    "random": rivals.at_random,
    "NSGA-II": rivals.nsga2,
    "TPE": rivals.tpe,
    OURS: gapminer_search,
}


def _scores(name: str, method: str) -> Array:
    if method != NO_GAPS:
        return np.array([run(METHODS[method], problem(name), seed).scores for seed in SEEDS])
    with patch("gapminer.compute.propose.candidates.in_gaps", lambda p, *_, **__: p.measured[:0]):
        return _scores(name, OURS)


def all_scores(names: list[str], methods: list[str]) -> dict[tuple[str, str], Array]:
    """For each problem and method, a row for each seed and a column for each batch."""
    tasks = [(name, method) for method in reversed(methods) for name in names]
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        return dict(zip(tasks, pool.map(_scores, *zip(*tasks, strict=True)), strict=True))
