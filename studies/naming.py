"""What a study may be called, how it is found by name, and renaming and archiving it."""

import secrets

from gapminer.compute.errors import GapMinerError, unknown
from gapminer.studies.jobs.recovery import recover
from gapminer.studies.state.handle import Handle
from gapminer.studies.storage.home import Home
from gapminer.studies.storage.journal import ConflictError
from gapminer.studies.storage.transaction import (
    FORMER_NAME,
    Transaction,
    headers,
    name_taken,
    once_called,
)
from gapminer.studies.team.visibility import names_for

NAME_LENGTH = 80


def _uids(home: Home) -> dict[str, str]:
    return {each.name: each.uid for each in headers(home.database)} if home.exists() else {}


def uid_of(home: Home, name: str) -> str:
    uids = _uids(home)
    if uid := uids.get(name) or once_called(home.database, str(name)):
        return uid
    raise unknown("study", name, uids)


def check_name(home: Home, name: object) -> None:
    if not isinstance(name, str) or not name or name != _usable(name):
        raise GapMinerError(
            f"{name!r:.100} cannot name a study; use 1 to {NAME_LENGTH} printable characters, "
            "with no slash, and no space or dot at either end."
        )
    if name in _uids(home):
        raise name_taken(name)


def _usable(text: str) -> str:
    kept = "".join(c if c.isprintable() and c not in "/\\" else "-" for c in text)
    return kept[:NAME_LENGTH].strip(" .")


def stem_of(filename: str) -> str:
    filename = filename.removesuffix(".gz")
    return (
        _usable(filename.rpartition(".")[0] or filename)[: NAME_LENGTH - 8].strip(" .") or "study"
    )


def free_name(home: Home, stem: str) -> str:
    taken, name, number = _uids(home), stem, 1
    while name in taken:
        number += 1
        name = f"{stem}-{number}"
    return name


def unguessable_name(home: Home, stem: str) -> str:
    """Names are unique, so a private study with a plain one would show by being in the way."""
    return free_name(home, f"{stem[: NAME_LENGTH - 16]}-{secrets.token_hex(4)}")


def rename(handle: Handle, name: str, seen: str | None = None, asker: str | None = None) -> None:
    """`seen` is the name that the user had in view, and `asker` that user, in the pages."""
    if (holder := _uids(handle.home).get(name)) == handle.uid:
        return
    if holder and asker is not None and name not in names_for(handle.home.database, asker):
        raise GapMinerError(f"The name {name!r} is not available; choose another.")
    check_name(handle.home, name)
    with handle.writing() as transaction:
        old = transaction.header.name
        if seen not in (None, old):
            raise ConflictError(
                f"Someone has just renamed this study to {old!r}; "
                "reload the page, and rename it again if you still want to."
            )
        transaction.set_name(name)
        transaction.journal.note(
            handle.user, f"renamed the study from {old} to {name}", FORMER_NAME + old
        )


def set_archived(handle: Handle, archived: bool) -> None:
    recover(handle.home)
    with Transaction.writing(handle.home.database, handle.uid) as transaction:
        if (transaction.header.archived_at is not None) == archived:
            return
        if archived and transaction.trials("running"):
            raise GapMinerError(
                "Trials of this study are running, and their results could not be saved; "
                "let them finish or cancel them, and archive it then."
            )
        transaction.set_archived(archived)
        transaction.journal.note(handle.user, f"{'archived' if archived else 'restored'} the study")
