"""The flags that `create` and `configure` share."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Annotated, Any

import typer

from gapminer.cli.flags import Flag, with_flags
from gapminer.compute.errors import GapMinerError

# A name may have "=" between brackets or backticks, as in "sex (1=male)".
_NAME = re.compile(r"((?:`[^`]*`|\([^()]*\)|\[[^][]*\]|[^=`(\[])*)(=)(.*)", re.DOTALL)


def _one(of: type, text: str, metavar: str | None = None, read: Any = lambda given: given) -> Flag:
    return Flag(Annotated[of | None, typer.Option(metavar=metavar, help=text)], read)


def _many(flag: str, metavar: str, text: str, read: Callable[[list[str]], Any] = list) -> Flag:
    return Flag(Annotated[list[str] | None, typer.Option(flag, metavar=metavar, help=text)], read)


def _by_name(flag: str, metavar: str, text: str, read: Callable[[str], Any] = str) -> Flag:
    def pairs(given: list[str]) -> dict[str, Any]:
        return {name: value and read(value) for name, value in (_pair(flag, t) for t in given)}

    return _many(flag, metavar, text, pairs)


def _objectives(names: list[str]) -> list[str]:
    return [name for name in names if name.strip()]


def _pair(flag: str, text: str) -> tuple[str, str | None]:
    whole = _NAME.match(text)
    name, joined, value = whole.groups() if whole else text.partition("=")
    if not name.strip() or not joined:
        raise GapMinerError(f"{flag} {text!r} needs a name and a value; join them with '='.")
    return name.strip(), value.strip() or None


def _budget(text: str) -> float | None:
    try:
        return float(text) if text.strip() else None
    except ValueError:
        raise GapMinerError(f"--budget must be a number, or '' for none, not {text!r}.") from None


def _numbers(text: str) -> list[float]:
    try:
        return [float(each) for each in text.split(",")]
    except ValueError:
        raise GapMinerError(
            f"--failure-value takes numbers, as loss=1e9,-1, not {text!r}."
        ) from None


def _number(text: str) -> float:
    try:
        return int(text)
    except ValueError:
        return float(text)


def _allowed(text: str) -> tuple[float | None, ...] | Sequence[str | None]:
    if text.count(":") in (1, 2):
        with suppress(ValueError):
            return tuple(_number(end) if end.strip() else None for end in text.split(":"))
    values = [value.strip() for value in text.split(",") if value.strip()]
    with suppress(ValueError):
        if [float(value) for value in values if value != "None"]:
            return [None if value == "None" else value for value in values]
    return values


def _target(text: str) -> str | tuple[str | None, ...]:
    return tuple(end.strip() or None for end in text.split(":")) if ":" in text else text


# A command gets them as `changes`, the keywords of `create_study`. An empty value unsets.
changes_settings = with_flags(
    "changes",
    {
        "maximize": _many("--maximize", "COL", "A column or a formula to raise.", _objectives),
        "minimize": _many("--minimize", "COL", "A column or a formula to lower.", _objectives),
        "goals": _by_name("--target", "COL=VALUE|LOW:HIGH", "A value or a window to hit.", _target),
        "weights": _by_name("--weight", "COL=NUMBER", "How much a goal counts. [default: 1]"),
        "ignore": _many("--ignore", "COL", "Keep a column, but do not use it."),
        "parameters": _many("--parameter", "COL", "Vary it, even as an objective."),
        "outcomes": _many("--outcome", "COL", "A result, even if no objective."),
        "labels": _many("--label", "COL", "A column that only names rows."),
        "space": _by_name("--space", "COL=LOW:HIGH[:STEP]|A,B", "A range or a list.", _allowed),
        "kinds": _by_name("--kind", "COL=KIND", "continuous, log, integer, set, ..."),
        "units": _by_name("--unit", "COL=UNIT", "The unit that its numbers are in."),
        "constraints": _many("--constraint", "RULE", "Such as 'l1 <= l2'."),
        "candidates": _one(
            str, "Propose only this table's rows.", "FILE", lambda path: path or None
        ),
        "descriptors": _by_name("--descriptors", "COL=FILE", "Numbers that describe its levels."),
        "learn_from": _many("--learn-from", "STUDY", "An earlier study to learn from."),
        "noise": _by_name("--noise", "COL=NUMBER", "One measurement's standard deviation."),
        "when": _by_name("--when", "COL=RULE", "It applies only where RULE holds."),
        "follows": _by_name("--follow", "COL=OTHER", "The level of OTHER fixes its value."),
        "same": _many("--same", "COL", "Give it one value for each whole batch."),
        "derived": _by_name("--derive", "NAME=FORMULA", "Add a derived column."),
        "rename": _by_name("--rename", "COL=NEW", "Give a column another name."),
        "blank_rows": _one(str, "What rows without outcomes are.", "failed|planned|ignored"),
        "failure_values": _by_name(
            "--failure-value", "COL=A,B", "Results that mean a failure.", _numbers
        ),
        "exclude": Flag(
            Annotated[list[int] | None, typer.Option(metavar="ID", help="Leave a row out.")], list
        ),
        "dismiss": _many("--dismiss", "KEY", "Silence a finding of 'gapminer check'."),
        "explore": _one(float, "The share of a batch that only explores. [default: 0]"),
        "seed": _one(int, "Makes proposals repeatable. [default: 0]"),
        "budget": _one(
            str, "The most trials to run, or the most that they may cost.", "NUMBER", _budget
        ),
        "trial_cost": _one(str, "A formula for one trial's cost. [default: 1]"),
        "evaluator": _one(str, "The registered evaluator to use by default."),
    },
)
