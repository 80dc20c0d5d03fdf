"""Trials as tables: a batch, a sheet to fill in, and the record of them all."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from gapminer.compute.surrogate.classes import chance_of
from gapminer.studies.state.cells import frame_of
from gapminer.studies.state.formulas import Formulas, columns_in
from gapminer.studies.state.lists import labels_of
from gapminer.studies.state.nones import for_programs, for_sheets
from gapminer.studies.state.settings import ESTIMATES, TRIAL, TRIAL_FACTS, Settings
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.records import Trial
from gapminer.studies.tables.writer import PERCENT


def _cells(settings: Settings, trials: Sequence[Trial], names: Sequence[str]) -> pd.DataFrame:
    by_name = {column.name: column for column in settings.columns}
    columns = [by_name[name] for name in names]
    table = frame_of([trial.cells for trial in trials], columns, range(len(trials)))
    table.insert(0, TRIAL, np.array([trial.id for trial in trials], np.int64))
    return table


def estimates(settings: Settings, predicted: Sequence[Any]) -> dict[str, Any]:
    """Two columns for each objective and limited outcome, NaN where there was no model.

    A class label has one: its likeliest level.
    """
    limited = set(columns_in(Formulas(settings).constraints))
    outcomes = [column for column in settings.columns if column.role == "outcome"]
    numbers = [c.name for c in outcomes if c.name in limited and c.type != "text"]
    classes = {
        column.name + ESTIMATES[0]: pd.array([likeliest(column.name, e) for e in predicted], "str")
        for column in outcomes
        if column.type == "text"
    }
    figures = {
        name + ending: np.array([each.get(name, [np.nan] * 2)[part] for each in predicted], float)
        for name in [*settings.objectives, *numbers]
        for part, ending in enumerate(ESTIMATES)
    }
    return figures | classes


def likeliest(name: str, predicted: Mapping[str, list[float]]) -> str | None:
    start = chance_of(name, "")
    chances = {
        key.removeprefix(start): pair[0] for key, pair in predicted.items() if key.startswith(start)
    }
    return max(chances, key=chances.__getitem__, default=None)


def _beside(table: pd.DataFrame, columns: dict[str, Any]) -> pd.DataFrame:
    return pd.concat([table, pd.DataFrame(columns, index=table.index)], axis=1)


def batch(settings: Settings, trials: Sequence[Trial]) -> pd.DataFrame:
    table = _cells(settings, trials, [*labels_of(settings, trials), *settings.names("parameter")])
    predicted = estimates(settings, [trial.predicted for trial in trials])
    return for_programs(_beside(table, predicted | _borrowed(settings, trials)), settings)


def _borrowed(settings: Settings, trials: Sequence[Trial]) -> dict[str, Any]:
    """The classes that gaps took from their nearest rows."""
    notes = [trial.details.get("estimate", [None, None]) for trial in trials]
    taken, columns = {column.name for column in settings.columns}, {}
    for name in dict.fromkeys(note[0] for note in notes if note[0]):
        title = f"{name}_estimate"
        while title in taken:
            title += "_"
        columns[title] = [note[1] if note[0] == name else None for note in notes]
    return columns


def worksheet(settings: Settings, proposals: pd.DataFrame) -> pd.DataFrame:
    """A batch with an empty column for each outcome, to fill in and bring back."""
    blanks = dict.fromkeys(settings.names("outcome"), np.nan)
    sheet = _beside(for_sheets(proposals, settings), blanks)
    shares = [c.name + end for c in settings.columns if c.is_percent for end in ("", *ESTIMATES)]
    sheet.attrs = {PERCENT: shares} if shares else {}
    return sheet


def trials_table(snapshot: Snapshot, trials: Sequence[Trial]) -> pd.DataFrame:
    settings = snapshot.settings
    names = [*labels_of(settings, trials), *settings.names("parameter", "outcome")]
    table = _cells(settings, trials, names)
    columns: dict[str, Any] = snapshot.measured.formulas.derive(table)
    columns |= estimates(settings, [trial.predicted for trial in trials])
    columns |= _borrowed(settings, trials)
    for fact in TRIAL_FACTS:
        values = pd.Series([getattr(trial, fact) for trial in trials], dtype=object)
        name = fact
        while name in table or name in columns:
            name = f"{TRIAL}_{name}"
        timed = fact.endswith("_at")
        columns[name] = (
            pd.to_datetime(values.astype(float).round(), unit="s", utc=True)
            if timed
            else values.astype("str")
        )
    return _beside(table, columns)
