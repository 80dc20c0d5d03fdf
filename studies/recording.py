"""Results that come by hand. A table is recorded whole or not at all, and only once."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from gapminer.compute.errors import GapMinerError, counted, listing
from gapminer.studies.cells import cell, rows_of
from gapminer.studies.evaluators.base import Value
from gapminer.studies.handle import Handle
from gapminer.studies.importing import (
    Source,
    read_for,
    require_outcome,
    require_parameters,
    source_name,
    table_digest,
    widened,
)
from gapminer.studies.settings import TRIAL, Column, Settings
from gapminer.studies.storage.ledger import Ledger
from gapminer.studies.storage.records import PENDING, Draft, Trial, storable
from gapminer.studies.subjects import needed_outcomes

RECORDED = "recorded"  # the strategy of a result that nothing proposed
_NUMBER = Column(name=TRIAL, type="number", role="label")


@dataclass
class Recorded:
    """What `Study.record` did, as trial numbers."""

    measured: list[int] = field(default_factory=list)
    failed: list[int] = field(default_factory=list)
    repeated: list[int] = field(default_factory=list)  # recorded before, with the same values
    altered: list[int] = field(default_factory=list)  # run with other parameters than proposed
    blank: int = 0  # rows without a result

    def __str__(self) -> str:
        parts = [f"Recorded {counted(len(self.measured), 'result')}."]
        if self.failed:
            parts.append(f"Failed, for an infinite outcome: trial {listing(self.failed)}.")
        if self.repeated:
            parts.append(f"Skipped {counted(len(self.repeated), 'row')} recorded before.")
        if self.blank:
            parts.append(f"Skipped {counted(self.blank, 'row')} with no outcome filled in.")
        if self.altered:
            parts.append(f"Took the parameters given, not those proposed: {listing(self.altered)}.")
        return " ".join(parts)


def record(handle: Handle, source: Source, name: str | None = None) -> Recorded:
    table = read_for(handle.snapshot().settings, source, name).table
    numbers = table.pop(TRIAL).tolist() if TRIAL in table else [None] * len(table)
    # A program means what it sends twice. A file may come again by a slip, or with more rows.
    origin = {}
    if not isinstance(source, pd.DataFrame):
        origin = {"file": table_digest(table), "file_name": storable(source_name(source, name))}
    with handle.writing() as ledger:
        before = Settings.from_stored(ledger.header.settings)
        require_outcome(table, before)
        if pd.isna(numbers).any():
            require_parameters(table, before)
        table = table[[n for n in table if n in before.names() or table[n].notna().any()]]
        settings = widened(before, table, results=not before.names("outcome"))
        if settings != before:
            ledger.set_settings(settings.model_dump(mode="json"))
        recorder = _Recorder(ledger, settings, handle.user, origin)
        for position, (number, row) in enumerate(zip(numbers, rows_of(table), strict=True), 1):
            try:
                recorder.take(_trial_number(number), row)
            except GapMinerError as error:
                where = f"Row {position}: " if len(table) > 1 else ""
                raise GapMinerError(f"{where}{error} Nothing was recorded.") from None
        return recorder.result


def _trial_number(given: object) -> int | None:
    number = cell(given, _NUMBER)
    if isinstance(number, float) and not number.is_integer():
        raise GapMinerError(
            f"{number} is no trial number; use the one that came with the proposal."
        )
    return None if number is None else int(number)


def same(first: Value, second: Value) -> bool:
    """Equal, but for the digits that a spreadsheet drops."""
    if isinstance(first, int | float) and isinstance(second, int | float):
        whole = isinstance(first, int) and isinstance(second, int)
        return first == second if whole else math.isclose(first, second, rel_tol=1e-9)
    return first == second


def _pop_match(trials: list[Trial], given: Mapping[str, Value], names: list[str]) -> Trial | None:
    for index, trial in enumerate(trials):
        if all(same(trial.cells.get(name), given.get(name)) for name in names):
            return trials.pop(index)
    return None


class _Recorder:
    def __init__(
        self, ledger: Ledger, settings: Settings, user: str, origin: Mapping[str, str]
    ) -> None:
        self.ledger, self.user, self.origin = ledger, user, origin
        self.columns = {column.name: column for column in settings.columns}
        self.parameters, self.outcomes = settings.names("parameter"), settings.names("outcome")
        self.needed = needed_outcomes(settings)
        trials = ledger.trials()
        self.pending = [trial for trial in trials if trial.status in PENDING]
        self.from_this_file = [
            t for t in trials if any(t.details.get(key) == value for key, value in origin.items())
        ]
        self.result = Recorded()

    def take(self, number: int | None, row: Mapping[str, Value]) -> None:
        typed = {name: cell(value, self.columns[name]) for name, value in row.items()}
        given = {name: value for name, value in typed.items() if value is not None}
        trial = None if number is None else self.ledger.trial(number)
        infinite = [name for name, value in given.items() if value in (math.inf, -math.inf)]
        if bad := [name for name in infinite if name in self.parameters]:
            raise GapMinerError(f"The parameter {listing(bad)} is infinite; correct it.")
        if not any(name in given for name in self.outcomes or self.parameters):
            self.result.blank += 1
            return
        given = {name: value for name, value in given.items() if name not in infinite}
        if trial is None:
            compared = [*self.parameters, *(name for name in self.outcomes if name in given)]
            if earlier := _pop_match(self.from_this_file, given, compared):
                self.result.repeated.append(earlier.id)
                return
            trial = _pop_match(self.pending, given, self.parameters) or self._new_trial(given)
        self.pending = [other for other in self.pending if other.id != trial.id]
        if trial.status == "measured":
            self._complete(trial, given, infinite)
        else:
            self._finish(trial, given, infinite, by_number=number is not None)

    def _new_trial(self, given: Mapping[str, Value]) -> Trial:
        draft = Draft({name: given.get(name) for name in self.parameters})
        return self.ledger.trial(self.ledger.add_trials([draft], RECORDED, self.user)[0])

    def _finish(
        self, trial: Trial, given: Mapping[str, Value], infinite: list[str], by_number: bool
    ) -> None:
        changed = {n: value for n, value in given.items() if not same(trial.cells.get(n), value)}
        values = {"cells": {**trial.cells, **changed}, "verified_by": f"{self.user}, by hand"}
        if not by_number:
            values["details"] = {**trial.details, **self.origin}
        if any(name in self.parameters and name in trial.cells for name in changed):
            self.result.altered.append(trial.id)
            values["predicted"] = {}  # It was made for another configuration.
        reason = f"{listing(infinite)} was infinite." if infinite else None
        failed = set(infinite) & set(self.needed or self.outcomes)
        self.ledger.finish_trial(
            trial.id, "failed" if failed else "measured", reason=reason, **values
        )
        (self.result.failed if failed else self.result.measured).append(trial.id)

    def _complete(self, trial: Trial, given: Mapping[str, Value], infinite: list[str]) -> None:
        """A measured trial may gain outcomes that it lacked, but none is ever overwritten."""
        for name, value in {**given, **dict.fromkeys(infinite, math.inf)}.items():
            if (known := trial.cells.get(name)) is not None and not same(known, value):
                raise GapMinerError(
                    f"Trial {trial.id} already has {name!r} = {known!r}, not {value!r}; record a "
                    "repeat without its trial number, and exclude the first if it was wrong."
                )
        if new := {name: value for name, value in given.items() if trial.cells.get(name) is None}:
            cells = {**trial.cells, **new}
            self.ledger.finish_trial(trial.id, "measured", cells=cells, revision=trial.revision)
            self.result.measured.append(trial.id)
        else:
            self.result.repeated.append(trial.id)
