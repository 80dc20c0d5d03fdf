"""What the search has cost and gained, and how well the model has done."""

import math
from dataclasses import dataclass

from gapminer.compute.propose.problem import Stage, stage_of
from gapminer.studies.search import training
from gapminer.studies.state.cells import finite_numbers
from gapminer.studies.trials.budget import Spending
from gapminer.studies.views.discover.opening import best_value
from gapminer.studies.views.discover.state import DiscoverState

_MOST_CHECKED = 300


@dataclass(frozen=True)
class SearchProgress:
    spending: Spending
    cost: str | None  # what the budget counts, unless it is verifications
    reward: float | None  # None without an objective
    first_reward: float
    errors: list[tuple[int, float]]  # after each training: the rows, and the error
    t1: float
    t2: float
    stage: Stage
    training: bool
    none_feasible: bool
    reward_estimated: bool = False
    inside: tuple[int, int] | None = None  # rows in every window and all rows, if that says more
    best: str | None = None  # the best result, where there is one goal


@dataclass(frozen=True)
class Check:
    """What was predicted for a trial before it was verified, against what came out."""

    trial: int
    predicted: float
    spread: float
    measured: float


def progress_of(state: DiscoverState) -> SearchProgress:
    settings, measured = state.settings, state.measured
    errors = [(fit.rows, error) for fit, error in training.error_history(state.snapshot)]
    stage = stage_of(errors[-1][1] if errors else None, settings.t1, settings.t2)
    if state.surrogate:
        stage = training.error_and_stage(measured, state.surrogate)[1]
    # A hypervolume has little to say of windows alone, or of growth from outside them.
    others = len(settings.objectives) > len(measured.scale.windows)
    counts = measured.has_windows and not (others and measured.on_spec[measured.baseline].any())
    return SearchProgress(
        Spending.of(settings, state.snapshot.trials),
        settings.trial_cost,
        measured.hypervolume if settings.objectives else None,
        measured.first_hypervolume,
        errors,
        settings.t1,
        settings.t2,
        stage,
        training=state.surrogate is None,
        none_feasible=len(measured.rows) > 0 and not measured.feasible.any(),
        reward_estimated=measured.hypervolume_estimated,
        inside=(int(measured.on_spec.sum()), len(measured.rows)) if counts else None,
        best=best_value(state),
    )


def checks_of(state: DiscoverState) -> list[Check]:
    """For the target, oldest first."""
    if not state.target:
        return []
    name, rows = state.target[0], state.measured.rows
    done = [t for t in state.snapshot.with_status("measured") if name in t.predicted]
    done = sorted((t for t in done if t.id in rows.index), key=lambda t: t.revision or 0)
    done = done[-_MOST_CHECKED:]
    values = finite_numbers(rows[name].loc[[trial.id for trial in done]])
    return [
        Check(trial.id, trial.predicted[name][0], trial.predicted[name][1], float(value))
        for trial, value in zip(done, values, strict=True)
        if not math.isnan(value)
    ]
