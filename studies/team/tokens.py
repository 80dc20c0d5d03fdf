"""Secrets that stand for a session, a link or a rig. Only their digests are stored."""

import hashlib
import secrets
import time
from dataclasses import asdict, dataclass
from typing import Literal

import sqlalchemy as sa

from gapminer.compute.errors import GapMinerError
from gapminer.studies.state.handle import Handle
from gapminer.studies.storage.database import Database
from gapminer.studies.storage.record_tables import select
from gapminer.studies.storage.records import storable
from gapminer.studies.storage.schema import claims, members, tokens
from gapminer.studies.storage.transaction import Transaction
from gapminer.studies.team.visibility import require_still_editor

Kind = Literal["session", "link", "rig"]
SESSION: Kind = "session"
LINK: Kind = "link"
RIG: Kind = "rig"
LINK_DAYS, MOST_DAYS = 14, 3650
MOST_SESSIONS = 100  # for one user; the oldest end first
_LONGEST_LABEL = 80
_NOUNS = {LINK: "link", RIG: "rig's token"}


@dataclass(frozen=True)
class Token:
    id: str
    kind: Kind
    study: str | None
    label: str
    expires_at: float | None
    author: str
    created_at: float


def _digest(secret: str) -> str:
    """A secret is 256 random bits, so a quick hash is enough."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def current(kind: Kind, secret: str | None = None) -> list[sa.ColumnElement[bool]]:
    unexpired = tokens.c.expires_at.is_(None) | (tokens.c.expires_at > time.time())
    wanted = [] if secret is None else [tokens.c.digest == _digest(secret)]
    return [tokens.c.kind == kind, unexpired, *wanted]


def _issue(
    connection: sa.Connection,
    kind: Kind,
    study: str | None,
    label: str,
    author: str,
    seconds: float | None,
) -> str:
    now, secret = time.time(), f"{kind}_{secrets.token_urlsafe(32)}"
    token = Token(secrets.token_hex(6), kind, study, label, seconds and now + seconds, author, now)
    connection.execute(tokens.delete().where(tokens.c.expires_at < now))
    connection.execute(tokens.insert().values(**asdict(token), digest=_digest(secret)))
    if kind == SESSION:
        theirs = sa.select(tokens.c.id).where(tokens.c.kind == SESSION, tokens.c.author == author)
        oldest = theirs.order_by(tokens.c.created_at.desc()).offset(MOST_SESSIONS)
        connection.execute(tokens.delete().where(tokens.c.id.in_(oldest)))
    return secret


class Tokens:
    def __init__(self, database: Database) -> None:
        self.database = database

    def _read(self, *where: sa.ColumnElement[bool]) -> list[Token]:
        query = select(Token, tokens).where(*where).order_by(tokens.c.created_at)
        with self.database.reading() as connection:
            return [Token(*row) for row in connection.execute(query)]

    def find(self, kind: Kind, secret: str) -> Token | None:
        return next(iter(self._read(*current(kind, secret))), None)

    def of_study(self, kind: Kind, study: str) -> list[Token]:
        return self._read(*current(kind), tokens.c.study == study)

    def issue(
        self, kind: Kind, study: str | None, label: str, author: str, seconds: float | None
    ) -> str:
        with self.database.writing() as connection:
            return _issue(connection, kind, study, label, author, seconds)

    def end(self, kind: Kind, secret: str) -> None:
        with self.database.writing() as connection:
            connection.execute(tokens.delete().where(*current(kind, secret)))


def grant(
    handle: Handle, kind: Kind, label: str, days: float | None, asker: str | None = None
) -> str:
    """A new secret for one study. A link always expires; a rig's token need not.

    `asker` is the user of the pages who wants it.
    """
    label = " ".join(storable(label).split())
    if not 0 < len(label) <= _LONGEST_LABEL:
        raise GapMinerError(f"Say whom it is for, in 1 to {_LONGEST_LABEL} characters.")
    days = LINK_DAYS if days is None and kind == LINK else days
    if days is not None and not 0 < days <= MOST_DAYS:
        raise GapMinerError(
            f"It cannot last {days:g} days; give more than 0, and up to {MOST_DAYS}."
        )
    # Not `handle.writing()`: an archived study can still be shown to someone.
    with Transaction.writing(handle.home.database, handle.uid) as transaction:
        require_still_editor(transaction.connection, handle.uid, asker)
        transaction.journal.note(handle.user, f"made a {_NOUNS[kind]} for {label}")
        return _issue(
            transaction.connection, kind, handle.uid, label, handle.user, days and days * 86_400
        )


def trials_on_rigs(transaction: Transaction) -> list[int]:
    """Those that a rig holds, and can still report on."""
    held = (claims.c.study == transaction.uid, claims.c.expires_at > time.time())
    query = sa.select(claims.c.trial).where(*held, tokens.c.id == claims.c.rig, *current(RIG))
    return sorted(transaction.connection.scalars(query))


def end_all(transaction: Transaction, author: str, made_by: str | None = None) -> None:
    """A study's links and rigs' tokens; with `made_by`, only that user's."""
    theirs = [tokens.c.study == transaction.uid, *([tokens.c.author == made_by] if made_by else [])]
    for row in transaction.connection.execute(select(Token, tokens).where(*theirs)).all():
        transaction.journal.note(author, f"revoked the {_NOUNS[row.kind]} for {row.label}")
    transaction.connection.execute(tokens.delete().where(*theirs))


def end_private(connection: sa.Connection, user: str) -> None:
    """What a user made for private studies would let them in after they are shut out."""
    joined = sa.select(members.c.study).where(members.c.id == user)
    connection.execute(tokens.delete().where(tokens.c.author == user, tokens.c.study.in_(joined)))


def revoke(handle: Handle, kinds: tuple[Kind, ...], id: str) -> None:
    theirs = (tokens.c.study == handle.uid, tokens.c.kind.in_(kinds))
    with Transaction.writing(handle.home.database, handle.uid) as transaction:
        rows = transaction.connection.execute(select(Token, tokens).where(*theirs))
        known = {row.id: Token(*row) for row in rows}
        if (token := known.get(id)) is None:
            raise GapMinerError(
                f"This study has no link or token {id!r:.40}; it expired, or was revoked."
            )
        transaction.connection.execute(tokens.delete().where(tokens.c.id == id))
        transaction.journal.note(handle.user, f"revoked the {_NOUNS[token.kind]} for {token.label}")
