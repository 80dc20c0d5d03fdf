"""Bring a table into a study as imported rows."""

import hashlib
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from gapminer.compute.errors import GapMinerError, listing
from gapminer.compute.limits import COLUMNS, ROWS
from gapminer.studies.cells import conform, type_of
from gapminer.studies.checks import check
from gapminer.studies.handle import Handle
from gapminer.studies.home import Location
from gapminer.studies.measured import Measured
from gapminer.studies.settings import ESTIMATES, TRIAL, TRIAL_FACTS, Column, Settings
from gapminer.studies.storage import files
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


def read_for(settings: Settings, source: Source, name: str | None) -> Reading:
    """Read a table that is to join a study: its names matched, and what is worked out dropped."""
    text = [column.name for column in settings.columns if column.type == "text"]
    reading = read(source, name=name, text_columns=text)
    table = reading.table.rename(columns=_matched(reading.table.columns, settings.names()))
    estimated = [*settings.objectives, *settings.names("outcome")]
    computed = {*settings.derived} | {name + end for name in estimated for end in ESTIMATES}
    if {TRIAL, *TRIAL_FACTS} <= {*table.columns}:  # An export of the trials has come back.
        computed |= {*TRIAL_FACTS, *(f"{TRIAL}_{fact}" for fact in TRIAL_FACTS)}
    dropped = [name for name in table if name in computed and name not in settings.names()]
    return replace(reading, table=table.drop(columns=dropped))


def _matched(given: Iterable[str], known: list[str]) -> dict[str, str]:
    given = list(given)
    absent = {name.casefold(): name for name in [*known, TRIAL] if name not in given}
    strangers = (name for name in given if name not in known)
    return {name: absent.pop(name.casefold()) for name in strangers if name.casefold() in absent}


def require_parameters(table: pd.DataFrame, settings: Settings) -> None:
    """All but those that do not always apply, which these rows may have no use for."""
    needed = [name for name in settings.names("parameter") if name not in settings.when]
    if missing := [name for name in needed if name not in table]:
        raise GapMinerError(
            f"The rows have no column {listing(missing)}; add it, or correct its name."
        )


def require_outcome(table: pd.DataFrame, settings: Settings) -> None:
    outcomes = settings.names("outcome")
    if outcomes and not any(name in table for name in outcomes):
        raise GapMinerError(
            f"The rows hold no outcome; add a column for {listing(outcomes)}, or correct its name."
        )


def widened(settings: Settings, table: pd.DataFrame, *, results: bool) -> Settings:
    """Settings with room for all of `table`. New numbers among `results` are outcomes."""
    columns = []
    for column in settings.columns:
        differs = column.name in table and type_of(table[column.name]) != column.type
        if differs and column.role in ("label", "ignored"):
            try:
                conform(table, [column])
            except GapMinerError:
                column = Column(name=column.name, type="text", role=column.role, why=column.why)
        columns.append(column)
    for name in table.columns.difference([*settings.names(), *settings.derived], sort=False):
        kind = type_of(table[name])
        reserved = name == TRIAL or name.endswith(ESTIMATES)
        outcome = results and kind == "number" and not reserved
        columns.append(Column(name=name, type=kind, role="outcome" if outcome else "label"))
    COLUMNS.check(len(columns), "The study")
    return settings.model_copy(update={"columns": tuple(columns)})


def append(handle: Handle, source: Source, name: str | None) -> range:
    snapshot = handle.snapshot()
    reading = read_for(snapshot.settings, source, name)
    table, called = reading.table, source_name(source, name)
    if not len(table):
        raise GapMinerError(f"There are no rows in {called}; add some below its header.")
    require_parameters(table, snapshot.settings)
    require_outcome(table, snapshot.settings)
    ROWS.check(len(table) + len(snapshot.measured.table), "The study")
    settings = widened(snapshot.settings, table, results=False)
    both = [
        snapshot.measured_under(settings).rows[settings.names()],
        conform(table, settings.columns),
    ]
    check(Measured.unsaved(settings, pd.concat(both, ignore_index=True)))
    notes = [*reading.notes]
    optional = [*settings.when, *settings.names("outcome")]
    if absent := [name for name in optional if name not in table]:
        notes.append(f"It has no column {listing(absent)}, so those cells are empty.")
    if new := settings.names()[len(snapshot.settings.columns) :]:
        notes.append(f"New to the study, and kept as labels: {listing(new)}.")
    digest = table_digest(table)
    with files.stored(handle.home.tables / handle.uid, table) as file, handle.writing() as ledger:
        if any(part.digest == digest for part in ledger.imports()):
            raise GapMinerError(
                f"The rows of {called} are in the study already; append only rows that are new."
            )
        latest = Settings.from_stored(ledger.header.settings)
        ledger.set_settings(widened(latest, table, results=False).model_dump(mode="json"))
        return ledger.add_import(file, len(table), called, reading.format, notes, digest)
