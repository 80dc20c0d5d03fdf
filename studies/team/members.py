"""Making a study private or open, and changing who its members are.

`asker` is the user of the pages who asks for a change. The command line and Python have none.
"""

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

import sqlalchemy as sa

from gapminer.compute.errors import GapMinerError, numbered, unknown
from gapminer.studies.state.handle import Handle
from gapminer.studies.storage.database import Database
from gapminer.studies.storage.schema import SHOWN, members, studies, users
from gapminer.studies.storage.transaction import Transaction
from gapminer.studies.team import tokens
from gapminer.studies.team.accounts import account_named
from gapminer.studies.team.visibility import require_still_editor

VIEWER, EDITOR = MEMBER_ROLES = ("viewer", "editor")
_WORKING_EDITOR = (members.c.role == EDITOR, users.c.name == members.c.id, users.c.role != "none")


@dataclass(frozen=True)
class Member:
    name: str
    role: str
    barred: bool  # by the role of none on the server


def members_of(handle: Handle) -> list[Member]:
    query = sa.select(members.c.id, members.c.role, users.c.role == "none").join(users)
    with handle.home.database.reading() as connection:
        rows = connection.execute(query.where(members.c.study == handle.uid))
        return sorted((Member(*row) for row in rows), key=lambda each: each.name.casefold())


def without_an_editor(database: Database) -> list[str]:
    """The names of the private studies that nobody can manage in the pages."""
    edited = sa.select(members.c.study).where(*_WORKING_EDITOR)
    query = sa.select(studies.c.name).where(studies.c.private, studies.c.uid.not_in(edited))
    with database.reading() as connection:
        return sorted(connection.scalars(query.where(SHOWN)))


def _has_an_editor(transaction: Transaction) -> bool:
    query = sa.select(members.c.id).where(members.c.study == transaction.uid, *_WORKING_EDITOR)
    return transaction.connection.execute(query).first() is not None


def _set_private(transaction: Transaction, private: bool) -> None:
    """Either way it starts without members, so that nobody comes back from an earlier time."""
    connection = transaction.connection
    connection.execute(
        studies.update().where(studies.c.uid == transaction.uid).values(private=private)
    )
    connection.execute(members.delete().where(members.c.study == transaction.uid))


def _drop(transaction: Transaction, name: str) -> bool:
    theirs = members.delete().where(members.c.study == transaction.uid, members.c.id == name)
    return bool(transaction.connection.execute(theirs).rowcount)


def _admit(transaction: Transaction, user: str, role: str) -> str:
    """Returns the name as the account spells it."""
    if role not in MEMBER_ROLES:
        raise unknown("member's role", role, MEMBER_ROLES)
    name = account_named(transaction.connection, str(user)).name
    _drop(transaction, name)
    row = {"study": transaction.uid, "id": name, "role": role, "created_at": time.time()}
    transaction.connection.execute(members.insert().values(row))
    return name


def _as(role: str) -> str:
    return "an editor" if role == EDITOR else "a viewer"


def restrict(transaction: Transaction, author: str, roles: Mapping[str, str]) -> None:
    """Make an open study private, inside the caller's transaction."""
    if not isinstance(roles, Mapping):
        raise GapMinerError(
            f"The members cannot be a {type(roles).__name__}; give a dict, as {{'kim': 'editor'}}."
        )
    _set_private(transaction, True)
    admitted = [f"{_admit(transaction, user, role)} as {_as(role)}" for user, role in roles.items()]
    if not _has_an_editor(transaction):
        raise GapMinerError(
            "A private study needs an editor to manage its members; "
            "name one whose role on the server is not none."
        )
    transaction.journal.note(author, f"made the study private, with {', '.join(admitted)}")
    tokens.end_all(transaction, author)


@contextmanager
def _changing(handle: Handle, asker: str | None) -> Iterator[Transaction]:
    # Not `handle.writing()`: who sees an archived study can still change.
    with Transaction.writing(handle.home.database, handle.uid) as transaction:
        require_still_editor(transaction.connection, handle.uid, asker)
        yield transaction


def make_private(handle: Handle, roles: Mapping[str, str], asker: str | None = None) -> None:
    with _changing(handle, asker) as transaction:
        if transaction.header.private:
            raise GapMinerError(
                f"The study {transaction.header.name!r} is private already; "
                "add or remove its members."
            )
        if held := tokens.trials_on_rigs(transaction):
            raise GapMinerError(
                f"A rig is running {numbered('trial', held)}, and could not report once its token "
                "has ended; let it finish, or have that token revoked first."
            )
        restrict(transaction, handle.user, roles)


def make_open(handle: Handle, asker: str | None = None) -> None:
    with _changing(handle, asker) as transaction:
        if transaction.header.private:
            _set_private(transaction, False)
            transaction.journal.note(handle.user, "opened the study to everyone")


@contextmanager
def _keeping_an_editor(handle: Handle, user: str, asker: str | None) -> Iterator[Transaction]:
    with _changing(handle, asker) as transaction:
        if not transaction.header.private:
            raise GapMinerError(
                f"The study {transaction.header.name!r} is open to everyone, so it has no members; "
                "make it private first."
            )
        had_one = _has_an_editor(transaction)
        yield transaction
        if had_one and not _has_an_editor(transaction):
            raise GapMinerError(
                f"{user} is the last editor of this study; make someone else an editor first."
            )


def set_member(handle: Handle, user: str, role: str, asker: str | None = None) -> None:
    with _keeping_an_editor(handle, user, asker) as transaction:
        name = _admit(transaction, user, role)
        transaction.journal.note(handle.user, f"made {name} {_as(role)} of the study")
        if role != EDITOR:
            tokens.end_all(transaction, handle.user, made_by=name)


def remove_member(handle: Handle, user: str, asker: str | None = None) -> None:
    with _keeping_an_editor(handle, user, asker) as transaction:
        if not _drop(transaction, name := account_named(transaction.connection, str(user)).name):
            raise GapMinerError(f"{name} is not a member of this study; see its list of members.")
        transaction.journal.note(handle.user, f"took {name} off the study")
        tokens.end_all(transaction, handle.user, made_by=name)
