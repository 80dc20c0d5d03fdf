"""A study's models: trained where torch may be loaded, and read from the cache anywhere."""

import threading
from collections.abc import Callable
from functools import partial

import numpy as np

from gapminer.compute.arrays import sample_positions
from gapminer.compute.propose.problem import Stage, stage_of
from gapminer.compute.surrogate.forecast import Forecast
from gapminer.compute.surrogate.model import OutcomeModel, fit_outcome
from gapminer.studies.cache import Recent, digest_of
from gapminer.studies.cells import finite_numbers
from gapminer.studies.formulas import Formulas, columns_in
from gapminer.studies.measured import Measured
from gapminer.studies.settings import Settings
from gapminer.studies.snapshot import Snapshot
from gapminer.studies.storage.ledger import Ledger
from gapminer.studies.storage.records import Fit

TRAINING_ROWS = 20_000
MOST_OUTCOMES = 6  # Outcomes that the search needs are modelled however many they are.
_LARGEST_OUTCOME = 1e150

# A tuple, so that "too few rows for a model" can be cached as well.
Entry = tuple[OutcomeModel | None]
_RECENT: Recent[Entry] = Recent(32)
_ONE_TRAINING = threading.Lock()


def needed_outcomes(settings: Settings) -> list[str]:
    """The outcomes that objectives, constraints and the budget name."""
    formulas = Formulas(settings)
    cost = [formulas.trial_cost] if formulas.trial_cost else []
    named = columns_in([*formulas.objectives, *formulas.constraints, *cost])
    return [name for name in named if settings.column(name).role == "outcome"]


def _keys(snapshot: Snapshot) -> dict[str, str]:
    """By outcome, what its model depends on. New goals or constraints need no retraining."""
    settings = snapshot.settings
    needed = needed_outcomes(settings)
    others = [name for name in settings.names("outcome") if name not in needed]
    wanted = needed + others[: max(0, MOST_OUTCOMES - len(needed))]
    scales = [(a.name, a.kind, a.span, a.levels) for a in snapshot.measured.space.axes]
    shared = digest_of(snapshot.header.data_version, scales, settings.seed)
    modelled = [name for name in wanted if settings.column(name).type in ("number", "boolean")]
    return {name: digest_of(shared, name) for name in modelled} if scales else {}


def model_key(snapshot: Snapshot) -> str:
    return digest_of(*_keys(snapshot).values())


def _cached(snapshot: Snapshot, key: str) -> Entry | None:
    return _RECENT.get(key, lambda: snapshot.home.cache.get(key))


def _forecast(measured: Measured, entries: dict[str, Entry]) -> Forecast:
    return Forecast(measured.space, {name: model for name, (model,) in entries.items() if model})


def ready_forecast(snapshot: Snapshot) -> Forecast | None:
    """The models for these rows, or None if they have yet to be trained."""
    entries = {}
    for name, key in _keys(snapshot).items():
        if (entry := _cached(snapshot, key)) is None:
            return None
        entries[name] = entry
    return _forecast(snapshot.measured, entries)


def train(snapshot: Snapshot, before_each: Callable[[str], None] = lambda _: None) -> Forecast:
    """The models for these rows. Their error joins the study's history."""
    measured, entries = snapshot.measured, {}
    for name, key in _keys(snapshot).items():
        with _ONE_TRAINING:
            if (entry := _cached(snapshot, key)) is None:
                before_each(name)
                entry = _RECENT.get(key, partial(_fit_entry, measured, name))
            # This process may remember a model that others lost when the cache was deleted.
            if not snapshot.home.cache.holds(key):
                snapshot.home.cache.put(key, entry)
        entries[name] = entry
    forecast, key = _forecast(measured, entries), model_key(snapshot)
    if forecast.models and all(fit.key != key for fit in snapshot.fits):
        errors = {name: model.error for name, model in forecast.models.items()}
        with Ledger.writing(snapshot.home.database, snapshot.header.uid) as ledger:
            ledger.add_fit(key, len(measured.rows), errors)
    return forecast


def _fit_entry(measured: Measured, name: str) -> Entry:
    values = finite_numbers(measured.rows[name])
    known = np.flatnonzero(~np.isnan(values))
    rows = known[sample_positions(len(known), TRAINING_ROWS)]
    if len(known) > TRAINING_ROWS:
        # The front and the newest results matter most, and a sample would miss them.
        newest = known[np.argsort(measured.arrival[~measured.excluded][known], kind="stable")]
        front = np.intersect1d(measured.front[:1000], known)
        rows = np.unique(np.concatenate([rows, newest[-1000:], front]))
    unit = measured.space.encode(measured.codes[rows])
    # Programs report a failure as the largest float, which overflows whatever is done with it.
    usable = np.where(np.abs(values[rows]) < _LARGEST_OUTCOME, values[rows], np.nan)
    return (fit_outcome(unit, usable, measured.settings.seed),)


def worst_error(settings: Settings, errors: dict[str, float]) -> float | None:
    """The largest error among the outcomes that the search needs; None if one has no model."""
    names = needed_outcomes(settings) or list(errors)
    return max(errors[name] for name in names) if names and set(names) <= set(errors) else None


def error_history(snapshot: Snapshot) -> list[tuple[Fit, float]]:
    errors = ((fit, worst_error(snapshot.settings, dict(fit.errors))) for fit in snapshot.fits)
    return [(fit, error) for fit, error in errors if error is not None]


def error_and_stage(settings: Settings, forecast: Forecast) -> tuple[float | None, Stage]:
    error = worst_error(settings, {name: model.error for name, model in forecast.models.items()})
    return error, stage_of(error, settings.t1, settings.t2)
