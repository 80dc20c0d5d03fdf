"""Add any number of trials, whole or not at all, without keeping other writers waiting.

Many are written a few at a time, under ids that were set aside and that no reader sees. The
transaction that ends the change then shows them all at once.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial

import sqlalchemy as sa

from gapminer.studies.storage.database import Database, StaleError, StorageError
from gapminer.studies.storage.records import Finished
from gapminer.studies.storage.schema import staged, trials
from gapminer.studies.storage.transaction import Transaction, finished_rows

AT_A_TIME = 500
_ABANDONED_SECONDS = 3600
_GIVEN_UP = 0.0  # as `seen_at`


@contextmanager
def staging(
    database: Database, uid: str, new: Sequence[Finished]
) -> Iterator[Callable[[Transaction], range]]:
    """Gives what enters `new` in the study. They go again if the block fails."""
    if len(new) <= AT_A_TIME:
        yield lambda transaction: transaction.add_finished(new)
        return
    with database.kept_open():
        _discard(database, uid, staged.c.seen_at < time.time() - _ABANDONED_SECONDS)
        with Transaction.writing(database, uid) as transaction:
            ids, revision = transaction.take_ids(len(new)), transaction.header.revision
            span = {"first_id": ids[0], "last_id": ids[-1], "seen_at": time.time()}
            transaction.connection.execute(staged.insert().values(study=uid, **span))
        try:
            for start in range(0, len(new), AT_A_TIME):
                part = slice(start, start + AT_A_TIME)
                rows = finished_rows(uid, ids[part], new[part], revision)
                with database.writing() as connection:
                    _hold(connection, uid, ids, staged.update().values(seen_at=time.time()))
                    connection.execute(trials.insert(), rows)
            yield partial(_show, ids)
        except BaseException:
            with suppress(StorageError):  # They stay unseen, and a later change removes them.
                _discard(database, uid, staged.c.first_id == ids[0])
            raise


def _hold(connection: sa.Connection, uid: str, ids: range, change: sa.Update | sa.Delete) -> None:
    mine = (staged.c.study == uid, staged.c.first_id == ids[0], staged.c.seen_at != _GIVEN_UP)
    if not connection.execute(change.where(*mine)).rowcount:
        raise StaleError


def _show(ids: range, transaction: Transaction) -> range:
    _hold(transaction.connection, transaction.uid, ids, staged.delete())
    transaction.rows_changed()
    return ids


def _discard(database: Database, uid: str, which: sa.ColumnElement[bool]) -> None:
    theirs = staged.c.study == uid
    with database.writing() as connection:
        connection.execute(staged.update().where(theirs, which).values(seen_at=_GIVEN_UP))
        query = sa.select(staged.c.first_id, staged.c.last_id)
        spans = connection.execute(query.where(theirs, staged.c.seen_at == _GIVEN_UP)).all()
    for first, last in spans:
        for start in range(first, last + 1, AT_A_TIME):
            part = trials.c.id.between(start, min(start + AT_A_TIME - 1, last))
            with database.writing() as connection:
                connection.execute(trials.delete().where(trials.c.study == uid, part))
        with database.writing() as connection:
            connection.execute(staged.delete().where(theirs, staged.c.first_id == first))
