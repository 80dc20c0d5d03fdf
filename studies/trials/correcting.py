"""Put values of a row or a trial right."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from gapminer.compute.errors import GapMinerError
from gapminer.compute.space.kinds import kind_named
from gapminer.studies.rows.newcomers import new_levels
from gapminer.studies.rows.typed_values import typed_values
from gapminer.studies.search.proposing import objection
from gapminer.studies.setup.checks import check
from gapminer.studies.setup.guessing.kinds import infer_kind
from gapminer.studies.state.cells import cell, typable
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.ids import id_list
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.settings import Column, Settings
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage import corrections
from gapminer.studies.storage.corrections import Correction
from gapminer.studies.storage.database import StaleError
from gapminer.studies.storage.records import Trial, Value, storable
from gapminer.studies.storage.transaction import Transaction

_LONGEST_REASON = 1000
# What the search noted of the configuration that it proposed.
_OF_THE_PLACE = {"gain", "gap", "rim", "spacing", "estimate", "nearest", "differs", "differences"}


@dataclass(frozen=True)
class Corrected:
    summary: str
    notes: list[str]  # on what may be a new mistake

    def __str__(self) -> str:
        return " ".join([self.summary, *self.notes])


def reason_of(given: object) -> str | None:
    reason = storable("" if given is None else str(given)).strip()
    if len(reason) > _LONGEST_REASON:
        raise GapMinerError(f"The reason is too long; keep it to {_LONGEST_REASON:,} characters.")
    return reason or None


def cells_of_row(snapshot: Snapshot, number: int) -> dict[str, Value]:
    """Of an imported row, or of a trial of any status."""
    columns = snapshot.settings.columns
    if trial := snapshot.by_id.get(number):
        return {column.name: cell(trial.cells.get(column.name), column) for column in columns}
    if not any(0 <= number - part.first_id < part.rows for part in snapshot.imports):
        raise GapMinerError(
            f"The study {snapshot.header.name!r} has no row or trial {number}; "
            "use an id from its rows or its trials."
        )
    row = snapshot.measured.table.loc[[number]]
    return {column.name: cell(row[column.name].tolist()[0], column) for column in columns}


def correct(
    handle: Handle, id: int, given: Mapping[str, Any], reason: object, seen: int | None = None
) -> Corrected:
    """With `seen`, a revision, it refuses to overwrite what someone else has corrected since."""
    (number,), why = id_list([id]), reason_of(reason)

    def attempt(snapshot: Snapshot) -> Corrected:
        old, trial = cells_of_row(snapshot, number), snapshot.by_id.get(number)
        settings, typed = typed_values(snapshot, given)
        new = {name: value for name, value in typed.items() if value != old[name]}
        what = f"{'trial' if trial else 'row'} {number}"
        if not new:
            return Corrected(f"Nothing changed, as {what} has these values already.", [])
        made = [Correction(number, n, (_kept(old[n]), v), why, handle.user) for n, v in new.items()]
        moved = [name for name in new if settings.column(name).role == "parameter"]
        mended = trial and _mended(snapshot, trial, new, bool(moved))
        is_row = trial is None or trial.status == "measured"
        if moved and is_row:
            by_id = {**snapshot.by_id, number: mended} if mended else snapshot.by_id
            after = replace(snapshot, by_id=by_id, corrections=[*snapshot.corrections, *made])
            settings = _checked(snapshot.measured, after.measured_under(settings), moved)
        moves = {name: _move(settings.column(name), old[name], new[name]) for name in new}
        notes = new_levels(snapshot, pd.DataFrame([new]))
        with handle.writing() as transaction:
            _require_as_read(transaction, snapshot, trial)
            for name, move in moves.items():
                subject = f"cell {number} {settings.first_names.get(name, name)}"
                transaction.journal.note(handle.user, f"corrected {what}: {move}", subject, seen)
            corrections.add(transaction.connection, handle.uid, made)
            if settings != snapshot.settings:
                transaction.set_settings(settings.model_dump(mode="json"))
            if mended:
                transaction.change_trial(
                    number, cells=mended.cells, predicted=mended.predicted, details=mended.details
                )
            if is_row:
                transaction.rows_changed()
        return Corrected(f"Corrected {what}: {', '.join(moves.values())}.", notes)

    return handle.change(attempt)


def _require_as_read(transaction: Transaction, snapshot: Snapshot, trial: Trial | None) -> None:
    """Not by the revision: in a large study, it would never get in between a rig's results."""
    transaction.require_settings(snapshot.header)
    if (
        corrections.count(transaction.connection, transaction.uid) != len(snapshot.corrections)
        or transaction.imports() != snapshot.imports
        or (trial and transaction.trial(trial.id).stamp != trial.stamp)
    ):
        raise StaleError


def _kept(value: Value) -> Value:
    return str(value) if value in (math.inf, -math.inf) else value


def _move(column: Column, *values: Value) -> str:
    old, new = ("empty" if value is None else typable(value, column)[:60] for value in values)
    return f"{column.name} from {old} to {new}"


def _mended(snapshot: Snapshot, trial: Trial, new: Mapping[str, Value], moved: bool) -> Trial:
    if trial.status == "running":
        raise GapMinerError(
            f"Trial {trial.id} is running; let it finish or cancel its job, and correct it then."
        )
    outcomes = set(snapshot.settings.names("outcome"))
    for name in new if trial.status != "measured" else ():
        if name in outcomes and trial.cells.get(name) is None:
            raise GapMinerError(
                f"Trial {trial.id} is {trial.status}, and has no {name!r} to correct; "
                "record its result instead."
            )
    cells = {**trial.cells, **new}
    cells = {n: value for n, value in cells.items() if value is not None or n not in outcomes}
    if not moved:
        return replace(trial, cells=cells)
    if trial.status == "proposed" and (reason := objection(snapshot.measured, cells)):
        raise GapMinerError(
            f"Trial {trial.id} could then not be run: {reason}; give another value, "
            "or record the settings that were used with its result."
        )
    details = {key: value for key, value in trial.details.items() if key not in _OF_THE_PLACE}
    return replace(trial, cells=cells, predicted={}, details=details)


def _checked(before: Measured, after: Measured, moved: list[str]) -> Settings:
    """One huge value is enough to have put a setting on a log axis, which then goes with it."""
    columns = {column.name: column for column in after.settings.columns}
    for name in moved:
        column = columns[name]
        free = (column.low, column.high, column.values) == (None, None, None)
        if free and kind_named(column.kind).is_log and column.kind == infer_kind(before.rows[name]):
            kind = infer_kind(after.rows[name])
            if kind_named(kind).is_range:
                columns[name] = column.model_copy(update={"kind": kind})
    settings = after.settings.model_copy(update={"columns": tuple(columns.values())})
    check(replace(after, settings=settings))
    return settings
