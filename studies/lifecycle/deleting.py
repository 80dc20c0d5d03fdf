"""Delete a study, with all that it has."""

import logging

from gapminer.compute.errors import GapMinerError
from gapminer.studies.jobs.recovery import recover
from gapminer.studies.state.handle import Handle
from gapminer.studies.storage import hidden
from gapminer.studies.storage.database import StorageError
from gapminer.studies.storage.transaction import Transaction
from gapminer.studies.team.accounts import Account
from gapminer.studies.team.ownership import is_deletable

_log = logging.getLogger(__name__)


def delete(handle: Handle, typed: str | None = None, asker: Account | None = None) -> None:
    """`typed` is the name as someone confirmed it, and `asker` that user, in the pages."""
    recover(handle.home)
    with Transaction.writing(handle.home.database, handle.uid) as transaction:
        name = transaction.header.name
        if asker and not is_deletable(transaction.connection, asker, handle.uid):
            raise GapMinerError(
                "Only an admin, or the editor who made this study, may delete it; "
                "ask one of them, or archive it."
            )
        if typed is not None and typed.split() != name.split():
            raise GapMinerError(
                f"That is not the study's name, so nothing was deleted; type {name!r} to delete it."
            )
        if transaction.trials("running"):
            raise GapMinerError(
                "Trials of this study are running, and their results could not be saved; "
                "let them finish or cancel them, and delete it then."
            )
        hidden.hide(transaction.connection, handle.uid)
    _log.info("%s deleted the study %r.", handle.user, name)
    try:
        hidden.purge(handle.home, handle.uid)
        hidden.sweep(handle.home)
    except StorageError as error:  # It is gone for everyone, and a later sweep takes the rest.
        _log.warning("Some rows of the deleted study %r are still on disk. %s", name, error)
