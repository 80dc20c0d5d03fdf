"""How a study stands, as plain values for people and programs."""

from collections import Counter
from dataclasses import asdict
from typing import Any, get_args

import numpy as np
import pandas as pd

from gapminer.compute.propose.problem import stage_of
from gapminer.studies.jobs.queue import Queue
from gapminer.studies.search import training
from gapminer.studies.search.lessons import lessons_of
from gapminer.studies.search.offer import offer_of
from gapminer.studies.state.cells import rows_of
from gapminer.studies.state.described import descriptor_notes
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.records import Status
from gapminer.studies.trials.budget import Spending

_STATUS_FRONT = 100


def errors(snapshot: Snapshot) -> pd.DataFrame:
    rows = [
        (pd.Timestamp(fit.created_at, unit="s", tz="UTC"), fit.rows, outcome, error)
        for fit in snapshot.fits
        for outcome, error in fit.errors.items()
    ]
    return pd.DataFrame(rows, columns=["time", "rows", "outcome", "error"])


def status(snapshot: Snapshot) -> dict[str, Any]:
    settings, measured = snapshot.settings, snapshot.measured
    counts = Counter(trial.status for trial in snapshot.trials)
    error = next((error for _, error in reversed(training.error_history(snapshot))), None)
    spending = Spending.of(settings, snapshot.trials)
    shown = list(dict.fromkeys([*settings.objectives, *settings.names("parameter")]))
    front = measured.pooled.iloc[measured.front[:_STATUS_FRONT]][shown]
    jobs = Queue(snapshot.home.database).latest(snapshot.header.uid, 5)
    return {
        "name": snapshot.header.name,
        "rows": len(measured.rows),
        "failed_rows": int(measured.failed.sum()),
        "planned_rows": int(measured.planned.sum()),
        "candidates_left": offer.left if (offer := offer_of(snapshot)) else None,
        "excluded": len(snapshot.excluded),
        "parameters": settings.names("parameter"),
        "outcomes": settings.names("outcome"),
        "objectives": dict(settings.objectives),
        "weights": dict(settings.weights),
        "aims": settings.aims,
        "rows_in_windows": int(measured.on_spec.sum()) if measured.has_windows else None,
        "constraints": list(settings.constraints),
        "descriptors": {
            name: {
                "levels": e.rows,
                "columns": e.columns,
                "notes": descriptor_notes(measured, name),
            }
            for name, e in settings.described.items()
        },
        "learn_from": [asdict(lesson) for lesson in lessons_of(snapshot)],
        "noise": dict(settings.noise),
        "follows": dict(settings.follows),
        "rows_breaking_rules": int(measured.breaks_a_rule.sum()),
        "trials": {name: counts[name] for name in get_args(Status)},
        "feasible_rows": int(measured.feasible.sum()),
        "front_size": len(measured.front),
        "front": [
            {"id": int(number), "values": values}
            for number, values in zip(
                front.index, rows_of(front.replace([np.inf, -np.inf], np.nan)), strict=True
            )
        ],
        "hypervolume": measured.hypervolume,
        "first_hypervolume": measured.first_hypervolume,
        "hypervolume_estimated": measured.hypervolume_estimated,
        "error": error,
        "stage": stage_of(error, settings.t1, settings.t2),
        "spent": spending.spent,
        "budget": spending.limit,
        "jobs": [
            {key: asdict(job)[key] for key in ("id", "kind", "status", "done", "total", "message")}
            for job in jobs
        ],
    }
