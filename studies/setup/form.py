"""Settings and results as a person types them into a form, and adding them to a study."""

import csv
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from gapminer.compute.errors import GapMinerError
from gapminer.compute.goals import DIRECTIONS
from gapminer.compute.input_limits import COLUMNS
from gapminer.compute.space.axis import Level
from gapminer.compute.space.expression import NONE
from gapminer.studies.setup import changing
from gapminer.studies.setup.settings_file.applying import applied
from gapminer.studies.setup.settings_file.schema import Stated, StatedColumn
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.measured import Measured
from gapminer.studies.storage.records import storable

_LONGEST_NAME = 200


@dataclass(frozen=True)
class Line:
    """One line of the form."""

    name: str
    what: str  # "range" or "choices"; or "maximize", "minimize", "value", "window" or "record"
    low: str = ""
    high: str = ""
    step: str = ""
    choices: str = ""
    value: str = ""

    @property
    def is_blank(self) -> bool:
        typed = (self.name, self.low, self.high, self.step, self.choices, self.value)
        return not "".join(typed).strip()


def _as_number(text: str) -> int | float | None:
    try:
        number = float(text)
    except ValueError:
        return None
    if not math.isfinite(number) or "_" in text:
        return None
    return int(text) if text.lstrip("+-").isdecimal() and abs(number) < 2**53 else number


def typed_levels(texts: Iterable[str | None]) -> list[Level]:
    """Numbers or truth values if all are; 007 is a name. None may stand beside numbers."""
    words = [NONE if text is None else text for text in texts]
    if {word.lower() for word in words} <= {"true", "false"}:
        return [word.lower() == "true" for word in words]
    numbers = {word: _as_number(word) for word in words if word != NONE}
    coded = any(word[:1] == "0" and word[1:2].isdigit() for word in numbers)
    if coded or None in numbers.values():
        return [*words]
    return [NONE if (number := numbers.get(word)) is None else number for word in words]


def _number(name: str, what: str, text: str) -> int | float:
    if not text.strip():
        raise GapMinerError(f"{name!r} has no {what}; type a number there.")
    if (number := _as_number(text.strip())) is None:
        raise GapMinerError(
            f"The {what} of {name!r} cannot be {text!r:.40}; type a number, such as 2.5."
        )
    return number


def _setting(name: str, line: Line) -> StatedColumn:
    if line.what == "choices":
        cells = next(csv.reader([" ".join(line.choices.splitlines())], skipinitialspace=True), [])
        levels = typed_levels(cell.strip() for cell in cells if cell.strip())
        if len({*levels}) < 2:
            raise GapMinerError(f"{name!r} needs two choices or more; put commas between them.")
        return StatedColumn(role="parameter", values=levels)
    low, high = _number(name, "lower end", line.low), _number(name, "upper end", line.high)
    if low == high:
        raise GapMinerError(f"{name!r} starts and ends at {low:g}; give it room to vary.")
    step = _number(name, "step", line.step) if line.step.strip() else None
    if step == 1 and not low % 1 and not high % 1:
        return StatedColumn(role="parameter", low=int(low), high=int(high))
    # Whoever types 0 and 1 means all that lies between, too.
    return StatedColumn(role="parameter", low=float(low), high=float(high), step=step)


def _goal(name: str, line: Line) -> Any:
    if line.what == "value":
        return _number(name, "value to hit", line.value)
    if line.what == "window":
        ends = (("lower end", line.low), ("upper end", line.high))
        return [_number(name, what, text) if text.strip() else None for what, text in ends]
    if line.what not in (*DIRECTIONS, "record"):
        raise GapMinerError(f"A column cannot be {line.what!r:.40}; reload the page.")
    return None if line.what == "record" else line.what


def stated_in(lines: Sequence[Line], taken: Iterable[str] = ()) -> Stated:
    COLUMNS.check(len(lines), "The form")
    columns, goals, used = {}, {}, {name.casefold() for name in taken}
    for line in (line for line in lines if not line.is_blank):
        name, is_setting = storable(line.name).strip(), line.what in ("range", "choices")
        if not name or len(name) > _LONGEST_NAME:
            what = "setting" if is_setting else "result"
            raise GapMinerError(f"A {what} needs a name; give it one of up to 200 characters.")
        if name.casefold() in used:
            raise GapMinerError(f"The name {name!r} is used twice; give each column its own.")
        used.add(name.casefold())
        columns[name] = _setting(name, line) if is_setting else StatedColumn(role="outcome")
        if not is_setting and (goal := _goal(name, line)) is not None:
            goals[name] = goal
    return Stated(columns=columns, goals=goals)


def new_study(lines: Sequence[Line]) -> Stated:
    stated = stated_in(lines)
    roles = {column.role for column in stated.columns.values()}
    if "parameter" not in roles:
        raise GapMinerError("The study has nothing to vary; fill in one setting at least.")
    if "outcome" not in roles:
        raise GapMinerError("The study has nothing to measure; name one result at least.")
    return stated


def add_columns(handle: Handle, lines: Sequence[Line]) -> list[str]:
    """Rows and trials from before have no value for them. Returns their names."""
    if not (names := [*stated_in(lines).columns]):
        raise GapMinerError("There is nothing to add; type a name.")

    def prepare(before: Measured) -> Measured:
        return applied(before, stated_in(lines, before.settings.known), adding=True)

    changing.configure(handle, {}, prepare=prepare)
    return names
