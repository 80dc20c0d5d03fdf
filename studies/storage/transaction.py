"""One study's records, inside one transaction."""

import secrets
import time
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, replace
from typing import Any, TypeVar

import sqlalchemy as sa

from gapminer.compute.errors import GapMinerError
from gapminer.studies.storage import schema, trial_rows
from gapminer.studies.storage.database import Database, Json, StaleError
from gapminer.studies.storage.former_names import renames_in, with_keys
from gapminer.studies.storage.journal import Journal
from gapminer.studies.storage.record_tables import RecordTable, select
from gapminer.studies.storage.records import (
    RECORDED,
    Claim,
    Comment,
    Draft,
    Finished,
    Fit,
    Header,
    Import,
    NewImport,
    Pick,
    Pin,
    Receipt,
    Status,
    Trial,
    storable,
)

T = TypeVar("T")
FORMER_NAME = "former name: "  # begins the subject of a renaming
_EACH_ID = {
    "sqlite": "SELECT value AS id FROM json_each(:ids)",
    "postgresql": "SELECT CAST(json_array_elements_text(CAST(:ids AS json)) AS bigint) AS id",
}


def headers(database: Database) -> list[Header]:
    with database.reading() as connection:
        rows = connection.execute(select(Header, schema.studies).where(schema.SHOWN))
        return sorted((Header(*row) for row in rows), key=lambda header: header.name)


def once_called(database: Database, name: str) -> str | None:
    """The uid of the study that last gave this name up."""
    events = schema.events
    query = sa.select(events.c.study).where(events.c.subject == storable(FORMER_NAME + name))
    query = query.join(schema.studies).where(schema.SHOWN)
    with database.reading() as connection:
        return connection.scalar(query.order_by(events.c.created_at.desc()).limit(1))


def name_taken(name: str) -> GapMinerError:
    return GapMinerError(f"There is already a study {name!r}; open it, or choose another name.")


def finished_rows(
    uid: str, ids: range, new: Sequence[Finished], revision: int
) -> list[dict[str, Any]]:
    now = time.time()
    shared = {"study": uid, "strategy": RECORDED, "predicted": Json.of({}), "revision": revision}
    shared |= {"proposed_at": now, "finished_at": now, "stamp": trial_rows.new_stamp()}
    return [
        {**vars(each), **shared, "id": id, "cells": Json.of(each.cells)}
        | {"details": Json.of(each.details)}
        for id, each in zip(ids, new, strict=True)
    ]


class Transaction:
    def __init__(self, connection: sa.Connection, uid: str) -> None:
        self.connection = connection
        self.uid = uid
        self.header = self._header()
        self._new_version = False
        self.picks = RecordTable(connection, uid, Pick, schema.picks)
        self.pins = RecordTable(connection, uid, Pin, schema.pins)
        self.comments = RecordTable(connection, uid, Comment, schema.comments)
        self.claims = RecordTable(connection, uid, Claim, schema.claims)
        self.receipts = RecordTable(connection, uid, Receipt, schema.receipts)

    @property
    def journal(self) -> Journal:
        return Journal(self.connection, self.uid, self.header.revision)

    @classmethod
    @contextmanager
    def reading(cls, database: Database, uid: str) -> Iterator["Transaction"]:
        with database.reading() as connection:
            yield cls(connection, uid)

    @classmethod
    @contextmanager
    def writing(
        cls, database: Database, uid: str, wait: float | None = None
    ) -> Iterator["Transaction"]:
        with database.writing(wait) as connection:
            yield cls.revising(connection, uid)

    @classmethod
    def revising(cls, connection: sa.Connection, uid: str) -> "Transaction":
        transaction = cls(connection, uid)
        transaction._update(revision=schema.studies.c.revision + 1, changed_at=time.time())
        return transaction

    @classmethod
    @contextmanager
    def creating(
        cls, database: Database, uid: str, name: str, settings: Mapping[str, Any]
    ) -> Iterator["Transaction"]:
        now = time.time()
        header = Header(uid, name, settings, 1, secrets.token_hex(16), 1, now, now)
        with database.writing() as connection:
            try:
                connection.execute(schema.studies.insert().values(asdict(header)))
            except sa.exc.IntegrityError:
                raise name_taken(name) from None
            yield cls(connection, uid)

    def _header(self) -> Header:
        query = select(Header, schema.studies).where(schema.studies.c.uid == self.uid)
        row = self.connection.execute(query.where(schema.SHOWN)).first()
        if row is None:
            raise GapMinerError("This study no longer exists; open or create another.")
        return Header(*row)

    def _update(self, **values: Any) -> None:
        studies = schema.studies
        self.connection.execute(studies.update().where(studies.c.uid == self.uid).values(values))
        self.header = self._header()

    def _all(self, kind: type[T], table: sa.Table, order: str, *where: Any) -> list[T]:
        query = select(kind, table).where(table.c.study == self.uid, *where).order_by(order)
        return [kind(*row) for row in self.connection.execute(query)]

    def _insert(self, table: sa.Table, rows: Sequence[Mapping[str, Any]]) -> None:
        if rows:
            self.connection.execute(table.insert(), [{"study": self.uid, **row} for row in rows])

    def take_ids(self, count: int) -> range:
        first = self.header.next_id
        self._update(next_id=first + count)
        return range(first, first + count)

    def rows_changed(self) -> None:
        # Random, not a counter: a restored backup must not meet results cached after it was made.
        if not self._new_version:
            self._update(data_version=secrets.token_hex(16))
            self._new_version = True

    def require_revision(self, seen: Header) -> None:
        """Raises `StaleError` unless this is the first change since `seen`."""
        if self.header.revision != seen.revision + 1:
            raise StaleError

    def require_settings(self, seen: Header) -> None:
        """Raises `StaleError` if they have changed since `seen`."""
        if self.header.settings != seen.settings:
            raise StaleError

    def set_settings(self, settings: Mapping[str, Any]) -> None:
        self._update(settings=settings)

    def set_name(self, name: str) -> None:
        try:
            self._update(name=name)
        except sa.exc.IntegrityError:
            raise name_taken(name) from None

    def set_archived(self, archived: bool) -> None:
        self._update(archived_at=time.time() if archived else None)

    def imports(self) -> list[Import]:
        return self._all(Import, schema.imports, "revision")

    def add_import(self, new: NewImport) -> range:
        ids = self.take_ids(new.rows)
        placed = {"revision": self.header.revision, "first_id": ids.start}
        self._insert(schema.imports, [{**asdict(new), **placed, "created_at": time.time()}])
        self.rows_changed()
        return ids

    def replace_import(self, old: Import, new: NewImport, *, keep_ids: bool) -> range:
        ids = range(old.first_id, old.first_id + old.rows)
        if not keep_ids:
            table = schema.exclusions
            theirs = table.c.id.between(ids.start, ids.stop - 1)
            self.connection.execute(table.delete().where(table.c.study == self.uid, theirs))
            ids = self.take_ids(new.rows)
        imports = schema.imports
        mine = (imports.c.study == self.uid) & (imports.c.revision == old.revision)
        values = {**asdict(new), "first_id": ids.start}
        self.connection.execute(imports.update().where(mine).values(values))
        self.rows_changed()
        return ids

    def trials(self, *statuses: str, job: str | None = None) -> list[Trial]:
        where: list[Any] = [schema.trials.c.status.in_(statuses)] if statuses else []
        where += [schema.trials.c.job == job] if job else []
        return trial_rows.found(self.connection, self.header, *where)

    def find_trial(self, number: int) -> Trial | None:
        if not 0 < number < self.header.next_id:
            return None
        found = trial_rows.found(self.connection, self.header, schema.trials.c.id == number)
        return found[0] if found else None

    def trial(self, number: int) -> Trial:
        if (trial := self.find_trial(number)) is None:
            raise self.header.no_trial(number)
        return trial

    def log(self, number: int) -> str:
        trials = schema.trials
        mine = (trials.c.study == self.uid) & (trials.c.id == self.trial(number).id)
        return self.connection.scalar(sa.select(trials.c.log).where(mine)) or ""

    def add_trials(self, drafts: Sequence[Draft], strategy: str, by: str) -> range:
        ids = self.take_ids(len(drafts))
        shared = {"strategy": strategy, "proposed_by": by, "proposed_at": time.time()}
        shared["stamp"] = trial_rows.new_stamp()
        rows = zip(ids, drafts, strict=True)
        self._insert(
            schema.trials, [{"id": i, "status": "proposed", **vars(d), **shared} for i, d in rows]
        )
        return ids

    def add_finished(self, new: Sequence[Finished]) -> range:
        """For a few. See `staging` for any number."""
        ids = self.take_ids(len(new))
        self._insert(schema.trials, finished_rows(self.uid, ids, new, self.header.revision))
        if any(each.status == "measured" for each in new):
            self.rows_changed()
        return ids

    def change_trial(self, number: int, **values: Any) -> None:
        trials = schema.trials
        mine = (trials.c.study == self.uid) & (trials.c.id == number)
        update = trials.update().where(mine).values(stamp=trial_rows.new_stamp(), **values)
        self.connection.execute(update)

    def finish_trials(self, changed: Sequence[Trial]) -> None:
        """Store altered copies of trials. One without a `revision` takes the present one.

        Raises:
            StaleError: if one of them has changed since it was read.
        """
        if not changed:
            return
        trials = schema.trials
        as_read = (trials.c.id == sa.bindparam("number"), trials.c.stamp == sa.bindparam("read"))
        shared = {"finished_at": time.time(), "stamp": trial_rows.new_stamp()}
        kept = ("status", "cells", "predicted", "details", "verified_by", "reason")
        rows = [
            {name: getattr(trial, name) for name in kept}
            | {"number": trial.id, "read": trial.stamp, **shared}
            | {"revision": trial.revision or self.header.revision}
            for trial in changed
        ]
        update = trials.update().where(trials.c.study == self.uid, *as_read)
        if self.connection.execute(update, rows).rowcount != len(rows):
            raise StaleError
        if any(trial.status == "measured" for trial in changed):
            self.rows_changed()

    def finish_trial(self, number: int, status: Status, **values: Any) -> None:
        when = {"finished_at": time.time(), "revision": self.header.revision}
        self.change_trial(number, status=status, **{"reason": None, **when, **values})
        if status == "measured":
            self.rows_changed()

    def release(self, job: str) -> None:
        """Propose again the trials that a job or a claim had in hand."""
        for trial in self.trials("running", job=job):
            unstarted = dict.fromkeys(("job", "started_at", "verified_by"))
            self.change_trial(trial.id, status="proposed", **unstarted)

    def excluded(self) -> list[int]:
        query = sa.select(schema.exclusions.c.id).where(schema.exclusions.c.study == self.uid)
        return list(self.connection.scalars(query))

    def set_excluded(self, ids: Sequence[int], excluded: bool) -> None:
        """The database unpacks one list of ids many times faster than it would take rows."""
        each = _EACH_ID[self.connection.dialect.name]
        statement = (
            f"INSERT INTO exclusions (study, id) SELECT :study, id FROM ({each}) AS given "
            "WHERE true ON CONFLICT DO NOTHING"
            if excluded
            else f"DELETE FROM exclusions WHERE study = :study AND id IN ({each})"
        )
        given = {"study": self.uid, "ids": str(Json.of(ids))}
        if self.connection.execute(sa.text(statement), given).rowcount:
            self.rows_changed()

    def fits(self) -> list[Fit]:
        fits, renames = self._all(Fit, schema.fits, "created_at"), renames_in(self.header)
        return [replace(f, errors=with_keys(f.errors, renames)) for f in fits] if renames else fits

    def add_fit(self, key: str, rows: int, errors: Mapping[str, float]) -> None:
        if not self._all(Fit, schema.fits, "key", schema.fits.c.key == key):
            self._insert(schema.fits, [asdict(Fit(key, rows, errors, time.time()))])

    def image(self, key: str) -> bytes | None:
        images = schema.images
        mine = (images.c.study == self.uid) & (images.c.id == key)
        return self.connection.scalar(sa.select(images.c.content).where(mine))

    def with_images(self, keys: Collection[str]) -> set[str]:
        images = schema.images
        query = sa.select(images.c.id).where(images.c.study == self.uid, images.c.id.in_(keys))
        return set(self.connection.scalars(query))

    def set_image(self, key: str, content: bytes) -> None:
        images = schema.images
        self.connection.execute(
            images.delete().where(images.c.study == self.uid, images.c.id == key)
        )
        self._insert(images, [{"id": key, "content": content}])

    def link(self, key: str) -> str | None:
        links = schema.links
        mine = (links.c.study == self.uid) & (links.c.id == key)
        return self.connection.scalar(sa.select(links.c.content).where(mine))
