"""People's accounts: with a password of their own, or vouched for by a provider."""

import time
from dataclasses import dataclass, replace
from functools import cache

import sqlalchemy as sa
from werkzeug.security import check_password_hash, generate_password_hash

from gapminer.compute.errors import GapMinerError, unknown
from gapminer.studies.storage.database import Database
from gapminer.studies.storage.records import storable
from gapminer.studies.storage.schema import tokens, users
from gapminer.studies.team import throttle
from gapminer.studies.team.tokens import SESSION, Tokens, current, end_private

ROLES = ("none", "viewer", "editor", "admin")  # Each may do all that those before it may.
LEAST_PASSWORD = 10
_LONGEST_NAME = 80
_ACCOUNT = sa.select(users.c.name, users.c.role, users.c.password.is_not(None))


class SignInError(GapMinerError):
    """It never says whether the name or the password was wrong."""


@dataclass(frozen=True)
class Account:
    name: str
    role: str
    local: bool = False  # whether it has a password here
    signed_in: bool = True

    def may(self, role: str) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)

    def within(self, membership: str | None) -> "Account":
        """With the role that counts in a study; `membership` is None in an open one.

        The role of none holds everywhere, and an admin stays one only where they are an editor.
        """
        if membership is None or self.role == "none":
            return self
        stays_admin = (self.role, membership) == ("admin", "editor")
        return self if stays_admin else replace(self, role=membership)


def _checked_role(role: str) -> str:
    if role not in ROLES:
        raise unknown("role", role, ROLES)
    return role


def _hashed(password: str) -> str:
    if len(password) < LEAST_PASSWORD:
        raise GapMinerError(f"The password is too short; use {LEAST_PASSWORD} characters or more.")
    return generate_password_hash(storable(password))


@cache
def _decoy() -> str:
    """Checked in place of a password that does not exist, so that both take as long."""
    return generate_password_hash("")


def _all(connection: sa.Connection, *where: sa.ColumnElement[bool]) -> list[Account]:
    found = (Account(*row) for row in connection.execute(_ACCOUNT.where(*where)))
    return sorted(found, key=lambda account: account.name.casefold())


def account_named(connection: sa.Connection, name: str) -> Account:
    accounts = {account.name.casefold(): account for account in _all(connection)}
    if name.casefold() not in accounts:
        raise unknown("user", name, (account.name for account in accounts.values()))
    return accounts[name.casefold()]


def _end_sessions(connection: sa.Connection, name: str) -> None:
    connection.execute(tokens.delete().where(tokens.c.kind == SESSION, tokens.c.author == name))


class Accounts:
    def __init__(self, database: Database) -> None:
        self.database = database

    def all(self) -> list[Account]:
        with self.database.reading() as connection:
            return _all(connection)

    def exist(self) -> bool:
        with self.database.reading() as connection:
            return connection.execute(_ACCOUNT.limit(1)).first() is not None

    def add(self, name: str, role: str, password: str) -> None:
        if not 0 < len(name) <= _LONGEST_NAME or name != name.strip() or not name.isprintable():
            raise GapMinerError(
                f"{name!r:.100} cannot name a user; use 1 to {_LONGEST_NAME} printable characters, "
                "with no space at either end."
            )
        row = {"name": name, "role": _checked_role(role), "password": _hashed(password)}
        with self.database.writing() as connection:
            if any(other.name.casefold() == name.casefold() for other in _all(connection)):
                raise GapMinerError(f"There is already a user {name!r}; choose another name.")
            connection.execute(users.insert().values(**row, created_at=time.time()))

    def set_role(self, name: str, role: str) -> None:
        with self.database.writing() as connection:
            theirs = users.c.name == (name := account_named(connection, name).name)
            connection.execute(users.update().where(theirs).values(role=_checked_role(role)))
            if role == "none":
                end_private(connection, name)

    def set_password(self, name: str, password: str) -> None:
        """Signs them out everywhere, and forgives their failed attempts."""
        hashed = _hashed(password)
        with self.database.writing() as connection:
            if not (account := account_named(connection, name)).local:
                raise GapMinerError(f"{name} signs in at the provider; change the password there.")
            theirs = users.c.name == account.name
            connection.execute(users.update().where(theirs).values(password=hashed))
            _end_sessions(connection, account.name)
            throttle.forgive(connection, name)

    def remove(self, name: str, *, last: bool = False) -> None:
        with self.database.writing() as connection:
            name = account_named(connection, name).name
            if len(_all(connection)) == 1 and not last:
                raise GapMinerError(
                    f"{name} is the last user, and without one the server asks nobody on its own "
                    "machine to sign in; add another first, or confirm with --last."
                )
            end_private(connection, name)
            connection.execute(users.delete().where(users.c.name == name))
            _end_sessions(connection, name)

    def check_password(self, name: str, password: str, address: str) -> Account:
        """Raises `SignInError`, or `ThrottledError` after too many of those."""
        name = storable(name).strip()
        with self.database.writing() as connection:
            throttle.count(connection, name, address)
            found = [each for each in _all(connection) if each.name.casefold() == name.casefold()]
            theirs = users.c.name.in_([account.name for account in found])
            hashed = connection.scalar(sa.select(users.c.password).where(theirs))
        if not check_password_hash(hashed or _decoy(), storable(password)) or not hashed:
            raise SignInError("The name or the password is wrong; try again.")
        with self.database.writing() as connection:
            throttle.forgive(connection, name)
        return found[0]

    def vouched_for(self, subject: str, name: str, role: str) -> Account:
        """The account of a provider's subject, made now if need be.

        A name proves nothing, so a newcomer never gets the account of someone who has theirs.
        """
        subject = storable(subject)
        stem = "".join(filter(str.isprintable, name))[: _LONGEST_NAME - 8].strip() or "user"
        with self.database.writing() as connection:
            for account in _all(connection, users.c.subject == subject):
                return account
            taken, name, number = {each.name.casefold() for each in _all(connection)}, stem, 1
            while name.casefold() in taken:
                name = f"{stem} ({(number := number + 1)})"
            row = {"name": name, "role": role, "subject": subject, "created_at": time.time()}
            connection.execute(users.insert().values(row))
        return Account(name, role)

    def begin_session(self, account: Account, seconds: float) -> str:
        return Tokens(self.database).issue(SESSION, None, "", account.name, seconds)

    def in_session(self, secret: str) -> Account | None:
        holder = sa.select(tokens.c.author).where(*current(SESSION, secret))
        with self.database.reading() as connection:
            return next(iter(_all(connection, users.c.name.in_(holder))), None)
