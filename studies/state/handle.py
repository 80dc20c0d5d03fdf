"""Which study, in which home, on whose behalf."""

import getpass
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from typing import TypeVar

from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.cache import Recent
from gapminer.studies.storage.database import StaleError
from gapminer.studies.storage.home import Home
from gapminer.studies.storage.transaction import Transaction

T = TypeVar("T")
_SNAPSHOTS: Recent[Snapshot] = Recent(3)


def local_user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "unknown"


@dataclass(frozen=True)
class Handle:
    home: Home
    uid: str
    user: str

    def reading(self) -> AbstractContextManager[Transaction]:
        return Transaction.reading(self.home.database, self.uid)

    @contextmanager
    def writing(self) -> Iterator[Transaction]:
        with Transaction.writing(self.home.database, self.uid) as transaction:
            transaction.header.require_open()
            yield transaction

    def snapshot(self) -> Snapshot:
        with self.reading() as transaction:
            return Snapshot.of(self.home, transaction)

    def change(self, attempt: Callable[[Snapshot], T]) -> T:
        """Work a change out on a snapshot, holding no lock, and store it if that still stands.

        `attempt` opens the transaction itself, at its end. It is called again, with a newer
        snapshot, for as long as it raises `StaleError`.
        """
        while True:
            snapshot = self.snapshot()
            snapshot.header.require_open()
            with suppress(StaleError):
                return attempt(snapshot)

    def recent_snapshot(self) -> Snapshot:
        """For views: the same object for as long as the study's revision stands."""
        with self.reading() as transaction:
            key = (
                self.home.path,
                self.uid,
                transaction.header.revision,
                transaction.header.changed_at,
            )
            return _SNAPSHOTS.get(key, lambda: Snapshot.of(self.home, transaction))
