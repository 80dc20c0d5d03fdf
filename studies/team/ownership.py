"""Who may delete a study in the pages: an admin, its maker, or any editor of a private one."""

import sqlalchemy as sa

from gapminer.studies.storage.schema import events, studies
from gapminer.studies.team.accounts import Account
from gapminer.studies.team.visibility import visible_to

# The first line of a study's log. One from before there was a log has no known maker.
MAKER = (
    sa.select(events.c.author)
    .where(events.c.study == studies.c.uid, events.c.id == 1)
    .where(events.c.text.like("created the study%"))
    .correlate(studies)
    .scalar_subquery()
    .label("maker")
)


def may_delete(who: Account, membership: str | None, maker: str | None) -> bool:
    """`membership` is None in an open study."""
    owns = membership is not None or who.may("admin") or who.name == maker
    return owns and who.within(membership).may("editor")


def is_deletable(connection: sa.Connection, who: Account, uid: str) -> bool:
    query = visible_to(who.name).add_columns(MAKER).where(studies.c.uid == uid)
    row = connection.execute(query).first()
    return row is not None and may_delete(who, row.role, row.maker)
