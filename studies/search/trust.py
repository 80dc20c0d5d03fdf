"""Why a study's model may be believed, or not."""

from dataclasses import asdict, dataclass, field, fields

import numpy as np
import pandas as pd

from gapminer.compute.surrogate.importance import importance
from gapminer.compute.surrogate.surrogate import Surrogate
from gapminer.studies.search import training
from gapminer.studies.search.lessons import Lesson, lessons_of
from gapminer.studies.state.outputs import outputs_of
from gapminer.studies.state.snapshot import Snapshot

_SUMMARY = ["model", "error", "rows", "held", "trials", "trials_held"]


@dataclass(frozen=True)
class Trust:
    """An interval is the prediction plus or minus two standard deviations.

    Attributes:
        summary: by outcome, its kind of `model` and its `error`; the count of unseen `rows` and the
            share whose interval `held`; the same for `trials` as predicted before verification.
        unseen: `outcome`, `id`, `measured`, `predicted` and `std`, for up to 500 rows an outcome,
            each predicted by a model that had not seen its configuration.
        importance: by parameter, its share in each objective; without one, in each outcome.
        sources: for each earlier `study` and `outcome`, its `rows`, the `trust` in it from 0 to 1,
            and the `verdict` in words.
    """

    summary: pd.DataFrame
    unseen: pd.DataFrame
    importance: pd.DataFrame
    sources: pd.DataFrame = field(default_factory=pd.DataFrame)


def held_share(measured: np.ndarray, predicted: np.ndarray, spread: np.ndarray) -> float:
    within = np.abs(measured - predicted) <= 2 * spread + 1e-9 * np.abs(measured)
    return float(within.mean()) if len(within) else np.nan


def trust_in(snapshot: Snapshot, surrogate: Surrogate) -> Trust:
    measured = snapshot.measured
    errors, summary, unseen = training.errors_of(measured, surrogate), {}, []
    for output in outputs_of(measured):
        if (model := surrogate.models.get(output.name)) is None:
            continue
        held_out = model.held_out
        rows = {"outcome": output.name, "id": measured.rows.index[held_out.rows]}
        figures = {
            "measured": held_out.measured,
            "predicted": held_out.predicted,
            "std": held_out.spread,
        }
        unseen.append(pd.DataFrame(rows | figures))
        trials = [t for t in snapshot.with_status("measured") if output.name in t.predicted]
        came_out = output.values(measured.rows.reindex([trial.id for trial in trials]))
        expected = np.array([trial.predicted[output.name] for trial in trials]).reshape(-1, 2)
        known = ~np.isnan(came_out)
        summary[output.name] = (
            model.predictor.title,
            errors[output.column],
            len(held_out.rows),
            held_share(held_out.measured, held_out.predicted, held_out.spread),
            int(known.sum()),
            held_share(came_out[known], *expected[known].T),
        )
    formulas = {n: measured.formulas.column(n) for n in snapshot.settings.objectives or summary}
    shares = {
        name: importance(surrogate, formula, measured.codes, len(formulas))
        for name, formula in formulas.items()
        if surrogate.covers(formula) and measured.codes.size
    }
    empty = pd.DataFrame(columns=["outcome", "id", "measured", "predicted", "std"])
    return Trust(
        pd.DataFrame.from_dict(summary, "index", columns=_SUMMARY).rename_axis("outcome"),
        pd.concat(unseen, ignore_index=True) if unseen else empty,
        pd.DataFrame(shares, index=pd.Index(measured.space.names, name="parameter")),
        pd.DataFrame(map(asdict, lessons_of(snapshot)), columns=[f.name for f in fields(Lesson)]),
    )
