"""Parameters that apply only to some configurations."""

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter

import pandas as pd

from gapminer.compute.errors import GapMinerError
from gapminer.compute.space.kinds import KINDS
from gapminer.studies.state.axes import levels_of
from gapminer.studies.state.formulas import Formulas
from gapminer.studies.state.settings import Settings

_MOST_LEVELS = 20
_LEAST_ROWS = 3  # with a value, and without


def with_conditions(settings: Settings, given: Mapping[str, str | None]) -> Settings:
    """A condition that named a column which is no parameter any more lapses."""
    for name in given:
        settings.column(name)
    parameters = set(settings.names("parameter"))
    rules = {name: str(text) for name, text in {**settings.when, **given}.items() if text}
    formulas, kept = Formulas(settings.model_copy(update={"when": {}})), {}
    for name, text in rules.items():
        rule = formulas.condition(text)
        strangers = [other for other in (name, *rule.columns) if other not in parameters]
        if name in given and (strangers or name in rule.columns):
            raise GapMinerError(
                f"{name!r} cannot apply only when {text!r}: both it and the columns of its "
                "condition must be parameters, and different ones."
            )
        if not strangers:
            kept[name] = rule
    try:
        TopologicalSorter({name: rule.columns for name, rule in kept.items()}).prepare()
    except CycleError as circle:
        raise GapMinerError(
            f"The conditions of {circle.args[1][0]!r} go round in a circle; remove one."
        ) from None
    return settings.model_copy(update={"when": {name: rule.text for name, rule in kept.items()}})


def inferred_conditions(settings: Settings, rows: pd.DataFrame) -> dict[str, str]:
    """For each parameter that is empty at just some levels of another, the other levels."""
    parameters = [column for column in settings.columns if column.role == "parameter"]
    counts = rows[[column.name for column in parameters]].count()
    partial = [name for name, n in counts.items() if _LEAST_ROWS <= n <= len(rows) - _LEAST_ROWS]
    switches = [c.name for c in parameters if partial and c.kind and KINDS[c.kind].acts_as_levels]
    switches = [name for name in switches if not settings.column(name).has_none]
    switches = [
        name for name in switches if rows[name].nunique() <= min(_MOST_LEVELS, counts[name] / 2)
    ]
    found = {}
    for name in partial:
        present = rows[name].notna()
        for switch in (other for other in switches if counts[other] > counts[name]):
            levels = levels_of(rows[switch][present])
            if rows[switch].isin(levels).equals(present) and (rule := one_of(switch, levels)):
                found[name] = rule
                break
    return found


def one_of(switch: str, levels: list[object]) -> str | None:
    """A condition that holds at these levels, if they can be written in one."""
    texts = [str(level).lower() if isinstance(level, bool) else repr(level) for level in levels]
    column = switch if switch.isidentifier() else f"`{switch.replace('`', '``')}`"
    rule = " or ".join(f"{column} == {text}" for text in texts)
    return None if "\\" in "".join(texts) or len(rule) > 500 else rule
