"""All that is known about a study at one moment."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gapminer.compute.lazy import cached_property
from gapminer.studies.cache import Recent
from gapminer.studies.cells import conform, frame_of
from gapminer.studies.home import Home
from gapminer.studies.measured import Measured
from gapminer.studies.settings import Settings
from gapminer.studies.storage import files
from gapminer.studies.storage.ledger import Ledger
from gapminer.studies.storage.records import PENDING, Fit, Header, Import, Trial

_IMPORTED: Recent[list[pd.DataFrame]] = Recent(3)
_MEASURED: Recent[Measured] = Recent(3)


@dataclass(frozen=True)
class Snapshot:
    home: Home
    header: Header
    imports: Sequence[Import]
    trials: Sequence[Trial]
    excluded: Sequence[int]
    fits: Sequence[Fit]

    @classmethod
    def of(cls, home: Home, ledger: Ledger) -> "Snapshot":
        parts = (ledger.imports(), ledger.trials(), ledger.excluded(), ledger.fits())
        return cls(home, ledger.header, *parts)

    @cached_property
    def settings(self) -> Settings:
        return Settings.from_stored(self.header.settings)

    @property
    def pending(self) -> list[Trial]:
        return self.with_status(*PENDING)

    def with_status(self, *statuses: str) -> list[Trial]:
        return [trial for trial in self.trials if trial.status in statuses]

    @property
    def row_count(self) -> int:
        """Without opening the files."""
        imported = sum(part.rows for part in self.imports)
        return imported + len(self.with_status("measured")) - len(self.excluded)

    @cached_property
    def version(self) -> tuple[str, ...]:
        """Equal for two snapshots whose `measured` is the same."""
        return (self.header.uid, self.header.data_version, self.settings.model_dump_json())

    @cached_property
    def measured(self) -> Measured:
        return _MEASURED.get(self.version, lambda: self.measured_under(self.settings))

    def measured_under(self, settings: Settings) -> Measured:
        paths = tuple(self.home.tables / self.header.uid / part.file for part in self.imports)
        imported = _IMPORTED.get(paths, lambda: [files.load(path) for path in paths])
        tables, arrivals = [], []
        for part, table in zip(self.imports, imported, strict=True):
            ids = pd.RangeIndex(part.first_id, part.first_id + part.rows)
            tables.append(conform(table.set_axis(ids), settings.columns))
            arrivals.append(np.full(part.rows, part.revision))
        done = self.with_status("measured")
        tables.append(frame_of([t.cells for t in done], settings.columns, [t.id for t in done]))
        arrivals.append(np.array([trial.revision for trial in done], int))
        table = pd.concat([table for table in tables if len(table)] or tables[:1])
        arrival = np.concatenate(arrivals)
        if not table.index.is_monotonic_increasing:
            order = np.argsort(table.index.to_numpy(), kind="stable")
            table, arrival = table.iloc[order], arrival[order]
        return Measured(settings, table, table.index.isin(self.excluded), arrival)
