"""What is wanted of an objective, as a utility: a map from its values to "larger is better".

Models predict the outcome itself, and the utility is applied afterwards, to measurements and to
posterior samples alike, as BoTorch's Monte Carlo objectives are. Each goal is a subclass of `Goal`,
listed in `GOALS`. Other code asks the goal, and never compares its stored form.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Literal, Self

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.errors import unknown

StoredGoal = Literal["maximize", "minimize"]  # as users give it, and as settings hold it in JSON


@dataclass(frozen=True)
class Goal(ABC):
    name: ClassVar[str]
    title: ClassVar[str]  # as pages offer it
    superlative: ClassVar[str]  # before an objective's name, for its best value
    arrow: ClassVar[str]
    sign: ClassVar[int]  # 1 where more is always better, -1 where less is, and otherwise 0

    @classmethod
    def from_stored(cls, stored: object) -> Self | None:
        """None if that is another kind of goal."""
        return cls() if isinstance(stored, str) and stored == cls.name else None

    @abstractmethod
    def utility(self, values: Array) -> Array:
        """Of an outcome's values or posterior samples, in any shape. NaN stays NaN."""

    @abstractmethod
    def slope(self, values: Array) -> Array:
        """The derivative of `utility` at these values, which gradient ascent follows."""

    def prefers(self, value: float, other: float) -> bool:
        """Whether `value` is strictly better."""
        return bool(self.utility(np.array(value)) > self.utility(np.array(other)))

    def phrase(self, objective: str) -> str:
        return f"{self.name} {objective}"


class _Direction(Goal):
    def utility(self, values: Array) -> Array:
        return self.sign * values

    def slope(self, values: Array) -> Array:
        return np.full(np.shape(values), float(self.sign))


class Maximize(_Direction):
    name, title, superlative, arrow, sign = "maximize", "Maximize", "Highest", "↑", 1


class Minimize(_Direction):
    name, title, superlative, arrow, sign = "minimize", "Minimize", "Lowest", "↓", -1


GOALS: dict[str, type[Goal]] = {each.name: each for each in (Maximize, Minimize)}
# A name says all of these, so each is a keyword that lists objectives, and a choice on a page.
DIRECTIONS = tuple(name for name, each in GOALS.items() if each.from_stored(name))


def goal_of(stored: object) -> Goal:
    for each in GOALS.values():
        if goal := each.from_stored(stored):
            return goal
    raise unknown("goal", stored, GOALS)


def phrased(objectives: Mapping[str, StoredGoal]) -> str:
    """Such as "maximize speed, minimize cost"; empty without objectives."""
    return ", ".join(goal_of(stored).phrase(name) for name, stored in objectives.items())
