"""One parameter: the values that it may take, and its scale.

Values travel as codes: a number is its own code, a category's level is its position in `levels`,
and a missing value is NaN. Each kind of parameter is a subclass of `Axis`, listed in `kinds.py`.
Other code asks an axis, or its class, and never compares the kind's name.
"""

from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Protocol, Self

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerError
from gapminer.compute.lazy import cached_property

Kind = str  # a key of `kinds.KINDS`
Level = bool | int | float | str

EXACT_INTEGERS = 2**53


class Stated(Protocol):
    """What the user said about a parameter. Whatever is None follows the measured values."""

    @property
    def name(self) -> str: ...
    @property
    def low(self) -> float | None: ...
    @property
    def high(self) -> float | None: ...
    @property
    def step(self) -> float | None: ...
    @property
    def values(self) -> tuple[Level, ...] | None: ...


def no_values(name: str) -> GapMinerError:
    return GapMinerError(
        f"The parameter {name!r} has no values to go by; "
        "give its range or its allowed values, or make it a label."
    )


@dataclass(frozen=True)
class Axis:
    """`span` and `levels` cover all that is allowed or was measured, and set the scale.

    `low`, `high` and `allowed` say what may be proposed. The methods here serve numbers that are
    listed in `allowed`; a kind overrides those in which it differs.
    """

    kind: ClassVar[Kind]  # as settings store it
    title: ClassVar[str]  # as pages offer it
    is_range: ClassVar[bool] = False  # It is stated by two bounds, not by a list.
    is_ordered: ClassVar[bool] = True  # Its codes are its values, and slide along one column.
    is_whole: ClassVar[bool] = False
    is_log: ClassVar[bool] = False
    has_step: ClassVar[bool] = False  # A step is stated beside its bounds.
    needs_numbers: ClassVar[bool] = True  # A column of text or of truth values cannot have it.
    has_none: ClassVar[bool] = False  # None is a level beside its numbers.
    acts_as_levels: ClassVar[bool] = False  # A value may get its own bar, or switch a condition.

    name: str
    span: tuple[float, float] = (0.0, 0.0)
    low: float = 0.0
    high: float = 0.0
    levels: tuple[Level, ...] = ()  # ascending for a set
    allowed: tuple[float, ...] = ()  # ascending codes

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Users' pickles may hold a plain `Axis` with its kind's name. Hence this is no ABC."""
        from gapminer.compute.space.kinds import KINDS

        if "kind" in state:
            object.__setattr__(self, "__class__", KINDS[state["kind"]])
        vars(self).update({key: value for key, value in state.items() if key != "kind"})

    @classmethod
    @abstractmethod
    def from_column(cls, column: Stated, measured: Any) -> Self:
        """`measured` is an array of numbers for a range, or else a list of distinct values."""

    # Values and their codes

    def code_of(self, value: object) -> float:
        """NaN for what this axis cannot hold."""
        return value if isinstance(value, int | float) else np.nan

    def value_of(self, code: float) -> Level | None:
        """As a proposal gives it."""
        if np.isnan(code):
            return None
        whole = self._gives_integers and code % 1 == 0 and abs(code) <= EXACT_INTEGERS
        return int(code) if whole else float(code)

    @cached_property
    def _gives_integers(self) -> bool:
        return self.is_whole

    def values(self, codes: Array) -> Array:
        """What an expression sees: floats, or objects where the levels are text."""
        return codes

    # What may be proposed

    @property
    def is_listed(self) -> bool:
        """Whether `allowed` holds the values. A focus can list some values of a range, too."""
        return bool(self.allowed) or not self.is_range

    @property
    def count(self) -> float:
        """How many values may be proposed."""
        return len(self.allowed)

    def options(self) -> Array:
        """Every allowed code, where `count` is finite."""
        return np.array(self.allowed, float)

    @cached_property
    def bounds(self) -> Array:
        """The lowest and the highest allowed code."""
        if not self.is_listed:
            return np.array([self.low, self.high], float)
        return np.array([self.allowed[0], self.allowed[-1]], float)

    @property
    def middle(self) -> float:
        """A code to start from, not yet rounded."""
        return float(self.from_unit(self.to_unit(self.bounds).mean()))

    def allows(self, codes: Array) -> Array:
        return np.isin(codes, self.allowed)

    def rounded(self, codes: Array) -> Array:
        """At the resolution of proposals: values that are equal here count as the same."""
        return codes

    def snap(self, codes: Array) -> Array:
        """The nearest allowed values."""
        options = self.options()
        positions = self.to_unit(options)
        return options[np.searchsorted((positions[1:] + positions[:-1]) / 2, self.to_unit(codes))]

    def snap_finely(self, codes: Array) -> Array:
        """`snap`, with as many digits as an equality may need where the kind has them."""
        return self.snap(codes)

    def next_value(self, codes: Array, direction: int) -> Array:
        """The allowed values one above (1) or one below (-1). An end stays where it is."""
        options = self.options()
        return options[np.clip(np.searchsorted(options, codes) + direction, 0, len(options) - 1)]

    def sample(self, count: int, rng: np.random.Generator) -> Array:
        return rng.choice(self.options(), count)

    # Narrowing keeps the scale, and gives None where no value is left.

    def among(self, codes: Array) -> Self | None:
        codes = codes[self.allows(codes)]
        return replace(self, allowed=tuple(np.unique(codes).tolist())) if len(codes) else None

    def between(self, low: float, high: float) -> Self | None:
        """With the values from `low` to `high`, both included."""
        values = self.values(self.options())
        return self.among(self.options()[(values >= low) & (values <= high)])

    def below(self, end: float) -> Self | None:
        """With the values that are less than `end`."""
        return self.between(-np.inf, float(np.nextafter(end, -np.inf)))

    # The unit cube

    @abstractmethod
    def to_unit(self, codes: Array) -> Array:
        """Positions from 0 to 1. Levels are spaced evenly, in their order."""

    @abstractmethod
    def from_unit(self, unit: Array) -> Array:
        """The codes at these positions, not yet rounded."""

    @property
    def column_levels(self) -> tuple[Level | None, ...]:
        """For each of its columns, the level that it stands for, or None for the whole axis."""
        return (None,)

    @property
    def width(self) -> int:
        """How many columns of the unit cube it takes."""
        return len(self.column_levels)

    def encode(self, codes: Array, out: Array) -> None:
        """Write (n,) codes into (n, width) zeros. A missing number goes to the middle."""
        out[:, 0] = np.nan_to_num(self.to_unit(codes), nan=0.5)

    def decode(self, unit: Array) -> Array:
        """(n, width) to (n,) codes, which `snap` then rounds."""
        return self.from_unit(unit[:, 0])

    def squared_distances(self, codes: Array, centre: Array) -> Array:
        """Between the images of (n,) codes and of one, (1,), without building them."""
        here, there = (np.where(np.isnan(c), 0.5, self.to_unit(c)) for c in (centre, codes))
        return (there - here) ** 2
