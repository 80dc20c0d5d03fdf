"""The best possible hypervolume of the functions with several objectives, as suite.py states it.

Usage: python -m benchmarks.search.ideals

Where the front has a formula it is sampled densely. Elsewhere it is that of all 60,000
configurations of a long run of NSGA-II.
"""

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from benchmarks.search.problem import Array
from benchmarks.search.suite import task


def _searched(name: str) -> Array:
    seen: list[Array] = []

    def keep(algorithm: NSGA2) -> None:
        seen.append(algorithm.off.get("F")[algorithm.off.get("feas")])

    minimize(get_problem(name), NSGA2(200), ("n_gen", 300), seed=0, callback=keep)
    return np.vstack(seen)


def main() -> None:
    line = np.linspace(0, 1, 100_000)
    directions = np.abs(np.random.default_rng(0).normal(size=(500_000, 3)))
    fronts = {
        "zdt1": np.column_stack([line**2, 1 - line]),
        "dtlz2": directions / np.linalg.norm(directions, axis=1, keepdims=True),
        "kursawe": _searched("kursawe"),
        "welded-beam": _searched("welded_beam"),
    }
    for name, front in fronts.items():
        problem = task(name)
        met = dict.fromkeys(problem.limits, 0.0)
        rows = [dict(zip(problem.goals, point, strict=True)) | met for point in front]
        print(f"{name}: {problem.score(rows):.4f}")


if __name__ == "__main__":
    main()
