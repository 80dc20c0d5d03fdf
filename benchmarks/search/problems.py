"""The ten problems with several objectives on which GapMiner meets Optuna and NSGA-II."""

from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd

from benchmarks.search.problem import Problem, Row
from benchmarks.targets import DATA


def from_pymoo(name: str, **options: int) -> Problem:
    from pymoo.problems import get_problem  # The tests of the scoring run without pymoo.

    source = get_problem(name, **options)
    space = {
        f"x{i}": (float(a), float(b)) for i, (a, b) in enumerate(zip(*source.bounds(), strict=True))
    }
    goals = [f"f{index}" for index in range(source.n_obj)]
    limits = tuple(f"g{index}" for index in range(source.n_ieq_constr))

    def evaluate(row: Row) -> Row:
        found = source.evaluate(np.array([row[name] for name in space]), return_as_dictionary=True)
        return dict(
            zip([*goals, *limits], map(float, [*found["F"], *found.get("G", ())]), strict=True)
        )

    return Problem(space, dict.fromkeys(goals, 1), evaluate, limits)


def _truss() -> Problem:
    """The four-bar truss: volume against the displacement of its joint."""
    root, length, force, modulus = 2**0.5, 200, 10, 2e5

    def evaluate(row: Row) -> Row:
        a, b, c, d = (row[name] for name in "abcd")
        give = 2 / a + 2 * root / b - 2 * root / c + 2 / d
        volume = length * (2 * a + root * b + c**0.5 + d)
        return {"volume": volume, "displacement": force * length / modulus * give}

    space = {"a": (1.0, 3.0), "b": (root, 3.0), "c": (root, 3.0), "d": (1.0, 3.0)}
    return Problem(space, {"volume": 1, "displacement": 1}, evaluate)


def cache_problem() -> Problem:
    # Imported here, since the rivals' environment has no GapMiner.
    from gapminer import Attempt, CacheSimulator
    from gapminer.studies.trials.evaluators.simulator import OUTCOMES, PARAMETER_RANGES

    simulator = CacheSimulator(DATA / "cloudPhysicsIO.csv")

    def evaluate(row: Row) -> Row:
        return dict(simulator.evaluate(Attempt(0, row, OUTCOMES)).outcomes)

    return Problem(dict(PARAMETER_RANGES), {"throughput": -1, "cost": 1}, evaluate, scale_rows=300)


def from_table(table: pd.DataFrame, goals: dict[str, int]) -> Problem:
    """Rows that were measured more than once count with their mean."""
    names = [name for name in table if name not in goals]
    means = table.groupby(names)[list(goals)].mean()
    found = means.to_dict("index")
    space = {name: sorted(table[name].unique().tolist()) for name in names}
    return Problem(
        space,
        goals,
        lambda row: found[tuple(row[name] for name in names)],
        first_rows=20,
        batches=8,
        table=means.reset_index(),
    )


def read(file: str, *unused: str) -> pd.DataFrame:
    return pd.read_csv(DATA / file).drop(columns=list(unused))


MAKERS: dict[str, Callable[[], Problem]] = {
    "zdt1": lambda: from_pymoo("zdt1", n_var=8),
    "dtlz2": lambda: from_pymoo("dtlz2", n_var=8, n_obj=3),
    "kursawe": lambda: from_pymoo("kursawe"),
    "truss": _truss,
    "welded-beam": lambda: from_pymoo("welded_beam"),
    "cache": cache_problem,
    "arylation": lambda: from_table(
        read("arylation_yield_and_cost.csv", "new_index"), {"yield": -1, "cost": 1}
    ),
    "ss-k": lambda: from_table(read("SS-K.csv"), {"Throughput+": -1, "Latency-": 1}),
    # The defaults were chosen without looking at these.
    "zdt3": lambda: from_pymoo("zdt3", n_var=6),
    "wfg4": lambda: from_pymoo("wfg4", n_var=6, n_obj=2),
}


@cache
def problem(name: str) -> Problem:
    return MAKERS[name]()
