"""Results and their differences, in words that claim no more than the numbers do."""

from dataclasses import dataclass

import numpy as np

from gapminer.compute.goals import Goal, Window
from gapminer.studies.state.cells import finite_numbers
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.numerals import shown
from gapminer.studies.tables.units import FRACTION, unit_in_name

_SHARES = ("%", FRACTION)
_ARBITRARY_ZERO = ("°C", "°F", "℃", "dB")


@dataclass(frozen=True)
class Change:
    text: str  # such as "5 (12.5%) higher"
    verdict: str  # "better", "worse" or ""


def standing(value: float, goal: Goal, *, percent: bool = False) -> str:
    """For a target or a window, such as "0.4 below the target"."""
    what = "the window" if isinstance(goal, Window) else "the target"
    if not (miss := -float(goal.utility(np.array(value)))):
        return f"{'inside' if isinstance(goal, Window) else 'on'} {what}"
    side = "below" if goal.slope(np.array(value)) > 0 else "above"
    return f"{shown(miss, 3, percent=percent)} {side} {what}"


def distance(measured: Measured, name: str, before: float, after: float) -> str:
    """With a percentage only where zero means none, and the old value is not near it."""
    unit = measured.settings.units.get(name) or unit_in_name(name)
    difference = abs(after - before)
    if unit in _SHARES:
        points = shown(difference * (100 if unit == FRACTION else 1), 3)
        return f"{points} point{'s' * (points != '1')}"
    has_zero = unit not in _ARBITRARY_ZERO and not (finite_numbers(measured.rows[name]) < 0).any()
    if has_zero and difference < before:
        return f"{shown(difference, 3)} ({shown(100 * difference / before, 2)}%)"
    return shown(difference, 3)


def change(measured: Measured, name: str, before: float, after: float) -> Change:
    """Of an objective. For a target or a window, it gives what is still missing."""
    settings = measured.settings
    goal = settings.goals[name]
    verdict = "better" * goal.prefers(after, before) or "worse" * goal.prefers(before, after)
    if goal.ends:
        return Change(standing(after, goal, percent=settings.is_percent(name)), verdict)
    if after == before:
        return Change("the same", "")
    way = "higher" if after > before else "lower"
    return Change(f"{distance(measured, name, before, after)} {way}", verdict)


def digits_to_tell(before: float, after: float) -> int:
    """Four, or as many more as it takes for two values to look different."""
    return next((n for n in range(4, 16) if shown(before, n) != shown(after, n)), 4)
