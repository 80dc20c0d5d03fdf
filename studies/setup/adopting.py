"""Revise what was guessed from the measured rows, in the light of a list to choose from."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from gapminer.compute.space.kinds import kind_named, range_kind
from gapminer.studies.setup.guessing.kinds import infer_kind
from gapminer.studies.setup.guessing.labels import label_verdict
from gapminer.studies.state.cells import conform, finite_numbers
from gapminer.studies.state.formulas import Formulas, columns_in, evaluate
from gapminer.studies.state.settings import Column, Settings

_VARIES = "varies among the candidates"
_MOST_IN_SET = 30


def adopted(
    settings: Settings, rows: pd.DataFrame, listed: pd.DataFrame, goals: Collection[str] = ()
) -> Settings:
    """Nothing that the user stated changes. `goals` are those that `settings` is about to get."""
    aims = {*goals, *columns_in(Formulas(settings).objectives)}
    results = [name for name in settings.names("outcome") if name in aims or not aims]
    has_results = any(listed[name].notna().any() for name in results if name in listed)
    columns = []
    for column in settings.columns:
        if column.name in listed:
            cells = conform(listed, [column])[column.name]
            known_ahead = column.role == "outcome" and not (has_results or column.name in aims)
            unseen = column.role == "label" and column.why in ("constant", "empty")
            if column.why and (known_ahead or unseen) and not label_verdict(column.name, cells):
                update = {"role": "parameter", "why": _VARIES, "doubtful": False}
                column = column.model_copy(update=update)
            if column.role == "parameter":
                column = _with_room(column, cells)
        columns.append(column)
    texts = [c for c in columns if (c.role, c.type) == ("label", "text") and c.name in listed]
    if len(texts) == 1 and texts[0].why and all(c.role != "parameter" for c in columns):
        # A list of names alone: the name is all that there is to choose.
        update = {"role": "parameter", "why": _VARIES, "doubtful": False}
        columns[columns.index(texts[0])] = texts[0].model_copy(update=update)
    return without_refuted(settings.model_copy(update={"columns": tuple(columns)}), rows, listed)


def _with_room(column: Column, cells: pd.Series) -> Column:
    """A kind that can hold the list's values, unless its bounds or levels are stated."""
    stated = (column.low, column.high, column.values) != (None, None, None)
    if stated or column.kind is None or column.type != "number":
        return column
    kind, values = kind_named(column.kind), finite_numbers(cells)
    if kind.is_range:
        whole = kind.is_whole and not np.any(values % 1 > 0)
        log = kind.is_log and not np.any(values <= 0)
        if (whole, log) != (kind.is_whole, kind.is_log):
            return column.model_copy(update={"kind": range_kind(whole=whole, log=log).kind})
    elif kind.is_ordered and cells.nunique() > _MOST_IN_SET:
        return column.model_copy(update={"kind": infer_kind(cells)})
    return column


def without_refuted(settings: Settings, rows: pd.DataFrame, listed: pd.DataFrame) -> Settings:
    """A few rows can show a relation by chance. One that the list breaks would hide its rows."""

    def of_list(names: Collection[str]) -> pd.DataFrame:
        return conform(listed, [settings.column(name) for name in names])

    def is_broken(text: str) -> bool:
        rule = Formulas(settings).condition(text)
        return bool((evaluate(rule, of_list(rule.columns)) > 0).any())

    def is_free(name: str) -> bool:
        pair = [settings.follows[name], name]
        both = pd.concat([rows[pair], of_list(pair)]).dropna().drop_duplicates()
        return not both[pair[0]].is_unique

    rules = set(filter(is_broken, settings.found_constraints))
    free = set(filter(is_free, settings.found_follows))
    return settings.model_copy(
        update={
            "constraints": tuple(rule for rule in settings.constraints if rule not in rules),
            "found_constraints": tuple(r for r in settings.found_constraints if r not in rules),
            "follows": {name: by for name, by in settings.follows.items() if name not in free},
            "found_follows": tuple(name for name in settings.found_follows if name not in free),
        }
    )
