"""A study's models: trained where torch may be loaded, and read from the cache anywhere."""

import threading
from collections import defaultdict
from collections.abc import Callable
from functools import partial

import numpy as np

from gapminer.compute.arrays import sample_positions
from gapminer.compute.knowledge.informed import Verdict, fit_informed
from gapminer.compute.propose.problem import Stage, stage_of
from gapminer.compute.surrogate.classes import misclassified
from gapminer.compute.surrogate.fitting import fit_outcome
from gapminer.compute.surrogate.model import OutcomeModel, renumbered
from gapminer.compute.surrogate.surrogate import Surrogate
from gapminer.studies.search.known import descriptors_for, facts_of, sources_for
from gapminer.studies.state.failures import stated_failures
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.outputs import Output, needed_outcomes, outputs_of
from gapminer.studies.state.settings import Settings
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.state.wild import wild_facts, wild_row
from gapminer.studies.storage.cache import Recent, digest_of
from gapminer.studies.storage.records import Fit
from gapminer.studies.storage.transaction import Transaction

TRAINING_ROWS = 20_000
_IMPORTANT = 100

# None where there are too few rows for a model, which is cached as well.
Entry = tuple[OutcomeModel | None, tuple[Verdict, ...]]
_RECENT: Recent[Entry] = Recent(32)
_ONE_TRAINING = threading.Lock()


def _keys(snapshot: Snapshot) -> dict[Output, str]:
    """What each model depends on. New goals or constraints need no retraining."""
    first, axes = snapshot.settings.first_names, snapshot.measured.space.axes
    scales = [(first.get(a.name, a.name), a.kind, a.span, a.levels) for a in axes]
    follows = snapshot.settings.follows.items()  # It fills empty cells.
    shared = digest_of(snapshot.header.data_version, scales, snapshot.settings.seed, *follows)
    outputs = outputs_of(snapshot.measured) if scales else []
    failures = stated_failures(snapshot.measured.believed.settings)
    return {
        o: digest_of(
            shared,
            Output(first.get(o.column, o.column), o.level).name,
            *failures.get(o.column, ()),
            *wild_facts(snapshot.measured.believed, o.column),
            *facts_of(snapshot, o),
        )
        for o in outputs
    }


def model_key(snapshot: Snapshot) -> str:
    return digest_of(*_keys(snapshot).values())


def _in_cache(snapshot: Snapshot, key: str) -> str:
    return f"model-{snapshot.header.uid}-{key}"


def _cached(snapshot: Snapshot, key: str) -> Entry | None:
    return _RECENT.get(key, lambda: snapshot.home.cache.get(_in_cache(snapshot, key)))


def _surrogate(measured: Measured, entries: dict[str, Entry]) -> Surrogate:
    return Surrogate(measured.space, {name: model for name, (model, _) in entries.items() if model})


def ready_surrogate(snapshot: Snapshot) -> Surrogate | None:
    """The models for these rows, or None if they have yet to be trained."""
    entries = {}
    for output, key in _keys(snapshot).items():
        if (entry := _cached(snapshot, key)) is None:
            return None
        entries[output.name] = entry
    return _surrogate(snapshot.measured, entries)


def ready_verdicts(snapshot: Snapshot) -> dict[str, tuple[Verdict, ...]]:
    """On the earlier studies, for each outcome whose model has been trained."""
    entries = {output.name: _cached(snapshot, key) for output, key in _keys(snapshot).items()}
    return {name: entry[1] for name, entry in entries.items() if entry and entry[0]}


def train(snapshot: Snapshot, before_each: Callable[[str], None] = lambda _: None) -> Surrogate:
    """The models for these rows. Their error joins the study's history."""
    measured, entries = snapshot.measured, {}
    for output, key in _keys(snapshot).items():
        with _ONE_TRAINING:
            if (entry := _cached(snapshot, key)) is None:
                before_each(output.name)
                entry = _RECENT.get(key, partial(_fit_entry, snapshot, output))
            # This process may remember a model that others lost when the cache was deleted.
            if not snapshot.home.cache.holds(_in_cache(snapshot, key)):
                snapshot.home.cache.put(_in_cache(snapshot, key), entry)
        entries[output.name] = entry
    surrogate, key = _surrogate(measured, entries), model_key(snapshot)
    if surrogate.models and all(fit.key != key for fit in snapshot.fits):
        with Transaction.writing(snapshot.home.database, snapshot.header.uid) as transaction:
            transaction.add_fit(key, len(measured.rows), errors_of(measured, surrogate))
    return surrogate


def _fit_entry(snapshot: Snapshot, output: Output) -> Entry:
    measured = snapshot.measured.believed
    values = output.values(measured.rows)
    known = np.flatnonzero(~np.isnan(values))
    if output.level is None and (wild := wild_row(measured, output.column)) is not None:
        known = known[known != wild]
    # The front and the newest results matter most, and a sample would miss them.
    verified = np.flatnonzero(~measured.baseline)
    newest = verified[np.argsort(measured.arrival[~measured.excluded][verified], kind="stable")]
    front = measured.front[sample_positions(len(measured.front), _IMPORTANT)]
    important = np.intersect1d(np.append(newest[-_IMPORTANT:], front), known)
    rows = np.union1d(known[sample_positions(len(known), TRAINING_ROWS)], important)
    model, verdicts = fit_informed(
        partial(fit_outcome, seed=measured.settings.seed, important=np.isin(rows, important)),
        measured.space,
        measured.codes[rows],
        values[rows],
        noise=measured.settings.noise.get(output.name),
        descriptors=descriptors_for(snapshot, measured.space),
        sources=sources_for(snapshot, output.name),
        binary=output.level is not None
        or measured.settings.column(output.column).type == "boolean",
    )
    return (model and renumbered(model, rows), verdicts)


def errors_of(measured: Measured, surrogate: Surrogate) -> dict[str, float]:
    """By outcome. For a class or a yes-or-no outcome it is the share that is guessed wrongly."""
    errors, classes = {}, defaultdict[str, dict[str, OutcomeModel]](dict)
    for output in outputs_of(measured):
        if model := surrogate.models.get(output.name):
            errors[output.column] = model.error
            if output.level is not None:
                classes[output.column][output.name] = model
            elif measured.settings.column(output.column).type == "boolean":
                errors[output.column] = misclassified({output.name: model})
    return errors | {name: misclassified(models) for name, models in classes.items()}


def worst_error(settings: Settings, errors: dict[str, float]) -> float | None:
    """The largest error among the outcomes that the search needs; None if one has no model."""
    names = needed_outcomes(settings) or list(errors)
    return max(errors[name] for name in names) if names and set(names) <= set(errors) else None


def error_history(snapshot: Snapshot) -> list[tuple[Fit, float]]:
    errors = ((fit, worst_error(snapshot.settings, dict(fit.errors))) for fit in snapshot.fits)
    return [(fit, error) for fit, error in errors if error is not None]


def error_and_stage(measured: Measured, surrogate: Surrogate) -> tuple[float | None, Stage]:
    settings = measured.settings
    error = worst_error(settings, errors_of(measured, surrogate))
    return error, stage_of(error, settings.t1, settings.t2)
