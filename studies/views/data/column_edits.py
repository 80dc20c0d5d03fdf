"""One change in the table of columns, as the keywords of `Study.configure`."""

import csv
import io
from collections.abc import Iterable
from typing import Any

from gapminer.compute.errors import GapMinerError, unknown
from gapminer.compute.goals import Maximize, Window
from gapminer.compute.space.axis import Level
from gapminer.compute.space.kinds import range_kind
from gapminer.compute.space.stepped import SteppedAxis
from gapminer.studies.setup.conditions import one_of
from gapminer.studies.setup.configure import ROLE_KEYWORDS
from gapminer.studies.state.cells import as_text
from gapminer.studies.state.settings import Column, Settings


def levels_text(levels: Iterable[Level]) -> str:
    """Separated by commas, and quoted where a level holds one."""
    written = []
    for level in levels:
        line = io.StringIO()
        csv.writer(line, lineterminator="").writerow([as_text(level)])
        written.append(line.getvalue())
    return ", ".join(written)


def _goal(settings: Settings, name: str, field: str, text: str) -> Any:
    """Emptying a goal's last number drops it."""
    if text and field != "goal" and settings.is_percent(name):
        text = f"{text.removesuffix('%')}%"
    if field in ("goal", "goal-value"):
        return text or None
    goal = settings.goals.get(name)
    low, high = goal.ends if isinstance(goal, Window) else (None, None)
    ends = (text or None, high) if field == "goal-low" else (low, text or None)
    return None if ends == (None, None) else ends


def changes_for(settings: Settings, name: str, field: str, text: str) -> dict[str, Any]:
    text = text.strip()
    if field in ("goal", "goal-value", "goal-low", "goal-high"):
        goal = _goal(settings, name, field, text)
        keeps = goal and name not in settings.derived and _set_not_measured(settings, name)
        return {"goals": {name: goal}, "parameters": [name] if keeps else []}
    if field == "weight":
        return {"weights": {name: text or None}}
    column = settings.column(name)
    if field == "class":
        if (rule := one_of(name, [text])) is None:
            raise GapMinerError(f"{text!r} cannot be written in a formula; rename that level.")
        return {"goals": {rule: Maximize.name}} if text else {}
    if field == "role":
        keywords = {role: keyword for keyword, role in ROLE_KEYWORDS.items()}
        if text not in keywords:
            raise unknown("role", text, keywords)
        unused = text in ("label", "ignored")
        return {keywords[text]: [name], "goals": {name: None} if unused else {}}
    if field == "kind":
        return {"kinds": {name: text}}
    allowed: Any
    if field == "levels":
        cells = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])
        allowed = [cell for cell in cells if cell.strip()] or None
    elif field in ("low", "high", "step"):
        if text and column.is_percent:  # The field shows 5%, so 5 means that too.
            text = f"{text.removesuffix('%')}%"
        ends = {"low": column.low, "high": column.high, "step": column.step, field: text or None}
        allowed = (ends["low"], ends["high"], ends["step"])
    else:
        raise GapMinerError(f"A column has no setting {field!r}; reload the page.")
    kind = _kind_for_step(column, text) if field == "step" else column.kind
    return {"space": {name: allowed}, "kinds": {name: kind}}


def _kind_for_step(column: Column, text: str) -> str | None:
    """Without its step, a range of whole numbers stays one."""
    if text:
        return SteppedAxis.kind
    if column.step is None:
        return column.kind
    return range_kind(whole=not (column.step % 1 or (column.low or 0) % 1)).kind


def _set_not_measured(settings: Settings, name: str) -> bool:
    """Whether a parameter that gets a goal is likely to remain one.

    Tables put outcomes together at one end, so a column between two parameters is one too. So is
    the first column, once the last has a goal.
    """
    used = [column for column in settings.columns if column.role in ("parameter", "outcome")]
    names, roles = [column.name for column in used], [column.role for column in used]
    if name not in names or "outcome" not in roles:
        return False
    at = names.index(name)
    if at == 0:
        return names[-1] in settings.objectives and roles[:3] == ["parameter"] * 3
    return roles[at - 1 : at + 3] == ["parameter"] * 4
