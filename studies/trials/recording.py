"""Results that come by hand. A table is recorded whole or not at all, and only once."""

from collections.abc import Mapping
from itertools import compress

import pandas as pd

from gapminer.compute.errors import numbered
from gapminer.studies.rows.importing import (
    Source,
    cells_for,
    new_units,
    read_for,
    require_outcome,
    require_parameters,
    source_name,
    table_digest,
    widened,
)
from gapminer.studies.rows.newcomers import new_levels, require_fractions
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.settings import TRIAL, Settings
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.database import StaleError
from gapminer.studies.storage.records import storable
from gapminer.studies.storage.staging import staging
from gapminer.studies.tables.options import Options
from gapminer.studies.trials.doubts import DoubtError, doubts_of
from gapminer.studies.trials.entries import Entries, Recorded
from gapminer.studies.trials.planned import are_the_plans_own, known_rows, with_their_rows
from gapminer.studies.trials.retyped import as_proposed

_FROM_A_FILE = "results"  # begins the subject of their event, before the file's digest and name


def record(
    handle: Handle, source: Source, name: str | None, options: Options, *, ask: bool = False
) -> Recorded:
    """With `ask`, what may be a slip is not stored, and raises `DoubtError`."""
    first = handle.snapshot()
    runs = read_for(first, source, name, options, may_fail=True)
    require_fractions(first, runs.reading)
    sent = cells_for(runs.reading, first.settings)[~runs.unfinished]
    numbers = sent.pop(TRIAL).tolist() if TRIAL in sent else [None] * len(sent)
    if are_the_plans_own(first, numbers):
        numbers = [None] * len(sent)
    failures: dict[int, str] = {}  # by row
    for words in runs.reading.failures.values():
        failures |= words.dropna().to_dict()
    # A program means what it sends twice. A file may come again by a slip, or with more rows.
    origin = {}
    if not isinstance(source, pd.DataFrame):
        sent = as_proposed(first, sent, numbers)
        origin = {
            "file": table_digest(sent.rename(columns=first.settings.first_names)),
            "file_name": storable(source_name(source, name)),
        }

    def attempt(snapshot: Snapshot) -> Recorded:
        nonlocal sent
        before = snapshot.settings
        sent = sent.rename(columns=before.present_names)  # Someone may just have renamed one.
        require_outcome(sent, before)
        if pd.isna(numbers).any():
            require_parameters(sent, before)
        table = sent[[n for n in sent if n in before.names() or sent[n].notna().any()]]
        settings = widened(before, table, runs.reading.units, results=not before.names("outcome"))
        entries = Entries(snapshot, settings, handle.user, origin)
        known, known_ids = known_rows(snapshot, table, numbers, origin.get("file_name"))
        entries.enter(
            table[~known], [*compress(numbers, ~known)], failures, several=len(runs.unfinished) > 1
        )
        if ask and (doubts := doubts_of(entries)):
            raise DoubtError(doubts)
        entries.added = with_their_rows(snapshot, entries.added)
        outcomes = [name for name in settings.names("outcome") if name in table]
        levels = new_levels(snapshot, table.dropna(how="all", subset=outcomes or None))
        recorded = store_entries(handle, snapshot, settings, entries)
        recorded.repeated += known_ids
        recorded.notes += [*runs.notes("which were skipped"), *new_units(before, settings), *levels]
        return recorded

    return handle.change(attempt)


def store_entries(
    handle: Handle, snapshot: Snapshot, settings: Settings, entries: Entries
) -> Recorded:
    if not (entries.added or entries.changed) and settings == snapshot.settings:
        return entries.recorded(())
    origin, seen = entries.origin, snapshot.header
    stored = None if settings == snapshot.settings else settings.model_dump(mode="json")
    subject = f"{_FROM_A_FILE} {origin['file']} {origin['file_name']}" if origin else ""
    with (
        staging(handle.home.database, handle.uid, entries.added) as add,
        handle.writing() as transaction,
    ):
        # Not by the revision alone: a long log would never get in between a rig's results.
        transaction.require_settings(seen)
        if origin and any(
            _is_of(origin, s) for s in transaction.journal.subjects_since(seen.revision)
        ):
            raise StaleError
        if stored:
            transaction.set_settings(stored)
        transaction.finish_trials(list(entries.changed.values()))
        ids = add(transaction)
        if done := [*entries.changed, *ids]:
            transaction.journal.note(handle.user, f"recorded {numbered('trial', done)}", subject)
    return entries.recorded(ids)


def _is_of(origin: Mapping[str, str], subject: str) -> bool:
    """Whether an event tells of the same file, by its content or its name."""
    match subject.split(" ", 2):
        case [kind, digest, name] if kind == _FROM_A_FILE:
            return digest == origin["file"] or name == origin["file_name"]
    return False
