"""What a problem is, and how rows are scored on it. Nothing here needs GapMiner."""

import hashlib
import math
from collections.abc import Callable, Generator
from dataclasses import dataclass
from functools import cache
from typing import Any

import moocore
import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[np.float64]
Row = dict[str, Any]
Search = Generator[list[Row], list[Row], None]  # yields batches, and is sent their results
BATCH = 5


@dataclass(frozen=True, eq=False)
class Problem:
    space: dict[str, Any]  # as `create_study` takes it
    goals: dict[str, int]  # -1 for an outcome that its users maximize
    evaluate: Callable[[Row], Row]  # the true outcomes
    limits: tuple[str, ...] = ()  # outcomes that must be at most zero
    first_rows: int = 30
    batches: int = 12
    scale_rows: int = 5000
    table: pd.DataFrame | None = None  # every configuration that exists, with its outcomes
    noise: float = 0.0  # the standard deviation of a measurement
    ideal: float | None = None  # the best possible score, where no table gives it

    @property
    def listed(self) -> pd.DataFrame | None:
        """The configurations that exist, if some combinations of levels do not."""
        if self.table is None or len(self.table) == math.prod(map(len, self.space.values())):
            return None
        return self.table[list(self.space)]

    def at(self, unit: Array) -> Row:
        """The configuration at a point of the unit cube. Of a list, the first axis picks a row."""
        if (listed := self.listed) is not None:
            place = min(int(unit[0] * len(listed)), len(listed) - 1)
            return {name: listed[name].iloc[place].item() for name in listed}
        return {
            name: allowed[0] + float(share) * (allowed[1] - allowed[0])
            if isinstance(allowed, tuple)
            else allowed[min(int(share * len(allowed)), len(allowed) - 1)]
            for (name, allowed), share in zip(self.space.items(), unit, strict=True)
        }

    def measured(self, parameters: Row) -> Row:
        return parameters | self.evaluate(parameters)

    def observed(self, rows: list[Row], rng: np.random.Generator) -> list[Row]:
        """What a method is told of the true rows."""
        if not self.noise:
            return list(rows)
        return [row | {n: row[n] + rng.normal(0, self.noise) for n in self.goals} for row in rows]

    def start(self, seed: int) -> Array:
        """The first rows of every method, in the unit cube."""
        return np.random.default_rng(seed).random((self.first_rows, len(self.space)))

    def losses(self, rows: list[Row]) -> Array:
        """Of the rows that meet the limits."""
        kept = [row for row in rows if all(row[name] <= 0 for name in self.limits)]
        losses = [[row[name] * sign for name, sign in self.goals.items()] for row in kept]
        return np.array(losses, float).reshape(-1, len(self.goals))

    @property
    def scale(self) -> tuple[Array, Array]:
        """Each objective's best and 90th percentile over random configurations."""
        losses = _random_losses(self)
        return losses.min(axis=0), np.percentile(losses, 90, axis=0)

    def score(self, rows: list[Row]) -> float:
        """The hypervolume, or with one objective the least loss negated. Higher is better."""
        if len(self.goals) == 1:
            return -float(self.losses(rows).min(initial=np.inf))
        best, poor = self.scale
        losses = (self.losses(rows) - best) / (poor - best)
        losses = losses[(losses < 1).all(axis=1)]
        return float(moocore.hypervolume(losses, ref=np.ones(len(best)))) if len(losses) else 0.0

    def regret(self, scores: Any) -> Array:
        """0 at the best possible; 1 at the median random configuration, or with no hypervolume."""
        ideal = self.ideal if self.table is None else self.score(self.table.to_dict("records"))
        typical = -np.median(_random_losses(self)) if len(self.goals) == 1 else 0.0
        return (ideal - np.asarray(scores, float)) / (ideal - typical)

    def fingerprint(self) -> str:
        """Changes with anything that would make a kept run a run on another problem."""
        points = np.random.default_rng(54321).random((50, len(self.space)))
        rows = [self.measured(self.at(point)) for point in [*self.start(0), *points]]
        values = [row[name] for row in rows for name in (*self.goals, *self.limits)]
        if self.table is not None:
            values += [len(self.table), *self.table[list(self.goals)].sum()]
        if len(self.goals) > 1:
            values += np.concatenate(self.scale).tolist()
        stated = (self.space, self.goals, self.limits, self.first_rows, self.batches, BATCH)
        text = repr(stated) + " ".join(f"{value:.5g}" for value in [self.noise, *values])
        return hashlib.sha256(text.encode()).hexdigest()[:12]


@cache
def _random_losses(problem: Problem) -> Array:
    points = np.random.default_rng(12345).random((problem.scale_rows, len(problem.space)))
    return problem.losses([problem.measured(problem.at(point)) for point in points])
