"""The problems. Every objective is minimized, and a limit holds where it is at most zero."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import moocore
import numpy as np
import pandas as pd
from pymoo.problems import get_problem

from benchmarks.targets import DATA
from gapminer import Attempt, CacheSimulator
from gapminer.compute.arrays import Array
from gapminer.compute.lazy import cached_property
from gapminer.studies.trials.evaluators.simulator import OUTCOMES, PARAMETER_RANGES

Row = dict[str, Any]
BATCH = 5


@dataclass(frozen=True)
class Problem:
    space: dict[str, Any]  # as `create_study` takes it
    goals: dict[str, int]  # -1 for an outcome that its users maximize
    evaluate: Callable[[Row], Row]
    limits: tuple[str, ...] = ()
    first_rows: int = 30
    batches: int = 12
    scale_rows: int = 5000

    def at(self, unit: Array) -> Row:
        """The configuration at a point of the unit cube."""
        return {
            name: allowed[0] + float(share) * (allowed[1] - allowed[0])
            if isinstance(allowed, tuple)
            else allowed[min(int(share * len(allowed)), len(allowed) - 1)]
            for (name, allowed), share in zip(self.space.items(), unit, strict=True)
        }

    def measured(self, parameters: Row) -> Row:
        return parameters | self.evaluate(parameters)

    def start(self, seed: int) -> Array:
        """The first rows of every method, in the unit cube."""
        return np.random.default_rng(seed).random((self.first_rows, len(self.space)))

    def losses(self, rows: list[Row]) -> Array:
        """Of the rows that meet the limits."""
        kept = [row for row in rows if all(row[name] <= 0 for name in self.limits)]
        losses = [[row[name] * sign for name, sign in self.goals.items()] for row in kept]
        return np.array(losses, float).reshape(-1, len(self.goals))

    @cached_property
    def scale(self) -> tuple[Array, Array]:
        """Each objective's best and 90th percentile over random configurations."""
        points = np.random.default_rng(12345).random((self.scale_rows, len(self.space)))
        losses = self.losses([self.measured(self.at(point)) for point in points])
        return losses.min(axis=0), np.percentile(losses, 90, axis=0)

    def score(self, rows: list[Row]) -> float:
        best, poor = self.scale
        losses = (self.losses(rows) - best) / (poor - best)
        losses = losses[(losses < 1).all(axis=1)]
        return float(moocore.hypervolume(losses, ref=np.ones(len(best)))) if len(losses) else 0.0


def _from_pymoo(name: str, **options: int) -> Problem:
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
    simulator = CacheSimulator(DATA / "cloudPhysicsIO.csv")

    def evaluate(row: Row) -> Row:
        return dict(simulator.evaluate(Attempt(0, row, OUTCOMES)).outcomes)

    return Problem(dict(PARAMETER_RANGES), {"throughput": -1, "cost": 1}, evaluate, scale_rows=300)


def _from_table(file: str, goals: dict[str, int]) -> Problem:
    """A table that holds every combination."""
    table = pd.read_csv(DATA / file).drop(columns="new_index", errors="ignore")
    names = [name for name in table if name not in goals]
    found = table.groupby(names)[list(goals)].mean().to_dict("index")
    space = {name: sorted(table[name].unique().tolist()) for name in names}
    return Problem(space, goals, lambda row: found[tuple(row[n] for n in names)], (), 20, 8)


MAKERS: dict[str, Callable[[], Problem]] = {
    "zdt1": lambda: _from_pymoo("zdt1", n_var=8),
    "dtlz2": lambda: _from_pymoo("dtlz2", n_var=8, n_obj=3),
    "kursawe": lambda: _from_pymoo("kursawe"),
    "truss": _truss,
    "welded-beam": lambda: _from_pymoo("welded_beam"),
    "cache": cache_problem,
    "arylation": lambda: _from_table("arylation_yield_and_cost.csv", {"yield": -1, "cost": 1}),
    "ss-k": lambda: _from_table("SS-K.csv", {"Throughput+": -1, "Latency-": 1}),
    # The defaults were chosen without looking at these.
    "zdt3": lambda: _from_pymoo("zdt3", n_var=6),
    "wfg4": lambda: _from_pymoo("wfg4", n_var=6, n_obj=2),
}


@cache
def problem(name: str) -> Problem:
    return MAKERS[name]()
