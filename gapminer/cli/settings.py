"""The flags that `create` and `configure` share."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any

import typer

from gapminer.cli.reading import READING_FLAGS
from gapminer.compute.errors import GapMinerError


def _repeatable(flag: str, metavar: str, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text)


Texts = list[str] | None
Maximize = Annotated[Texts, _repeatable("--maximize", "COL", "A column or a formula to raise.")]
Minimize = Annotated[Texts, _repeatable("--minimize", "COL", "A column or a formula to lower.")]
Ignore = Annotated[Texts, _repeatable("--ignore", "COL", "Keep a column, but do not use it.")]
Parameter = Annotated[Texts, _repeatable("--parameter", "COL", "Vary it, even as an objective.")]
Outcome = Annotated[Texts, _repeatable("--outcome", "COL", "A result, even if no objective.")]
Label = Annotated[Texts, _repeatable("--label", "COL", "A column that only names rows.")]
Space = Annotated[Texts, _repeatable("--space", "COL=LOW:HIGH|A,B", "A range, or allowed values.")]
Kind = Annotated[Texts, _repeatable("--kind", "COL=KIND", "continuous, log, integer, set, ...")]
Unit = Annotated[Texts, _repeatable("--unit", "COL=UNIT", "The unit that its numbers are in.")]
Constraint = Annotated[Texts, _repeatable("--constraint", "RULE", "Such as 'l1 <= l2'.")]
When = Annotated[Texts, _repeatable("--when", "COL=RULE", "It applies only where RULE holds.")]
Explore = Annotated[
    float | None, typer.Option(help="The share of pure gaps in a batch. [default: 0]")
]
Derive = Annotated[Texts, _repeatable("--derive", "NAME=FORMULA", "Add a derived column.")]
Seed = Annotated[int | None, typer.Option(help="Makes proposals repeatable. [default: 0]")]
Budget = Annotated[
    str | None, typer.Option(metavar="NUMBER", help="The most that verifications may cost in all.")
]
TrialCost = Annotated[str | None, typer.Option(help="A formula for one trial's cost. [default: 1]")]
Evaluator = Annotated[str | None, typer.Option(help="The registered evaluator to use by default.")]


def changes_from(flags: Mapping[str, Any]) -> dict[str, Any]:
    """The flags that were given, as the keywords of `create_study`. An empty value unsets."""
    given = {key: value for key, value in flags.items() if value not in (None, [], ())}
    for key in ("name", "file", "home", "editors", "viewers", *READING_FLAGS):
        given.pop(key, None)
    for key, flag in (
        ("space", "--space"),
        ("kinds", "--kind"),
        ("units", "--unit"),
        ("derived", "--derive"),
        ("when", "--when"),
    ):
        if key in given:
            given[key] = dict(_pair(flag, text) for text in given[key])
    if "space" in given:
        given["space"] = {name: text and _allowed(text) for name, text in given["space"].items()}
    for key in given.keys() & {"maximize", "minimize"}:
        given[key] = [name for name in given[key] if name.strip()]
    if "budget" in given:
        given["budget"] = _budget(given["budget"])
    return given


def _pair(flag: str, text: str) -> tuple[str, str | None]:
    name, joined, value = text.partition("=")
    if not name.strip() or not joined:
        raise GapMinerError(f"{flag} {text!r} needs a name and a value; join them with '='.")
    return name.strip(), value.strip() or None


def _budget(text: str) -> float | None:
    try:
        return float(text) if text.strip() else None
    except ValueError:
        raise GapMinerError(f"--budget must be a number, or '' for none, not {text!r}.") from None


def _number(text: str) -> float:
    try:
        return int(text)
    except ValueError:
        return float(text)


def _allowed(text: str) -> tuple[float | None, ...] | list[str]:
    if text.count(":") == 1:
        with suppress(ValueError):
            return tuple(_number(end) if end.strip() else None for end in text.split(":"))
    return [value.strip() for value in text.split(",") if value.strip()]
