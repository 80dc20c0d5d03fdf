"""What is wanted of an objective, as a utility: a map from its values to "larger is better".

Models predict the outcome itself, and the utility is applied afterwards, to measurements and to
posterior samples alike, as BoTorch's Monte Carlo objectives are. Each goal is a subclass of `Goal`,
listed in `GOALS`. Other code asks the goal, and never compares its stored form.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Literal, Self, TypeGuard

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.errors import unknown
from gapminer.compute.space.expression import TOLERANCE

Ends = tuple[float | None, float | None]  # None leaves an end open
# As users give it, and as settings hold it in JSON: a direction, a value to hit, or a window.
StoredGoal = Literal["maximize", "minimize"] | float | Ends
Show = Callable[[float], str]
_PLAIN: Show = "{:.12g}".format


def _is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool)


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

    @property
    def ends(self) -> Ends | None:
        """Of the values that cannot be bettered, if there are any. Plots mark them."""
        return None

    def text(self, show: Show = _PLAIN) -> str:
        """Beside the objective's name, as in a table."""
        return self.name

    def phrase(self, objective: str, show: Show = _PLAIN) -> str:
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


@dataclass(frozen=True)
class Target(Goal):
    """A value to hit. A miss counts the same on either side."""

    name, title, superlative, arrow, sign = "target", "Hit a value", "Nearest", "◎", 0
    value: float

    @classmethod
    def from_stored(cls, stored: object) -> Self | None:
        return cls(float(stored)) if _is_number(stored) else None

    def utility(self, values: Array) -> Array:
        return -np.abs(values - self.value)

    def slope(self, values: Array) -> Array:
        return np.sign(self.value - values)

    @property
    def ends(self) -> Ends:
        return self.value, self.value

    def text(self, show: Show = _PLAIN) -> str:
        return f"target {show(self.value)}"

    def phrase(self, objective: str, show: Show = _PLAIN) -> str:
        return f"bring {objective} to {show(self.value)}"


@dataclass(frozen=True)
class Window(Goal):
    """A range to stay in, with its ends. All values inside are equally good.

    Beside other goals it comes first: see `fronts.Scale` and `propose.windows`.
    """

    name, title, superlative, arrow, sign = "window", "In a window", "Best", "↕", 0
    low: float | None
    high: float | None

    @classmethod
    def from_stored(cls, stored: object) -> Self | None:
        if not isinstance(stored, tuple | list) or len(stored) != 2:
            return None
        return cls(*stored) if all(end is None or _is_number(end) for end in stored) else None

    def _shortfall(self, values: Array) -> Array:
        """What would bring each value inside. As in a constraint, 0.1 + 0.2 is not above 0.3."""
        low = -np.inf if self.low is None else self.low
        way = np.clip(values, low, np.inf if self.high is None else self.high) - values
        return np.where(np.abs(way) < TOLERANCE * np.abs(values), 0.0, way)

    def utility(self, values: Array) -> Array:
        return -np.abs(self._shortfall(values))

    def slope(self, values: Array) -> Array:
        return np.sign(self._shortfall(values))

    @property
    def ends(self) -> Ends:
        return self.low, self.high

    def text(self, show: Show = _PLAIN) -> str:
        ends = [show(end) for end in self.ends if end is not None]
        if len(ends) == 2:
            return " to ".join(ends)
        return f"at {'most' if self.low is None else 'least'} {ends[0]}"

    def phrase(self, objective: str, show: Show = _PLAIN) -> str:
        return f"keep {objective} {'' if None in self.ends else 'within '}{self.text(show)}"


GOALS: dict[str, type[Goal]] = {each.name: each for each in (Maximize, Minimize, Target, Window)}
# A name says all of these, so each is a keyword that lists objectives, and a choice on a page.
DIRECTIONS = tuple(name for name, each in GOALS.items() if each.from_stored(name))


def goal_of(stored: object) -> Goal:
    for each in GOALS.values():
        if goal := each.from_stored(stored):
            return goal
    raise unknown("goal", stored, DIRECTIONS)
