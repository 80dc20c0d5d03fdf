"""Every kind of axis, by the name that settings store."""

from gapminer.compute.errors import unknown
from gapminer.compute.space.axis import Axis
from gapminer.compute.space.lists import CategoricalAxis, SetAxis
from gapminer.compute.space.numbers_or_none import NumbersOrNoneAxis
from gapminer.compute.space.ranges import ContinuousAxis, IntegerAxis, LogAxis, LogIntegerAxis
from gapminer.compute.space.stepped import SteppedAxis

_OFFERED: tuple[type[Axis], ...] = (
    ContinuousAxis,
    LogAxis,
    IntegerAxis,
    LogIntegerAxis,
    SteppedAxis,
    SetAxis,
    NumbersOrNoneAxis,
    CategoricalAxis,
)
KINDS = {each.kind: each for each in _OFFERED}


def kind_named(name: object) -> type[Axis]:
    if not isinstance(name, str) or name not in KINDS:
        raise unknown("kind", name, KINDS)
    return KINDS[name]


def range_kind(*, whole: bool = False, log: bool = False) -> type[Axis]:
    """The kind that a pair of bounds makes."""
    if whole:
        return LogIntegerAxis if log else IntegerAxis
    return LogAxis if log else ContinuousAxis


def list_kind(*, ordered: bool) -> type[Axis]:
    """The kind that a list of values makes."""
    return SetAxis if ordered else CategoricalAxis
