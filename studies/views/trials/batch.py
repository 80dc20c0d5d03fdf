"""The trials that wait for a result."""

from dataclasses import dataclass

import numpy as np

from gapminer.studies.search.reasons import Outlook, brief_reason, reason_line
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.numerals import likely_ends
from gapminer.studies.storage.records import Trial
from gapminer.studies.trials.lapsed import no_longer_allowed
from gapminer.studies.views.trials.columns import Columns

MOST_WAITING = 400


@dataclass(frozen=True)
class Waiting:
    id: int
    running: bool
    lapsed: bool  # A changed rule no longer allows it.
    labels: list[str]
    settings: list[str]
    expected: list[str]
    why: str
    why_in_full: str


def outlook_of(measured: Measured, trial: Trial) -> Outlook | None:
    """Its likely range against the best so far, where a single goal makes that comparable."""
    goals = measured.settings.goals
    if len(goals) != 1 or not len(measured.front) or "inside" in trial.details:
        return None
    ((name, goal),) = goals.items()
    if name not in trial.predicted:
        return None
    mean, std = trial.predicted[name]
    low, high = likely_ends(mean, std)
    best = float(measured.values[measured.front[0], 0])
    reachable = np.clip([low, high, *(e for e in goal.ends or () if e is not None)], low, high)
    if goal.prefers(mean, best):
        return "likely"
    return "possible" if any(goal.prefers(value, best) for value in reachable) else "unlikely"


def waiting_lines(columns: Columns) -> list[Waiting]:
    snapshot, lines = columns.snapshot, []
    lapsed, show = no_longer_allowed(snapshot), snapshot.settings.shown
    # Those of the sheet come first, so that a column that is copied from it fits.
    trials = sorted(snapshot.pending, key=lambda t: (t.id in lapsed, t.status == "running"))
    for trial in trials[:MOST_WAITING]:
        outlook = outlook_of(snapshot.measured, trial)
        why = brief_reason(trial.details, columns.short, outlook)
        in_full = reason_line(trial.details, show, columns.short, outlook)
        if trial.id in lapsed:
            why = in_full = f"No longer allowed: {lapsed[trial.id]}."
        lines.append(
            Waiting(
                trial.id,
                trial.status == "running",
                trial.id in lapsed,
                columns.texts(trial, columns.labels),
                columns.texts(trial, columns.settings),
                columns.ranges(trial),
                why,
                in_full,
            )
        )
    return lines
