"""Put right what a process that died, or a database that was away, has left undone."""

from gapminer.studies.jobs.queue import Queue
from gapminer.studies.storage.database import StorageError
from gapminer.studies.storage.home import Home
from gapminer.studies.trials.unsaved import deliver_all

_WAIT_SECONDS = 1.0


def catch_up(home: Home) -> bool:
    """Record the results that wait on disk, if the database is free. Whether all of them are in."""
    try:
        deliver_all(home, _WAIT_SECONDS)
    except StorageError:
        return False
    return True


def recover(home: Home) -> None:
    """Results first, or the trials that they belong to would be proposed again."""
    if catch_up(home):
        Queue(home.database).reap()
