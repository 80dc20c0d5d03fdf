"""A list to choose from, as a study's columns see it."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerError, listing, nearest
from gapminer.compute.space.space import Space
from gapminer.studies.state.axes import codes_of
from gapminer.studies.state.cells import conform
from gapminer.studies.state.settings import ESTIMATES, TRIAL, Column, Settings
from gapminer.studies.storage.records import Trial

# Keys of a trial's details, which say where it was taken from.
LIST_ROW = "list_row"  # the list's file, and the position in it
PLAN_ROW = "plan_row"  # the id of an imported row without a result


def parameters_of(settings: Settings) -> list[Column]:
    return [column for column in settings.columns if column.role == "parameter"]


def with_list(settings: Settings, rows: pd.DataFrame, listed: pd.DataFrame | None) -> pd.DataFrame:
    """`rows` and then the list's: what bounds and levels follow, where nobody has stated them."""
    if listed is None:
        return rows
    columns = [c for c in settings.columns if c.role == "parameter" or c.has_none]
    parts = [conform(part, columns) for part in (rows, listed) if len(part)]
    return pd.concat(parts, ignore_index=True)


def codes_in(space: Space, settings: Settings, rows: pd.DataFrame) -> Array:
    """(rows, parameters), as they would be proposed."""
    return space.applied(space.filled(codes_of(space, conform(rows, parameters_of(settings)))))


def as_stated(space: Space, settings: Settings) -> Space:
    """Without the rules that were found. A plan's rows showed those, if only after rounding."""
    rules = (rule for rule in space.constraints if rule.text not in settings.found_constraints)
    return replace(space, constraints=tuple(rules))


def require_columns(settings: Settings, listed: pd.DataFrame) -> None:
    """All parameters but those that do not always apply, and those that another one fixes."""
    needed = [
        n for n in settings.names("parameter") if n not in (*settings.when, *settings.follows)
    ]
    if missing := [name for name in needed if name not in listed]:
        others = [name for name in listed if name not in needed][:50]
        meant = (f" (is {n!r} meant to be {m!r}?)" for n in others if (m := nearest(n, missing)))
        raise GapMinerError(
            f"The candidates have no column {listing(missing)}, which the study varies; "
            f"add it to the list{next(meant, '')}, or make it a label."
        )


def carried(settings: Settings, names: Iterable[str]) -> list[Column]:
    """Of these columns, the labels that can stand in a sheet beside a trial's own."""
    given = set(names)
    return [
        column
        for column in settings.columns
        if column.role == "label" and column.name in given
        if column.name.casefold() != TRIAL and not column.name.endswith(ESTIMATES)
    ]


def labels_of(settings: Settings, trials: Iterable[Trial]) -> list[str]:
    """The labels that these trials have brought from a list."""
    listed = (trial for trial in trials if LIST_ROW in trial.details or PLAN_ROW in trial.details)
    return [column.name for column in carried(settings, {n for t in listed for n in t.cells})]
