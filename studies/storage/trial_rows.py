"""Reading a study's trials, of which there may be very many."""

import secrets
from collections.abc import Mapping, Sequence
from typing import Any

import sqlalchemy as sa

from gapminer.studies.storage.former_names import renamed_trial, renames_in
from gapminer.studies.storage.record_tables import select
from gapminer.studies.storage.records import Header, Trial
from gapminer.studies.storage.schema import staged, trials

_MOST_NAMED = 500  # ids in one query


def new_stamp() -> int:
    return secrets.randbits(62)


def visible(uid: str) -> sa.ColumnElement[bool]:
    """The study's trials, without those that are still being written."""
    held = trials.c.id.between(staged.c.first_id, staged.c.last_id)
    return (trials.c.study == uid) & ~sa.exists().where(staged.c.study == uid, held)


def found(connection: sa.Connection, study: Header, *where: Any) -> list[Trial]:
    """Under the names that the columns have now."""
    query = select(Trial, trials).where(visible(study.uid), *where).order_by(trials.c.id)
    renames = renames_in(study)
    return [renamed_trial(Trial(*row), renames) for row in connection.execute(query).all()]


def refreshed(
    connection: sa.Connection, study: Header, known: Mapping[int, Trial]
) -> dict[int, Trial]:
    """All of the study's trials by id. Those of `known` that are unchanged are not read again."""
    if not known:
        return {trial.id: trial for trial in found(connection, study)}
    query = sa.select(trials.c.id, trials.c.stamp).where(visible(study.uid)).order_by(trials.c.id)
    stamps = connection.execute(query).all()
    stale = [id for id, stamp in stamps if id not in known or known[id].stamp != stamp]
    fresh = {trial.id: trial for trial in found(connection, study, _among(stale))} if stale else {}
    return {id: fresh.get(id) or known[id] for id, _ in stamps}


def _among(ids: Sequence[int]) -> sa.ColumnElement[bool]:
    return trials.c.id.in_(ids) if len(ids) <= _MOST_NAMED else trials.c.id.between(ids[0], ids[-1])
