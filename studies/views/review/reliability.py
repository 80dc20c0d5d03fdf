"""How far the model can be believed, from what is on record. It needs no model to be loaded."""

from dataclasses import dataclass

import numpy as np

from gapminer.compute.propose.problem import Stage, stage_of
from gapminer.studies.search import training
from gapminer.studies.search.trust import held_share
from gapminer.studies.state.cells import finite_numbers
from gapminer.studies.state.snapshot import Snapshot


@dataclass(frozen=True)
class Record:
    outcome: str
    error: float  # on rows that the model had not seen
    trials: int  # that were predicted before they were measured
    held: int


@dataclass(frozen=True)
class Reliability:
    stage: Stage
    rows: int  # that it learnt from
    records: list[Record]


def _record(snapshot: Snapshot, outcome: str, error: float) -> Record:
    trials = [trial for trial in snapshot.with_status("measured") if outcome in trial.predicted]
    if not trials:
        return Record(outcome, error, 0, 0)
    came_out = finite_numbers(snapshot.measured.rows[outcome].reindex([t.id for t in trials]))
    expected, known = np.array([t.predicted[outcome] for t in trials]), ~np.isnan(came_out)
    count, share = int(known.sum()), held_share(came_out[known], *expected[known].T)
    return Record(outcome, error, count, round(share * count) if count else 0)


def reliability_of(snapshot: Snapshot) -> Reliability | None:
    if not (history := training.error_history(snapshot)):
        return None
    (fit, error), settings = history[-1], snapshot.settings
    outcomes = [name for name in settings.names("outcome") if name in fit.errors]
    records = [_record(snapshot, name, fit.errors[name]) for name in outcomes]
    return Reliability(stage_of(error, settings.t1, settings.t2), fit.rows, records)
