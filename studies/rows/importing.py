"""Bring a table into a study as imported rows."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from gapminer.compute.errors import GapMinerError, counted, listing, nearest
from gapminer.compute.input_limits import COLUMNS, MEGABYTE, ROWS, UPLOAD_MB
from gapminer.studies.rows import headers
from gapminer.studies.rows.newcomers import new_levels, require_fractions
from gapminer.studies.setup.checks import check
from gapminer.studies.setup.trackers.recognising import recognised
from gapminer.studies.setup.trackers.runs import Runs
from gapminer.studies.state.cells import conform, type_of
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.nones import noting_levels, with_nones
from gapminer.studies.state.settings import ESTIMATES, TRIAL, Column, Settings
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage import files
from gapminer.studies.storage.home import Location
from gapminer.studies.storage.records import NewImport, storable
from gapminer.studies.storage.transaction import Transaction
from gapminer.studies.tables.levels import merge_levels
from gapminer.studies.tables.options import Options, Wish
from gapminer.studies.tables.reader import read
from gapminer.studies.tables.reading import Reading

Source: TypeAlias = pd.DataFrame | Location


def table_digest(table: pd.DataFrame) -> str:
    digest = hashlib.sha256(repr(list(table.columns)).encode())
    if table.size:
        digest.update(pd.util.hash_pandas_object(table, index=False).to_numpy().tobytes())
    return digest.hexdigest()


def source_name(source: Source | None, name: str | None) -> str:
    in_memory = source is None or isinstance(source, pd.DataFrame)
    return name or ("a table" if in_memory else Path(str(source)).name)


@dataclass(frozen=True)
class Original:
    source: Source | None
    options: Options

    @property
    def file(self) -> Path | None:
        """Its path, if it is a file that can be read twice and is small enough to keep."""
        if self.source is None or isinstance(self.source, pd.DataFrame):
            return None
        path = Path(self.source).expanduser()
        return (
            path if path.is_file() and path.stat().st_size <= UPLOAD_MB.value * MEGABYTE else None
        )


def described(runs: Runs, file: str, source: str, details: Mapping[str, Any]) -> NewImport:
    reading = runs.reading
    notes = [storable(note) for note in runs.notes("which are kept, but excluded")]
    size, digest = len(reading.table), table_digest(reading.table)
    return NewImport(file, size, storable(source), storable(reading.format), notes, digest, details)


@contextmanager
def storing(
    folder: Path, runs: Runs, source: str, original: Original | None
) -> Iterator[Callable[[Transaction], range]]:
    """Put the rows on disk, and give what enters them in the study. They go if the block fails."""
    with ExitStack() as stack:
        table = with_nones(runs.reading.table, runs.reading.nones)
        file, details = stack.enter_context(files.stored(folder, table)), {}
        if original and (path := original.file):
            details = {
                "original": stack.enter_context(files.copied(folder, path)),
                "options": original.options.stored(),
                "sheets": [*runs.reading.sheets],
            }
        new = described(runs, file, source, details)

        def add_to(transaction: Transaction) -> range:
            if any(part.digest == new.digest for part in transaction.imports()):
                raise GapMinerError(
                    f"The rows of {source} are in the study already; append only rows that are new."
                )
            ids = transaction.add_import(new)
            transaction.set_excluded(runs.unfinished_among(ids), True)
            return ids

        yield add_to


def read_for(
    snapshot: Snapshot,
    source: Source,
    name: str | None,
    options: Options,
    *,
    as_known: bool = True,
    may_fail: bool = False,
) -> Runs:
    """Read a table that is to join a study: its names matched, and what is worked out dropped.

    With `as_known`, its columns also take the study's types, units and spellings.
    With `may_fail`, "failed" may stand for a result.
    """
    settings = snapshot.settings
    expected = wishes_for(settings, as_known, may_fail)
    runs = recognised(read(source, name=name, expected=expected, **options.stored()))
    renamed = headers.matched(runs.reading.table.columns, settings)
    # Only now is it known what these columns hold, such as 007 as text, or a unit.
    late = {
        h: expected[n]
        for h, n in renamed.items()
        if n in expected and expected.get(h, expected.get(h.casefold())) != expected[n]
    }
    if late and (isinstance(source, pd.DataFrame) or Path(source).expanduser().is_file()):
        runs = recognised(read(source, name=name, expected=expected | late, **options.stored()))
    runs = headers.with_headers(runs, renamed)
    table = runs.reading.table.drop(columns=headers.worked_out(runs.reading.table, settings))
    notes = (*runs.reading.notes, *headers.header_notes(renamed))
    reading = replace(runs.reading, table=table, notes=notes)
    if as_known:
        keep_case = reading.exact or options.keep_case
        texts = [c for c in settings.columns if c.type == "text" and c.name in table]
        known = {c.name: _levels(snapshot, c) for c in texts}
        known = {name: levels for name, levels in known.items() if levels or not keep_case}
        reading = merge_levels(reading, known, keep_case=keep_case)
    return replace(runs, reading=noting_levels(reading, settings.columns))


def cells_for(reading: Reading, settings: Settings) -> pd.DataFrame:
    """The table of a reading, with None spelled out where the study has it as a level."""
    kept = {column.name for column in settings.columns if column.has_none}
    return with_nones(reading.table, {n: marks for n, marks in reading.nones.items() if n in kept})


def wishes_for(settings: Settings, as_known: bool, may_fail: bool = False) -> dict[str, Wish]:
    wishes = {}
    for column in settings.columns:
        used = column.role in ("parameter", "outcome")
        if column.type == "text" and not column.has_none:
            wishes[column.name] = Wish("text" if as_known else None)
        elif column.type == "number" or column.has_none:
            unit = column.unit or headers.unit_of_former_name(column.name, settings)
            wish = Wish("number" if used and as_known else None, unit)
            wishes[column.name] = replace(wish, may_fail=may_fail and column.role == "outcome")
    wishes |= {old: wishes[name] for old, name in settings.present_names.items() if name in wishes}
    return {name.casefold(): wish for name, wish in wishes.items()} | wishes


def _levels(snapshot: Snapshot, column: Column) -> set[str]:
    if column.role not in ("parameter", "outcome"):
        return set()
    declared = (level for level in column.values or () if isinstance(level, str))
    return {*snapshot.spellings(column), *declared}


def require_parameters(table: pd.DataFrame, settings: Settings) -> None:
    """All but those that do not always apply, and those that another one's level fixes."""
    optional = {*settings.when, *settings.follows}
    needed = [name for name in settings.names("parameter") if name not in optional]
    if missing := [name for name in needed if name not in table]:
        raise GapMinerError(
            f"The rows have no column {listing(missing)}; add it, or correct its name"
            f"{_misspelt(missing, table, settings)}."
        )


def _misspelt(missing: list[str], table: pd.DataFrame, settings: Settings) -> str:
    strangers = table.columns.difference([*settings.known, TRIAL], sort=False)[:50]
    meant = (
        f" (is {each!r} meant to be {n!r}?)"
        for each in strangers
        if (n := nearest(each, missing[:50]))
    )
    return next(meant, "")


def require_outcome(table: pd.DataFrame, settings: Settings) -> None:
    outcomes = settings.names("outcome")
    if outcomes and not any(name in table for name in outcomes):
        raise GapMinerError(
            f"The rows hold no outcome; add a column for {listing(outcomes)}, or correct its name"
            f"{_misspelt(outcomes, table, settings)}."
        )


def widened(
    settings: Settings, table: pd.DataFrame, units: Mapping[str, str], *, results: bool
) -> Settings:
    """Settings with room for all of a table. New numbers among `results` are outcomes."""
    columns = []
    for column in settings.columns:
        differs = column.name in table and type_of(table[column.name]) != column.type
        if differs and column.role in ("label", "ignored"):
            try:
                conform(table, [column])
            except GapMinerError:
                column = Column(name=column.name, type="text", role=column.role, why=column.why)
        columns.append(column)
    for name in table.columns.difference([*settings.known, *settings.present_names], sort=False):
        kind = type_of(table[name])
        reserved = name == TRIAL or name.endswith(ESTIMATES)
        outcome = results and kind == "number" and not reserved
        columns.append(Column(name=name, type=kind, role="outcome" if outcome else "label"))
    COLUMNS.check(len(columns), "The study")
    for place, column in enumerate(columns):
        if column.type == "number" and not column.unit and column.name in units:
            columns[place] = column.model_copy(update={"unit": units[column.name]})
    return settings.model_copy(update={"columns": tuple(columns)})


def append(handle: Handle, source: Source, name: str | None, options: Options) -> range:
    snapshot = handle.snapshot()
    runs = read_for(snapshot, source, name, options)
    table, called = cells_for(runs.reading, snapshot.settings), source_name(source, name)
    if not len(table):
        raise GapMinerError(f"There are no rows in {called}; add some below its header.")
    require_parameters(table, snapshot.settings)
    require_outcome(table, snapshot.settings)
    require_fractions(snapshot, runs.reading)
    ROWS.check(len(table) + len(snapshot.measured.table), "The study")
    settings = widened(snapshot.settings, table, runs.reading.units, results=False)
    both = [
        snapshot.measured_under(settings).rows[settings.names()],
        conform(table, settings.columns),
    ]
    check(Measured.unsaved(settings, pd.concat(both, ignore_index=True), snapshot.measured.listed))
    notes = [*runs.reading.notes, *new_units(snapshot.settings, settings)]
    notes += new_levels(snapshot, table)
    optional = [*settings.when, *settings.names("outcome")]
    if absent := [name for name in optional if name not in table]:
        notes.append(f"It has no column {listing(absent)}, so those cells are empty.")
    if new := settings.names()[len(snapshot.settings.columns) :]:
        notes.append(f"New to the study, and kept as labels: {listing(new)}.")
    runs = replace(runs, reading=replace(runs.reading, notes=tuple(notes)))
    folder, original = handle.home.tables / handle.uid, Original(source, options)

    def store(latest: Snapshot) -> range:
        wider = widened(latest.settings, table, runs.reading.units, results=False)
        with handle.writing() as transaction:
            transaction.require_settings(latest.header)
            transaction.set_settings(wider.model_dump(mode="json"))
            transaction.journal.note(
                handle.user, f"added {counted(len(table), 'row')} from {called}"
            )
            return add_to(transaction)

    first_named = headers.with_headers(runs, settings.first_names)
    with storing(folder, first_named, called, original) as add_to:
        return handle.change(store)


def new_units(before: Settings, after: Settings) -> list[str]:
    return [
        f"The study had no unit for {name!r}, and now takes all its numbers to be in {unit}."
        for name, unit in after.units.items()
        if name in before.names() and name not in before.units
    ]
