"""All that is known about a study at one moment."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.lazy import cached_property
from gapminer.studies.state.cells import conform, finite_numbers, frame_of
from gapminer.studies.state.corrected import Versions, overlaid, versions_of
from gapminer.studies.state.failures import lacking
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.lists import PLAN_ROW
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.plans import looks_planned
from gapminer.studies.state.settings import Attached, Column, Settings
from gapminer.studies.storage import corrections, files, trial_rows
from gapminer.studies.storage.cache import Recent
from gapminer.studies.storage.corrections import Correction
from gapminer.studies.storage.database import StorageError
from gapminer.studies.storage.former_names import renames_in
from gapminer.studies.storage.home import Home
from gapminer.studies.storage.journal import ConflictError
from gapminer.studies.storage.records import PENDING, Fit, Header, Import, Trial
from gapminer.studies.storage.transaction import Transaction
from gapminer.studies.tables.numerals import NOT_YET

_IMPORTED: Recent[list[pd.DataFrame]] = Recent(3)
_LISTS: Recent[pd.DataFrame] = Recent(2)
_ATTACHED: Recent[pd.DataFrame] = Recent(8)
_MEASURED: Recent[Measured] = Recent(3)


@dataclass
class _LastRead:
    """A study's trials as this process last read them. Threads replace `state` as a whole."""

    state: tuple[Header | None, Mapping[int, Trial]]


_TRIALS: Recent[_LastRead] = Recent(16)


def _trials(home: Home, transaction: Transaction) -> Mapping[int, Trial]:
    last = _TRIALS.get((home.path, transaction.uid), lambda: _LastRead((None, {})))
    header, trials = last.state
    if header != transaction.header:
        if header and renames_in(header) != renames_in(transaction.header):
            trials = {}
        trials = trial_rows.refreshed(transaction.connection, transaction.header, trials)
        last.state = (transaction.header, trials)
    return trials


@dataclass(frozen=True)
class Snapshot:
    home: Home
    header: Header
    imports: Sequence[Import]
    by_id: Mapping[int, Trial]  # in order
    excluded: Sequence[int]
    fits: Sequence[Fit]
    corrections: Sequence[Correction] = ()

    @classmethod
    def of(cls, home: Home, transaction: Transaction) -> "Snapshot":
        parts = (
            transaction.imports(),
            _trials(home, transaction),
            transaction.excluded(),
            transaction.fits(),
            corrections.found(transaction.connection, transaction.uid),
        )
        return cls(home, transaction.header, *parts)

    @cached_property
    def settings(self) -> Settings:
        return Settings.from_stored(self.header.settings)

    @cached_property
    def trials(self) -> list[Trial]:
        return list(self.by_id.values())

    @cached_property
    def corrected(self) -> Versions:
        return versions_of(self.corrections, self.settings)

    def trial(self, number: int) -> Trial:
        if number not in self.by_id:
            raise self.header.no_trial(number)
        return self.by_id[number]

    @property
    def pending(self) -> list[Trial]:
        return self.with_status(*PENDING)

    def with_status(self, *statuses: str) -> list[Trial]:
        return [trial for trial in self.trials if trial.status in statuses]

    @property
    def row_count(self) -> int:
        """Without opening the files."""
        imported = sum(part.rows for part in self.imports)
        gone = {*self.excluded, *self.fulfilled}
        return imported + len(self.with_status("measured")) - len(gone)

    @cached_property
    def fulfilled(self) -> list[int]:
        """The ids of the planned rows that a measured trial has taken the place of."""
        ids = (trial.details.get(PLAN_ROW) for trial in self.with_status("measured"))
        parts = [range(part.first_id, part.first_id + part.rows) for part in self.imports]
        return [id for id in ids if id is not None and any(id in part for part in parts)]

    @property
    def files(self) -> set[str]:
        """The tables in `folder` that the study needs."""
        parts = (*self.imports, self.settings.candidates, *self.settings.attached)
        return {part.file for part in parts if part}

    def attached(self, entry: Attached) -> pd.DataFrame:
        path = self.folder / entry.file
        try:
            return _ATTACHED.get(path, lambda: files.load(path))
        except StorageError:
            with Transaction.reading(self.home.database, self.header.uid) as transaction:
                if entry in Settings.from_stored(transaction.header.settings).attached:
                    raise
            raise ConflictError("Someone has just changed the settings; try once more.") from None

    @cached_property
    def version(self) -> tuple[str, ...]:
        """Equal for two snapshots whose `measured` is the same."""
        return (self.header.uid, self.header.data_version, self.settings.model_dump_json())

    @cached_property
    def measured(self) -> Measured:
        return _MEASURED.get(self.version, lambda: self.measured_under(self.settings))

    @property
    def folder(self) -> Path:
        return self.home.tables / self.header.uid

    def focus(self, given: Focus) -> Focus:
        """Under the present names, for one that comes from a link or from a page left open."""
        renames = self.settings.present_names
        return given.spelled(lambda name: renames.get(name, name)) if renames else given

    def _imported(self, columns: Sequence[Column], corrected: Versions) -> list[pd.DataFrame]:
        """Each file's rows by id, with their corrections."""
        tables, renames = [], self.settings.present_names
        for part, table in zip(self.imports, self._files(), strict=True):
            ids = pd.RangeIndex(part.first_id, part.first_id + part.rows)
            named = table.rename(columns=renames) if renames else table
            tables.append(overlaid(conform(named.set_axis(ids), columns), columns, corrected))
        return tables

    def _files(self) -> list[pd.DataFrame]:
        paths = tuple(self.folder / part.file for part in self.imports)
        try:
            return _IMPORTED.get(paths, lambda: [files.load(path) for path in paths])
        except StorageError:
            with Transaction.reading(self.home.database, self.header.uid) as transaction:
                present = {part.file for part in transaction.imports()}
            if present >= {part.file for part in self.imports}:
                raise
            raise ConflictError(
                "Someone has just read one of the study's files again; try once more."
            ) from None

    def _list(self) -> pd.DataFrame | None:
        if not (listed := self.settings.candidates):
            return None
        path = self.folder / listed.file
        try:
            return _LISTS.get(path, lambda: files.load(path))
        except StorageError:
            with Transaction.reading(self.home.database, self.header.uid) as transaction:
                if Settings.from_stored(transaction.header.settings).candidates == listed:
                    raise
            raise ConflictError("Someone has just changed the list; try once more.") from None

    def _guessed_plans(self, settings: Settings, tables: list[pd.DataFrame]) -> list[range]:
        """By the files as they came, so that no later result changes the guess."""
        if settings.blank_rows is not None:
            return []
        return [
            range(table.index[0], table.index[-1] + 1)
            for table in (self._imported(settings.columns, {}) if self.corrections else tables)
            if looks_planned(settings, table, table.index.isin(self.excluded))
        ]

    def spellings(self, column: Column) -> set[str]:
        """The levels of a text column in the rows and the proposals, without building the table."""
        imported = self._imported([column], self.corrected)
        known = {
            trial.cells.get(column.name) for trial in self.with_status("measured", *PENDING)
        }.union(*(table[column.name].unique() for table in imported))
        return {level for level in known if isinstance(level, str)}

    @cached_property
    def may_list_rows(self) -> bool:
        """False if there is surely no list and no plan, which takes no table to find out."""
        outcomes = [column for column in self.settings.columns if column.role == "outcome"]
        tables = self._imported(outcomes, self.corrected)
        gaps = (lacking(table, [column.name]).any() for table in tables for column in outcomes)
        return bool(self.settings.candidates or self.settings.blank_rows == "planned" or any(gaps))

    def numbers(self, column: Column) -> Array:
        """The finite values of a column in the rows that count, without building the table."""
        tables, out = self._imported([column], self.corrected), set(self.excluded)
        parts = [finite_numbers(table[column.name])[~table.index.isin(out)] for table in tables]
        cells = (t.cells.get(column.name) for t in self.with_status("measured") if t.id not in out)
        values = np.concatenate([*parts, [v for v in cells if type(v) in (int, float)]])
        return values[~np.isnan(values)]

    def measured_under(self, settings: Settings) -> Measured:
        tables = self._imported(settings.columns, versions_of(self.corrections, settings))
        plans = self._guessed_plans(settings, tables)
        arrivals = [np.full(part.rows, part.revision) for part in self.imports]
        done = self.with_status("measured")
        tables.append(frame_of([t.cells for t in done], settings.columns, [t.id for t in done]))
        arrivals.append(np.array([trial.revision for trial in done], int))
        table = pd.concat([table for table in tables if len(table)] or tables[:1])
        arrival = np.concatenate(arrivals)
        if not table.index.is_monotonic_increasing:
            order = np.argsort(table.index.to_numpy(), kind="stable")
            table, arrival = table.iloc[order], arrival[order]
        if self.fulfilled:
            kept = ~table.index.isin(self.fulfilled)
            table, arrival = table[kept], arrival[kept]
        awaited = tuple(
            range(part.first_id, part.first_id + part.rows)
            for part in self.imports
            if any(f"taken as {NOT_YET}:" in note for note in part.notes)
        )
        excluded, recorded = table.index.isin(self.excluded), [trial.id for trial in done]
        guessed = [file for file in plans if file not in awaited]
        return Measured(
            settings, table, excluded, arrival, awaited, recorded, guessed, self._list()
        )
