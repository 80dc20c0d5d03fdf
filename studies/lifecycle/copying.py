"""Make an independent study from another, as that stood at one moment."""

import json
import secrets
import shutil
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import sqlalchemy as sa

from gapminer.compute.errors import GapMinerError
from gapminer.studies.jobs.recovery import catch_up
from gapminer.studies.naming import check_name
from gapminer.studies.rows.importing import table_digest
from gapminer.studies.setup.pinning import ON_LEVELS, level_rows, without_rows
from gapminer.studies.state.handle import Handle
from gapminer.studies.storage import files, hidden, schema, trial_rows
from gapminer.studies.storage.database import StorageError
from gapminer.studies.storage.journal import ConflictError
from gapminer.studies.storage.records import Header, NewImport
from gapminer.studies.storage.transaction import Transaction, headers, name_taken
from gapminer.studies.team.visibility import names_for, require_still_editor

_COPIED: dict[sa.Table, tuple[sa.ColumnElement[bool], ...]] = {
    schema.imports: (),
    schema.trials: (),
    schema.corrections: (),
    schema.exclusions: (),
    schema.fits: (),
    schema.picks: (),
    schema.comments: (schema.comments.c.subject.like("row:%"),),
    schema.images: (schema.images.c.id.like("row:%"),),
}


def copy(handle: Handle, name: str, *, rows: bool = True, asker: str | None = None) -> Handle:
    """`asker` is the user of the pages who wants it."""
    home, new = handle.home, replace(handle, uid=secrets.token_hex(16))
    taken = any(header.name == name for header in headers(home.database))
    if taken and asker is not None and name not in names_for(home.database, asker):
        raise GapMinerError(f"The name {name!r} is not available; choose another.")
    check_name(home, name)
    catch_up(home)
    hidden.sweep(home)
    with _undone_on_failure(new), home.database.kept_open():
        (_with_rows if rows else _settings_alone)(handle, new)
        with home.database.writing() as connection:
            _show(Transaction(connection, handle.uid), new, name, asker)
    return new


@contextmanager
def _undone_on_failure(new: Handle) -> Iterator[None]:
    try:
        yield
    except BaseException:
        with suppress(StorageError):  # It stays unseen, and a later sweep removes it.
            hidden.purge(new.home, new.uid)
        raise


def _begin(new: Handle, header: Header, named: Iterable[str] = ()) -> None:
    """Its hidden row, and the source's files: those `named`, and any that the settings name."""
    home, now = new.home, time.time()
    own = replace(header, uid=new.uid, created_at=now, changed_at=now, archived_at=None)
    with home.database.writing() as connection:
        connection.execute(schema.studies.insert().values(asdict(own) | hidden.as_hidden(new.uid)))
    folder, settings = home.tables / header.uid, json.dumps(header.settings)
    for file in {*named, *(path.name for path in folder.glob("*") if path.name in settings)}:
        try:
            with (folder / file).open("rb") as source:
                files.write(home.tables / new.uid / file, partial(shutil.copyfileobj, source))
        except FileNotFoundError:
            raise ConflictError(
                f"The study's file {file} has just been replaced, or is missing; "
                "try once more, or restore it from a backup."
            ) from None


def _with_rows(handle: Handle, new: Handle) -> None:
    with handle.reading() as source:
        named = [(part.file, part.details.get("original")) for part in source.imports()]
        _begin(new, source.header, [file for pair in named for file in pair if file])
        for table, conditions in _COPIED.items():
            are_trials = table is schema.trials
            theirs = trial_rows.visible(handle.uid) if are_trials else table.c.study == handle.uid
            found = source.connection.execute(
                table.select().where(theirs, *conditions),
                execution_options={"yield_per": hidden.part_size(table)},
            )
            for part in found.mappings().partitions(hidden.part_size(table)):
                rows = [_at_rest(dict(row)) if are_trials else dict(row) for row in part]
                hidden.fill(new.home.database, new.uid, table, rows)


def _at_rest(trial: Mapping[str, Any]) -> dict[str, Any]:
    """A running trial's result will go to the original."""
    unstarted = {"status": "proposed", "started_at": None, "verified_by": None}
    return {**trial, "job": None, **(unstarted if trial["status"] == "running" else {})}


def _settings_alone(handle: Handle, new: Handle) -> None:
    snapshot, database = handle.snapshot(), new.home.database
    settings, table = without_rows(snapshot.measured), level_rows(snapshot.measured)
    header = replace(
        snapshot.header,
        settings=settings.model_dump(mode="json"),
        revision=1,
        data_version=secrets.token_hex(16),
        next_id=len(table) + 1,
    )
    _begin(new, header)
    with files.stored(new.home.tables / new.uid, table) as file:
        notes = [ON_LEVELS] if len(table) else []
        first = NewImport(file, len(table), "a table", "No table", notes, table_digest(table), {})
        placed = {"revision": 1, "first_id": 1, "created_at": time.time()}
        hidden.fill(database, new.uid, schema.imports, [asdict(first) | placed])
    if len(table):
        hidden.fill(
            database, new.uid, schema.exclusions, [{"id": id} for id in table.index.tolist()]
        )


def _show(source: Transaction, new: Handle, name: str, asker: str | None) -> None:
    """To those who see the original now, which may have changed while the rows were copied."""
    connection, members = source.connection, schema.members
    require_still_editor(connection, source.uid, asker)
    try:
        hidden.hold(connection, new.uid, name=name, hidden_at=None, private=source.header.private)
    except sa.exc.IntegrityError:
        raise name_taken(name) from None
    theirs = connection.execute(members.select().where(members.c.study == source.uid))
    for member in theirs.mappings().all():
        connection.execute(members.insert().values({**member, "study": new.uid}))
    said = f"created the study as a copy of {source.header.name}"
    Transaction.revising(connection, new.uid).journal.note(new.user, said)
