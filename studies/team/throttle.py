"""A bound on guesses at passwords. It is kept in the database, so it holds across processes."""

import math
import secrets
import time

import sqlalchemy as sa

from gapminer.compute.errors import GapMinerError, counted
from gapminer.studies.storage.cache import digest_of
from gapminer.studies.storage.schema import attempts

WINDOW_SECONDS = 300
MOST_FOR_A_NAME = 5
MOST_FROM_AN_ADDRESS = 30


class ThrottledError(GapMinerError):
    """The password was not even looked at."""


def count(connection: sa.Connection, name: str, address: str) -> None:
    """Before the password is checked, or guesses made side by side would all get through."""
    # Digests, because people type their password where the name belongs.
    now, row = time.time(), {"name": digest_of(name.casefold()), "address": digest_of(address)}
    connection.execute(attempts.delete().where(attempts.c.created_at < now - WINDOW_SECONDS))
    for column, most in (("name", MOST_FOR_A_NAME), ("address", MOST_FROM_AN_ADDRESS)):
        query = sa.select(attempts.c.created_at).where(attempts.c[column] == row[column])
        if len(times := list(connection.scalars(query))) >= most:
            minutes = math.ceil((min(times) + WINDOW_SECONDS - now) / 60)
            raise ThrottledError(
                f"There were too many failed attempts; try again in {counted(minutes, 'minute')}."
            )
    connection.execute(attempts.insert().values(id=secrets.token_hex(16), created_at=now, **row))


def forgive(connection: sa.Connection, name: str) -> None:
    connection.execute(attempts.delete().where(attempts.c.name == digest_of(name.casefold())))
