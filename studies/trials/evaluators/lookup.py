"""Verify a configuration by looking it up in a table of earlier measurements."""

import threading
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from gapminer.compute.errors import GapMinerError, counted, listing
from gapminer.studies.storage.records import Value
from gapminer.studies.trials.evaluators.base import Attempt, Evaluator, Result
from gapminer.studies.trials.evaluators.calls import plain
from gapminer.studies.trials.evaluators.options import PathLike, absolute_path
from gapminer.studies.trials.evaluators.row_index import RowIndex
from gapminer.studies.trials.evaluators.waiting import unless_cancelled


class LookupTable(Evaluator):
    """Answers with the row that holds a trial's parameters, or the mean of several such rows.

    `table` is a DataFrame, or a file that is read when it is first needed.
    """

    def __init__(self, table: pd.DataFrame | PathLike) -> None:
        self._path: Path | None = None
        self._table: pd.DataFrame | None = None
        if isinstance(table, pd.DataFrame):
            self._table = table.rename(columns=str).infer_objects()
        else:
            self._path = absolute_path("A look-up table that is no DataFrame", table)
        self._indexes: dict[tuple[str, ...], RowIndex] = {}
        self._lock = threading.Lock()

    @property
    def title(self) -> str:
        return "look-up table" if self._path is None else f"look-up table {self._path.name}"

    def known_columns(self) -> Sequence[str]:
        return list(self._loaded().columns)

    def check(self, parameters: Sequence[str], outcomes: Sequence[str]) -> None:
        table, wanted = self._loaded(), dict.fromkeys([*parameters, *outcomes])
        if missing := [name for name in wanted if name not in table.columns]:
            raise GapMinerError(
                f"The {self.title} lacks {listing(missing)}; "
                "give it a column for each parameter, and each outcome that the study needs."
            )
        if twice := [name for name in table.columns[table.columns.duplicated()] if name in wanted]:
            raise GapMinerError(
                f"The {self.title} has several columns named {listing(twice)}; keep one of each."
            )
        if table.empty:
            raise GapMinerError(f"The {self.title} has no rows; give one that holds measurements.")

    def evaluate(self, attempt: Attempt) -> Result:
        return unless_cancelled(lambda: self._look_up(attempt), attempt.cancelled)

    def _look_up(self, attempt: Attempt) -> Result:
        table, names = self._loaded(), tuple(attempt.parameters)
        self.check(names, ())
        with self._lock:
            if names not in self._indexes:
                self._indexes[names] = RowIndex(table, names)
        rows = table.iloc[self._indexes[names].positions(attempt.parameters)]
        if rows.empty:
            return Result(failure=f"The {self.title} has no row with these parameters.")
        # An attempt also asks for outcomes that nothing needs, which `check` never saw.
        held = table.columns.drop_duplicates(keep=False)
        outcomes = {n: _summary(rows[n].dropna()) for n in attempt.outcomes if n in held}
        return Result(outcomes, log=f"Found {counted(len(rows), 'row')}.")

    def _loaded(self) -> pd.DataFrame:
        with self._lock:
            if self._table is None:
                from gapminer.studies.tables.reader import read_table

                assert self._path is not None
                self._table = read_table(self._path)
            return self._table


def _summary(values: pd.Series) -> Value:
    if values.empty:
        return None
    averaged = len(values) > 1 and pd.api.types.is_numeric_dtype(values)
    return plain(values.mean() if averaged else values.iloc[0])
