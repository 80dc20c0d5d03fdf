"""Change a study's settings."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from gapminer.compute.errors import numbered
from gapminer.studies.setup.checkup.answers import with_excluded
from gapminer.studies.setup.configure import configured, tidied
from gapminer.studies.setup.differences import differences
from gapminer.studies.setup.renaming import without_lost_names
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.settings import Settings
from gapminer.studies.storage.database import StaleError

Changes = Mapping[str, Any] | Callable[[Settings], Mapping[str, Any]]
Finish = Callable[[Measured, Settings], Settings]


def configure(
    handle: Handle,
    changes: Changes,
    seen: int | None = None,
    *,
    prepare: Callable[[Measured], Measured] = lambda measured: measured,
    finish: Finish = lambda _, settings: settings,
) -> None:
    """Checking can be slow, so it holds no lock, and starts over if someone else was quicker.

    Changes that build on the settings come as a function of them, so as to undo nobody's. With
    `seen`, a revision, it refuses to overwrite what someone else has set since. `prepare`
    changes the study before they apply, and `finish` the settings that come of them.
    """
    while True:
        snapshot = handle.snapshot()
        wanted = tidied(changes(snapshot.settings) if callable(changes) else changes)
        left_out = sorted({*wanted.get("exclude", ())}.difference(snapshot.excluded))
        measured = prepare(with_excluded(snapshot.measured, left_out))
        settings = without_lost_names(finish(measured, configured(measured, wanted)))
        same_order = list(settings.objectives) == list(snapshot.settings.objectives)
        if settings == snapshot.settings and same_order and not left_out:
            return
        stored, notes = (
            settings.model_dump(mode="json"),
            [*differences(snapshot.settings, settings)],
        )
        with suppress(StaleError), handle.writing() as transaction:
            transaction.require_settings(snapshot.header)
            transaction.set_settings(stored)
            if left_out:
                transaction.set_excluded(left_out, True)
                transaction.journal.note(handle.user, f"excluded {numbered('row', left_out)}")
            for subject, text in notes:
                transaction.journal.note(handle.user, text, subject, seen)
            return
