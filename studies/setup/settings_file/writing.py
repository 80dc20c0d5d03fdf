"""From a study's settings to the text of its file."""

import math
from collections.abc import Mapping
from typing import Any

import tomlkit

from gapminer.compute.goals import StoredGoal
from gapminer.compute.space.axis import Axis
from gapminer.compute.space.expression import NONE
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.nones import for_program
from gapminer.studies.state.settings import Column, Settings

_HEAD = """\
The settings of a GapMiner study. Edit them, and read them back with either of
  gapminer create NAME [FILE] --settings THIS_FILE
  gapminer configure NAME --settings THIS_FILE
"" means none. What from_rows names goes on following the rows, unless you change it."""
_COMMENTS = {
    "constraints": 'such as "a + b <= 100"',
    "same": "parameters with one value for a whole batch",
    "candidates": "a table beside this file; only its rows are proposed",
    "learn_from": "the names of earlier studies",
    "noise": "for an outcome, the standard deviation of one measurement",
    "descriptors": "for a category, a table beside this file that describes its levels",
    "blank_rows": 'what rows without a result are: "failed", "planned" or "ignored"',
    "explore": "the share of pure gaps in a batch",
    "t1": "t1 and t2 are the model's errors at which the stage changes",
    "goals": '"maximize", "minimize", a value to hit, or a window such as [6, 8] or [-inf, 8]',
}
_PLAIN = ("budget", "trial_cost", "evaluator", "blank_rows", "seed", "explore", "t1", "t2")
_IF_ANY = ("dismissed", "found_constraints", "found_follows")
_LINE = 80


def extent(axis: Axis) -> dict[str, Any]:
    """The bounds or the levels in force, as fields of `Column`."""
    if axis.is_range:
        steps = {"step": getattr(axis, "step", None)} if axis.has_step else {}
        return {"low": axis.low, "high": axis.high, **steps}
    return {"values": tuple(axis.value_of(code) for code in axis.allowed)}


def settings_text(
    measured: Measured, candidates: str = "", descriptors: Mapping[str, str] | None = None
) -> str:
    """`candidates` and `descriptors` name the files that hold those tables."""
    settings, document = measured.settings, tomlkit.document()
    for line in _HEAD.splitlines():
        document.add(tomlkit.comment(line))
    document.add(tomlkit.nl())
    entries: dict[str, Any] = {
        **{key: getattr(settings, key) for key in ("description", "constraints", "same")},
        "candidates": candidates,
        "learn_from": [earlier.name for earlier in settings.learn_from],
        **{key: "" if (value := getattr(settings, key)) is None else value for key in _PLAIN},
        **{key: value for key in _IF_ANY if (value := getattr(settings, key))},
        "goals": {name: _goal(settings, name, goal) for name, goal in settings.objectives.items()},
        **{key: getattr(settings, key) for key in ("weights", "reference", "derived", "noise")},
        "descriptors": dict(descriptors or {}),
        **({"former_names": settings.former_names} if settings.former_names else {}),
    }
    for key, value in entries.items():
        document.add(key, item := _item(value))
        if key in _COMMENTS:
            item.comment(_COMMENTS[key])
    columns = tomlkit.table(is_super_table=True)
    for column in settings.columns:
        columns.add(column.name, _item(_column(measured, column)))
    document.add("columns", columns)
    # tomlkit may spell the escape character as TOML 1.1 does, which tomllib cannot read.
    parts = tomlkit.dumps(document).split("\\\\")
    return "\\\\".join(part.replace("\\e", "\\u001b") for part in parts)


def _item(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.table()
        for key, each in value.items():
            table.add(key, _item(each))
        return table
    if isinstance(value, tuple | list):
        return tomlkit.item(list(value)).multiline(len(str(value)) > _LINE)
    return tomlkit.item(value)


def _goal(settings: Settings, name: str, goal: StoredGoal) -> Any:
    def number(value: float) -> float | str:
        """A bare 1.2 for a percentage would be refused as a slip for 1.2%."""
        return f"{100 * value:.15g}%" if settings.is_percent(name) and abs(value) > 1 else value

    if isinstance(goal, tuple):
        ends = zip(goal, (-math.inf, math.inf), strict=True)
        return [unbounded if end is None else number(end) for end, unbounded in ends]
    return goal if isinstance(goal, str) else number(goal)


def _level(value: Any, column: Column) -> Any:
    return value if value == NONE else for_program(value, column)


def _column(measured: Measured, column: Column) -> dict[str, Any]:
    settings, space, name = measured.settings, measured.space, column.name
    place = space.positions.get(name)
    found = {} if place is None else extent(space.axes[place])
    found = {key: value for key, value in found.items() if getattr(column, key) is None}
    full = column.model_copy(update=found)
    entries = {
        "role": column.role,
        "type": None if column.has_none else column.type,
        **{key: getattr(full, key) for key in ("kind", "unit", "low", "high", "step")},
        "values": [_level(value, column) for value in full.values or ()],
        "from_rows": list(found),
        "when": settings.when.get(name),
        "follows": settings.follows.get(name),
        "by_level": _by_level(measured, column) if name in settings.follows else None,
        "failure_values": column.failure_values,
        "guessed": column.why,
        "doubtful": column.doubtful or None,
    }
    always = ["unit"] if column.type == "number" or column.has_none else []
    return {k: v for k, v in entries.items() if k in always or v not in (None, "", [], ())}


def _by_level(measured: Measured, column: Column) -> list[list[Any]]:
    space = measured.space
    place = space.positions[column.name]
    link = next(link for link in space.links if place in link.followers)
    leader, own = space.axes[link.leader], space.axes[place]
    leading = measured.settings.column(leader.name)
    return [
        [_level(leader.value_of(level), leading), _level(own.value_of(code), column)]
        for level, code in zip(
            link.levels, link.values[:, link.followers.index(place)], strict=True
        )
        if not math.isnan(code)
    ]
