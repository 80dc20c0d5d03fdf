"""Trials as the rows of a grid."""

from dataclasses import dataclass

import numpy as np

from gapminer.studies.search.proposing import objection
from gapminer.studies.search.reasons import reason_line
from gapminer.studies.state.cells import finite_numbers
from gapminer.studies.state.lists import labels_of
from gapminer.studies.storage.records import PENDING, Trial, Value
from gapminer.studies.trials.verifying import waiting
from gapminer.studies.views.discover.state import DiscoverState

MOST_FINISHED = 500
MOST_PARAMETERS = 50
_MOST_LABELS = 20


@dataclass(frozen=True)
class TrialLine:
    id: int
    status: str
    note: str
    parameters: list[Value]
    measured: list[float | None]  # for each objective
    predicted: list[list[float] | None]
    labels: list[Value]  # that came with it from a list


def finished(state: DiscoverState) -> list[Trial]:
    """The newest first."""
    done = (trial for trial in state.snapshot.trials if trial.status not in PENDING)
    return sorted(done, key=lambda trial: (-(trial.revision or 0), trial.id))


def label_names(state: DiscoverState) -> list[str]:
    return labels_of(state.settings, state.snapshot.trials)[:_MOST_LABELS]


def trial_lines(state: DiscoverState) -> list[TrialLine]:
    goals, measured = list(state.settings.objectives), state.measured
    names = measured.space.names[:MOST_PARAMETERS]
    trials, predicted = state.proposals.trials, state.proposals.predicted
    if state.view.trials == "finished":
        trials = finished(state)[:MOST_FINISHED]
        predicted = [dict(trial.predicted) for trial in trials]
    rows = measured.everything.reindex([trial.id for trial in trials])
    values = {name: finite_numbers(rows[name]) for name in goals}
    front, allowed = set(measured.rows.index[measured.front]), set(waiting(state.snapshot))
    lines, labels = [], label_names(state)
    for index, (trial, expected) in enumerate(zip(trials, predicted, strict=True)):
        note = trial.reason or reason_line(trial.details, state.settings.shown)
        if trial.status == "proposed" and trial.id not in allowed:
            note = f"No longer allowed: {objection(measured, trial.cells) or 'no parameters'}."
        elif trial.strategy == "recorded":
            note = trial.reason or "Recorded without a proposal."
        lines.append(
            TrialLine(
                trial.id,
                "front" if trial.id in front else trial.status,
                note,
                [trial.cells.get(name) for name in names],
                [None if np.isnan(values[n][index]) else float(values[n][index]) for n in goals],
                [expected.get(name) for name in goals],
                [trial.cells.get(name) for name in labels],
            )
        )
    return lines
