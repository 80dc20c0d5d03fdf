"""Save a study's settings, with its list and descriptors beside them, and take such a file back."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gapminer.compute.errors import GapMinerError
from gapminer.studies.rows import candidates
from gapminer.studies.rows.importing import table_digest
from gapminer.studies.setup.changing import Finish
from gapminer.studies.setup.settings_file.applying import applied
from gapminer.studies.setup.settings_file.schema import Stated
from gapminer.studies.setup.settings_file.writing import settings_text
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.settings import Described
from gapminer.studies.storage.home import Location
from gapminer.studies.tables.saving import replacing, save


def _list_name(measured: Measured) -> str:
    """By its content, so that it overwrites no other list, and shows whether it is still this."""
    listed = measured.candidates
    return "" if listed is None else f"candidates-{table_digest(listed)[:8]}.parquet"


def descriptors_name(entry: Described) -> str:
    return f"descriptors-{entry.digest[:8]}.parquet"


def text_of(measured: Measured) -> str:
    described = {name: descriptors_name(e) for name, e in measured.settings.described.items()}
    return settings_text(measured, _list_name(measured), described)


def save_settings(handle: Handle, path: Location) -> None:
    snapshot, path = handle.snapshot(), Path(path)
    measured = snapshot.measured
    with replacing(path) as stream:
        stream.write(text_of(measured).encode())
        if (listed := measured.candidates) is not None:
            save(listed, path.with_name(_list_name(measured)), measured.settings.units)
        for entry in measured.settings.described.values():
            save(snapshot.attached(entry), path.with_name(descriptors_name(entry)), {})


def with_list(changes: Mapping[str, Any], stated: Stated, path: Location) -> dict[str, Any]:
    """`changes` with the list that the file at `path` names, unless they name one."""
    if stated.candidates is None or "candidates" in changes:
        return dict(changes)
    if not stated.candidates:
        return {**changes, "candidates": None}
    if not (file := Path(path).expanduser().parent / stated.candidates).is_file():
        raise GapMinerError(
            f"The list {stated.candidates!r:.100} is not beside {path}; put it there "
            "('gapminer settings NAME -o FILE' saves both), or give one with --candidates."
        )
    return {**changes, "candidates": file}


def configure(
    handle: Handle, stated: Stated, path: Location, changes: Mapping[str, Any], finish: Finish
) -> None:
    """`changes` overrule what the file at `path` has `stated`."""
    if stated.candidates != _list_name(handle.snapshot().measured):
        changes = with_list(changes, stated, path)
    candidates.configure(
        handle, changes, then=lambda before: applied(before, stated), finish=finish
    )
