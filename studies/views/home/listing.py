"""A line about each study that a user can see, counted by the database."""

from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from gapminer.studies.state.settings import Settings
from gapminer.studies.storage.home import Home
from gapminer.studies.storage.records import PENDING
from gapminer.studies.storage.schema import exclusions, imports, staged, studies, trials
from gapminer.studies.team.accounts import Account
from gapminer.studies.team.ownership import MAKER, may_delete
from gapminer.studies.team.visibility import visible_to


@dataclass(frozen=True)
class StudyLine:
    uid: str
    name: str
    rows: int
    parameters: int
    aims: list[str]
    verified: int
    waiting: int
    changed_at: float
    archived: bool
    private: bool
    editable: bool
    deletable: bool


def _per_study(figure: Any, table: sa.Table, *where: Any) -> sa.ScalarSelect[Any]:
    query = sa.select(figure).select_from(table).where(table.c.study == studies.c.uid, *where)
    return query.correlate(studies).scalar_subquery()


def _trials(*statuses: str) -> sa.ScalarSelect[Any]:
    unfinished = sa.exists().where(
        staged.c.study == trials.c.study, trials.c.id.between(staged.c.first_id, staged.c.last_id)
    )
    return _per_study(sa.func.count(), trials, trials.c.status.in_(statuses), ~unfinished)


def study_lines(home: Home, who: Account) -> list[StudyLine]:
    """The latest changed first."""
    query = visible_to(who.name).add_columns(
        *studies.c["settings", "changed_at", "archived_at", "private"],
        _per_study(sa.func.sum(imports.c.rows), imports).label("imported"),
        _per_study(sa.func.count(), exclusions).label("excluded"),
        _trials("measured").label("verified"),
        _trials(*PENDING).label("waiting"),
        MAKER,
    )
    with home.database.reading() as connection:
        rows = connection.execute(query.order_by(studies.c.changed_at.desc())).all()
    lines = []
    for row in rows:
        settings = Settings.from_stored(row.settings)
        lines.append(
            StudyLine(
                row.uid,
                row.name,
                int(row.imported or 0) + row.verified - row.excluded,
                len(settings.names("parameter")),
                settings.aims,
                row.verified,
                row.waiting,
                row.changed_at,
                row.archived_at is not None,
                row.private,
                who.within(row.role).may("editor"),
                may_delete(who, row.role, row.maker),
            )
        )
    return lines
