"""Give a study a list to choose from, replace it, or take it away."""

import os
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from gapminer.compute.errors import GapMinerError
from gapminer.compute.input_limits import CANDIDATES
from gapminer.studies.rows import headers
from gapminer.studies.rows.importing import cells_for, source_name, widened, wishes_for
from gapminer.studies.setup import changing
from gapminer.studies.setup.adopting import adopted
from gapminer.studies.setup.pinning import pinned
from gapminer.studies.setup.trackers.recognising import recognised
from gapminer.studies.setup.trackers.runs import Runs
from gapminer.studies.state.cells import conform
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.settings import CandidateList, Settings
from gapminer.studies.storage import files
from gapminer.studies.storage.records import storable
from gapminer.studies.tables.levels import merge_levels
from gapminer.studies.tables.options import Options
from gapminer.studies.tables.reader import read


def read_list(
    source: object, settings: Settings, name: str | None = None, options: Options | None = None
) -> Runs:
    """With the names, the types and the units of these settings."""
    if not isinstance(source, pd.DataFrame | str | os.PathLike):
        raise GapMinerError(
            f"candidates cannot be a {type(source).__name__}; give a DataFrame, a file, or None."
        )
    if isinstance(source, pd.DataFrame):
        CANDIDATES.check(len(source), "The list")
    given = (options or Options()).stored()
    runs = recognised(read(source, name=name, expected=wishes_for(settings, True), **given))
    table = runs.reading.table
    if not len(table):
        raise GapMinerError(
            f"The candidates in {source_name(source, name)} have no rows; "
            "add some below the header."
        )
    CANDIDATES.check(len(table), "The list")
    return headers.with_headers(runs, headers.matched(table.columns, settings))


def with_columns_of(other: Runs, runs: Runs) -> Runs:
    """`runs` with the columns that only `other` has, which are empty."""
    table, theirs = runs.reading.table, other.reading.table
    order = [*theirs, *table.columns.difference(theirs.columns, sort=False)]
    blanks = theirs.iloc[:0].reindex(table.index)
    both = {
        n: table[n] if n in table and (len(table) or n not in theirs) else blanks[n] for n in order
    }
    units = {**other.reading.units, **runs.reading.units}
    return replace(runs, reading=replace(runs.reading, table=pd.DataFrame(both), units=units))


@dataclass(frozen=True)
class NewList:
    table: pd.DataFrame
    source: str
    units: Mapping[str, str]

    @classmethod
    def of(cls, runs: Runs, source: str, settings: Settings, rows: pd.DataFrame) -> "NewList":
        """Its levels are spelled as `rows` spell them, and what a study works out is dropped."""
        reading = runs.reading
        known = {
            c.name: {v for v in (*rows[c.name].unique(), *(c.values or ())) if isinstance(v, str)}
            for c in settings.columns
            if (c.role, c.type) == ("parameter", "text") and c.name in reading.table
        }
        reading = merge_levels(reading, known, keep_case=reading.exact)
        table = cells_for(reading, settings).reset_index(drop=True)
        table = table.drop(columns=headers.worked_out(table, settings))
        return cls(table, storable(source), reading.units)

    def joined(self, before: Measured, goals: Collection[str] = ()) -> Measured:
        """Its columns that are new to the study become labels."""
        table = self.table.rename(columns=before.settings.present_names)
        settings = widened(before.settings, table, self.units, results=False)
        rows = conform(before.table, settings.columns)
        settings = adopted(settings, rows, table, goals)
        return replace(before, settings=settings, table=rows, listed=table)

    @contextmanager
    def stored(self, folder: Path) -> Iterator[CandidateList]:
        """The file goes again if the block fails."""
        with files.stored(folder, self.table) as file:
            yield CandidateList(file=file, rows=len(self.table), source=self.source)


@contextmanager
def naming(folder: Path, listed: NewList | None, settings: Settings) -> Iterator[dict[str, Any]]:
    """A new study's settings as they are stored, once its list is on disk."""
    if listed is None:
        yield settings.model_dump(mode="json")
        return
    with listed.stored(folder) as entry:
        yield settings.model_copy(update={"candidates": entry}).model_dump(mode="json")


def _without_list(before: Measured) -> Measured:
    """A parameter that no row has a value for keeps the extent that the list gave it."""
    if before.listed is None:
        return before
    settings, table = before.settings, before.table
    # Only rows hold what a level fixes, so a follower without any is left for the checks to refuse.
    free = (axis for axis in before.space.axes if axis.name not in settings.follows)
    axes = {axis.name: axis for axis in free if table[axis.name].isna().all()}
    columns = tuple(pinned(c, axes[c.name]) if c.name in axes else c for c in settings.columns)
    settings = settings.model_copy(update={"columns": columns})
    return replace(before, settings=settings, listed=None)


def configure(
    handle: Handle,
    changes: Mapping[str, Any],
    name: str | None = None,
    options: Options | None = None,
    then: Callable[[Measured], Measured] = lambda measured: measured,
    finish: changing.Finish = lambda _, settings: settings,
) -> None:
    """`changing.configure`, with `candidates` too. `name` and `options` are for reading those.

    `then` changes the study once it has its list, and before `changes` apply.
    """
    if "candidates" not in changes:
        changing.configure(handle, changes, prepare=then, finish=finish)
        return
    source, first, replaced = changes["candidates"], handle.snapshot(), list[CandidateList]()
    first.header.require_open()

    def change(listed: NewList | None, entry: CandidateList | None) -> None:
        def prepare(before: Measured) -> Measured:
            replaced[:] = filter(None, [before.settings.candidates])
            after = listed.joined(before) if listed else _without_list(before)
            return replace(after, settings=after.settings.model_copy(update={"candidates": entry}))

        changing.configure(
            handle, changes, prepare=lambda before: then(prepare(before)), finish=finish
        )

    if source is None:
        change(None, None)
    else:
        runs = read_list(source, first.settings, name, options)
        listed = NewList.of(runs, source_name(source, name), first.settings, first.measured.table)
        with listed.stored(first.folder) as entry:
            change(listed, entry)
    for old in replaced:
        files.discard(first.folder, old.file, kept=handle.snapshot().files)
