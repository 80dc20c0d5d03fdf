"""What the Data page's dialogs for putting a mistake right show."""

from typing import Any

from gapminer.studies.state.cells import typable
from gapminer.studies.state.ids import id_list
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.records import Trial
from gapminer.studies.trials.correcting import cells_of_row
from gapminer.studies.trials.reopening import CLOSED
from gapminer.studies.views.history import history_texts

MOST_LINES = 200
_MOST_SETTINGS = 6


def row_values(snapshot: Snapshot, id: int) -> dict[str, Any]:
    """Each as it would be typed. `place` is its column's position in the grid."""
    (number,), settings = id_list([id]), snapshot.settings
    trial, cells = snapshot.by_id.get(number), cells_of_row(snapshot, number)
    has_results = trial is None or trial.status == "measured"
    return {
        "title": f"{'row' if has_results else 'trial'} {number}",
        "seen": snapshot.header.revision,
        "cells": [
            {
                "place": place,
                "name": column.name,
                "label": settings.label(column.name),
                "text": "" if value is None else typable(value, column),
            }
            for place, column in enumerate(settings.columns)
            if (value := cells[column.name]) is not None or has_results or column.role != "outcome"
        ],
        "history": history_texts(snapshot, number)[::-1][:MOST_LINES],
    }


def latest_history(snapshot: Snapshot) -> dict[str, Any]:
    lines = history_texts(snapshot, None)
    return {"lines": lines[::-1][:MOST_LINES], "total": len(lines)}


def unmeasured_trials(snapshot: Snapshot) -> dict[str, Any]:
    """The newest first."""
    trials = snapshot.with_status("proposed", *CLOSED)
    lines = [
        [trial.id, trial.status, _settings_of(snapshot, trial), trial.reason or ""]
        for trial in trials[::-1][:MOST_LINES]
    ]
    return {"lines": lines, "total": len(trials)}


def _settings_of(snapshot: Snapshot, trial: Trial) -> str:
    settings = snapshot.settings
    names = settings.names("parameter")
    shown = (f"{n} {settings.shown(n, trial.cells.get(n))}" for n in names[:_MOST_SETTINGS])
    return ", ".join(shown) + ", …" * (len(names) > _MOST_SETTINGS)
