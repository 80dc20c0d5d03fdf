"""Values to hit, windows and weights, from how a user gives them to how settings hold them."""

import math
import numbers
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from gapminer.compute.errors import GapMinerError, listing
from gapminer.compute.goals import DIRECTIONS, StoredGoal, Window, goal_of
from gapminer.compute.space.expression import Expression
from gapminer.studies.state.cells import finite_numbers
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.settings import Settings

_COMPARING = {"<", "<=", ">", ">=", "==", "!=", "and", "or", "not", "negate"}
_FAR_ABOVE = 5


def _number(before: Measured, name: str, given: object) -> float | None:
    """None if it is no number. Text counts, with a % where the column is a percentage."""
    percent, number = before.settings.is_percent(name), math.nan
    with suppress(ValueError, OverflowError):
        if isinstance(given, str) and percent and given.strip().endswith("%"):
            number, percent = float(f"{float(given.strip()[:-1]) / 100:.15g}"), False
        elif isinstance(given, str | numbers.Real) and not isinstance(given, bool):
            number = float(given)
    if percent and 1 < abs(number) < math.inf:
        largest = np.nanmax(np.abs(finite_numbers(before.table[name])), initial=0)
        if abs(number) > _FAR_ABOVE * largest:
            raise GapMinerError(
                f"{name!r} is a percentage, so {number:g} would mean {100 * number:g}%; "
                f"write '{number:g}%' or {number / 100:g}."
            )
    return None if math.isnan(number) else number


def _window(before: Measured, name: str, given: Any) -> StoredGoal:
    if len(given) != 2:
        raise GapMinerError(
            f"The window for {name!r} needs a lower and an upper end, as in (6, 8), "
            f"not {given!r:.60}."
        )
    ends = []
    for end, unbounded in zip(given, (-math.inf, math.inf), strict=True):
        number = unbounded if end is None else _number(before, name, end)
        if number is None or number == -unbounded:
            raise GapMinerError(
                f"The window for {name!r} cannot end at {end!r:.60}; "
                "give a number, or leave that end open."
            )
        ends.append(None if number == unbounded else number)
    low, high = ends
    if low is None and high is None:
        raise GapMinerError(f"The window for {name!r} is open at both ends; give at least one.")
    if low is not None and high is not None and low >= high:
        first, last = (before.settings.shown(name, end, 12) for end in (low, high))
        remedy = "put the lower end first" if low > high else f"widen it, or aim for {first} itself"
        raise GapMinerError(f"The window for {name!r} from {first} to {last} is empty; {remedy}.")
    return low, high


def _stored(before: Measured, name: str, given: Any) -> StoredGoal | None:
    if given is None or given is False or (isinstance(given, str) and not given):
        return None
    if isinstance(given, str) and given in DIRECTIONS:
        return given  # type: ignore[return-value]
    if isinstance(given, tuple | list):
        return _window(before, name, given)
    if (value := _number(before, name, given)) is not None and math.isfinite(value):
        return value
    if name in before.settings.names() and before.settings.column(name).type == "text":
        raise GapMinerError(
            f"{name!r} holds text, so it has no value to hit; to aim for one class, "
            f'maximize "{name} == {given!r:.60}".'
        )
    raise GapMinerError(
        f"There is no goal {given!r:.60} for {name!r}; give 'maximize', 'minimize', "
        "a number to hit, or the two ends of a window."
    )


def stated_goals(before: Measured, changes: Mapping[str, Any]) -> dict[str, StoredGoal | None]:
    """Those of `changes["goals"]`, where None drops one."""
    goals = {name: _stored(before, name, each) for name, each in changes.get("goals", {}).items()}
    for direction in DIRECTIONS:
        for name in changes.get(direction, ()):
            if goals.get(name) is not None and not goal_of(goals[name]).sign:
                raise GapMinerError(
                    f"{name!r} cannot have a target and be {direction}d; choose one."
                )
    return goals


def with_weights(settings: Settings, given: Mapping[str, Any]) -> Settings:
    """A weight leaves with its goal. None, like 1, is the usual weight, and is not stored."""
    weights = {name: w for name, w in settings.weights.items() if name in settings.objectives}
    for name, weight in given.items():
        if weight is None:
            weights.pop(name, None)
            continue
        if name not in settings.objectives:
            others = f", or weigh {listing(settings.objectives)}" * bool(settings.objectives)
            raise GapMinerError(f"{name!r} has no goal to weigh; give it one{others}.")
        number = math.nan
        with suppress(TypeError, ValueError, OverflowError):
            number = math.nan if isinstance(weight, bool) else float(weight)
        if not 0 < number < math.inf:
            raise GapMinerError(
                f"The weight of {name!r} must be a number above zero, not {weight!r:.60}; "
                "to leave a goal out, drop it."
            )
        weights[name] = number
    return settings.model_copy(update={"weights": {n: w for n, w in weights.items() if w != 1}})


def _compares_only(rule: Expression, name: str) -> bool:
    return rule.columns == (name,) and all(
        item in _COMPARING if kind == "apply" else kind == "column" or not isinstance(item, str)
        for kind, item in rule.steps
    )


def check_windows(before: Settings, now: Measured) -> None:
    """Refuse a new window or constraint that leaves an outcome no value at all."""
    settings = now.settings
    windows = {name: goal for name, goal in settings.goals.items() if isinstance(goal, Window)}
    for name in dict.fromkeys(c for rule in now.outcome_constraints for c in rule.columns):
        rules = [rule for rule in now.outcome_constraints if _compares_only(rule, name)]
        known = all(rule.text in before.constraints for rule in rules)
        if not rules or (known and before.objectives.get(name) == settings.objectives.get(name)):
            continue
        window = windows.get(name)
        # A comparison can only change its answer at one of the numbers that it names.
        marks = [item for rule in rules for kind, item in rule.steps if kind == "value"]
        marks += [end for end in (window.ends if window else ()) if end is not None]
        beyond = 2 * np.abs(marks).max(initial=0) + 1
        edges = np.unique(np.outer([1, -1], [*marks, beyond]))
        values = np.append(edges, edges[1:] / 2 + edges[:-1] / 2)
        allowed = np.logical_and.reduce([rule.evaluate({name: values}) == 0 for rule in rules])
        if not (allowed & (window.utility(values) == 0 if window else True)).any():
            within = f" in its window ({settings.goal_text(name)})" if window else ""
            raise GapMinerError(
                f"No value of {name!r}{within} meets {listing(rule.text for rule in rules)}; "
                "widen the window, or loosen a constraint."
            )
