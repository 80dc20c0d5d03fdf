"""The keywords `descriptors` and `learn_from`, which bring tables of their own into a study."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from gapminer.compute.errors import GapMinerError, GapMinerWarning
from gapminer.compute.names import Names
from gapminer.studies.knowledge.describing import as_given, with_descriptors
from gapminer.studies.knowledge.earlier import Reader, with_earlier
from gapminer.studies.knowledge.new_files import NewFiles
from gapminer.studies.rows import candidates, settings_files
from gapminer.studies.setup.changing import Finish
from gapminer.studies.setup.configure import tidied
from gapminer.studies.setup.settings_file.applying import following_rows
from gapminer.studies.setup.settings_file.schema import Stated, read_settings
from gapminer.studies.state.axes import levels_of
from gapminer.studies.state.cells import conform
from gapminer.studies.state.described import descriptor_notes
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.settings import Settings, as_typed
from gapminer.studies.storage import files
from gapminer.studies.storage.home import Location


@dataclass(frozen=True)
class Attaching:
    """It comes after all other changes, since only they say what the columns are."""

    reader: Reader
    changes: Mapping[str, Any]  # tidied
    stated: Stated | None = None
    beside: Location | None = None  # the path of the settings file
    new: NewFiles = field(default_factory=NewFiles)

    def space_for(self, columns: Sequence[str]) -> dict[str, list[Any]]:
        """The levels of the described parameters that a study without a table has yet to get."""
        names = Names([*columns, *self.changes.get("space", ())])
        return {
            name: levels_of(as_given(source).read().table.iloc[:, 0])
            for name, source in self.changes.get("descriptors", {}).items()
            if source is not None and names.find(name) is None
        }

    def __call__(self, before: Measured, settings: Settings) -> Settings:
        """`settings`, which were worked out from `before`, with the tables."""
        if wanted := self._descriptors(settings):
            table = conform(before.table.rename(columns=settings.present_names), settings.columns)
            after = replace(before, settings=settings, table=table)
            settings = with_descriptors(after, wanted, self.new)
            if self.stated:
                listed = {n: c for n, c in self.stated.columns.items() if n in settings.described}
                only = self.stated.model_copy(update={"columns": listed})
                settings = following_rows(replace(after, settings=settings), only)
        if (names := self.changes.get("learn_from")) is not None:
            return with_earlier(settings, names, self.reader, self.new)
        if self.stated and (names := self.stated.learn_from) is not None:
            return with_earlier(settings, names, self.reader, self.new, kept=names)
        return settings

    def _descriptors(self, settings: Settings) -> dict[str, Any]:
        given, spelled = (
            self.changes.get("descriptors", {}),
            Names(settings.known, settings.aliases),
        )
        if self.stated is None or self.stated.descriptors is None:
            return dict(given)
        given, stated = spelled.keyed(given), spelled.keyed(self.stated.descriptors)
        wanted: dict[str, Any] = {name: None for name in settings.described if name not in stated}
        for name, file in stated.items():
            held = settings.descriptors.get(name)
            if name not in given and not (held and file == settings_files.descriptors_name(held)):
                wanted[name] = self._file(name, file) if file else None
        return wanted | given

    def _file(self, name: str, file: str) -> Path:
        if self.beside is None:  # No path in an uploaded file is ever opened.
            raise GapMinerError(
                f"The settings name descriptors of {name!r:.60}, which did not come with them; "
                "delete the part [descriptors], and give the table on the Data page afterwards."
            )
        if not (path := Path(self.beside).expanduser().parent / file).is_file():
            raise GapMinerError(
                f"The descriptors {file!r:.100} are not beside {self.beside}; put them there "
                "('gapminer settings NAME -o FILE' saves both), or give them with --descriptors."
            )
        return path


def configure(handle: Handle, changes: Mapping[str, Any], path: Location | None = None) -> None:
    """Every keyword of `Study.configure`, and a settings file that they overrule."""
    stated = None if path is None else read_settings(path)
    changes = tidied(changes)
    attaching = Attaching(Reader(handle.home, own=handle.uid), changes, stated, path)
    with_tables(handle, attaching, attaching.new, changes, stated, path)


def warn_of_descriptors(handle: Handle, changes: Mapping[str, Any]) -> None:
    """Of those that have just been given, to whoever called `create_study` or `configure`."""
    if not (given := changes.get("descriptors")):
        return
    snapshot = handle.snapshot()
    for name in map(as_typed(snapshot.settings).spelled, given):
        if name in snapshot.settings.described and (
            notes := descriptor_notes(snapshot.measured, name)
        ):
            message = f"The descriptors of {name!r}: {' '.join(notes)}"
            warnings.warn(message, GapMinerWarning, stacklevel=3)


def learn_from(handle: Handle, name: str, asker: str, *, wanted: bool = True) -> None:
    """Add one study, read it again, or remove it, for a user of the pages. The others stay."""
    new = NewFiles()

    def change(_: Measured, settings: Settings) -> Settings:
        held = [each.name for each in settings.learn_from]
        others = [each for each in held if each != name]
        reader = Reader(handle.home, asker, handle.uid)
        if wanted:
            reader.uid_of(name)  # It is said so if a study cannot be read again.
        return with_earlier(settings, [*held, name] if wanted else others, reader, new, others)

    with_tables(handle, change, new)


def with_tables(
    handle: Handle,
    change: Finish,
    new: NewFiles,
    changes: Mapping[str, Any] | None = None,
    stated: Stated | None = None,
    path: Location | None = None,
) -> None:
    """The files that `change` adds to `new` are written first, and those it replaces go last."""
    folder, before = handle.home.tables / handle.uid, set[str]()

    def finish(measured: Measured, settings: Settings) -> Settings:
        before.update(each.file for each in measured.settings.attached)
        settings = change(measured, settings)
        new.write(folder)
        return settings

    with new.written(folder):
        if stated is None or path is None:
            candidates.configure(handle, changes or {}, finish=finish)
        else:
            settings_files.configure(handle, stated, path, changes or {}, finish)
    if touched := {*before, *new.tables}:
        kept = handle.snapshot().files
        for name in touched - kept:
            files.discard(folder, name, kept)
