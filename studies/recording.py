"""Results that come by hand. A table is recorded whole or not at all, and only once."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from gapminer.compute.errors import GapMinerError, counted, listing, numbered
from gapminer.studies.cells import cell, rows_of
from gapminer.studies.evaluators.base import Value
from gapminer.studies.handle import Handle
from gapminer.studies.importing import (
    Source,
    new_units,
    read_for,
    require_outcome,
    require_parameters,
    source_name,
    table_digest,
    widened,
)
from gapminer.studies.matching import Cells, Rounding, same
from gapminer.studies.settings import TRIAL, Column, Settings
from gapminer.studies.storage.ledger import Ledger
from gapminer.studies.storage.records import PENDING, Draft, Trial, storable
from gapminer.studies.subjects import needed_outcomes
from gapminer.studies.tables.options import Options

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
    rounded: list[int] = field(default_factory=list)  # came back with parameters rounded
    notes: list[str] = field(default_factory=list)  # on how the table was read

    def __str__(self) -> str:
        parts = [f"Recorded {counted(len(self.measured), 'result')}."]
        if self.failed:
            parts.append(f"Failed, with no usable outcome: trial {listing(self.failed)}.")
        if self.repeated:
            parts.append(f"Skipped {counted(len(self.repeated), 'row')} recorded before.")
        if self.blank:
            parts.append(f"Skipped {counted(self.blank, 'row')} with no outcome filled in.")
        if self.altered:
            parts.append(f"Took the parameters given, not those proposed: {listing(self.altered)}.")
        if self.rounded:
            parts.append(
                f"Kept the proposed values of rounded parameters: {listing(self.rounded)}."
            )
        return " ".join([*parts, *self.notes])


def record(handle: Handle, source: Source, name: str | None, options: Options) -> Recorded:
    snapshot = handle.snapshot()
    runs = read_for(snapshot, source, name, options)
    table = runs.reading.table[~runs.unfinished]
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
        settings = widened(before, table, runs.reading.units, results=not before.names("outcome"))
        if settings != before:
            ledger.set_settings(settings.model_dump(mode="json"))
        rows = rows_of(table)
        rounding = Rounding(rows, snapshot.measured.space)
        recorder = _Recorder(ledger, settings, handle.user, origin, rounding)
        recorder.result.notes += [*runs.notes("which were skipped"), *new_units(before, settings)]
        if origin and pd.isna(numbers).all():
            recorder.notice_copy(rows)
        for position, number, row in zip(table.index + 1, numbers, rows, strict=True):
            try:
                recorder.take(_trial_number(number), row)
            except GapMinerError as error:
                where = f"Row {position}: " if len(runs.unfinished) > 1 else ""
                raise GapMinerError(f"{where}{error} Nothing was recorded.") from None
        if done := recorder.result.measured + recorder.result.failed:
            ledger.journal.note(handle.user, f"recorded {numbered('trial', done)}")
        return recorder.result


def _trial_number(given: object) -> int | None:
    number = cell(given, _NUMBER)
    if isinstance(number, float) and not number.is_integer():
        raise GapMinerError(
            f"{number} is no trial number; use the one that came with the proposal."
        )
    return None if number is None else int(number)


class _Recorder:
    def __init__(
        self,
        ledger: Ledger,
        settings: Settings,
        user: str,
        origin: Mapping[str, str],
        rounding: Rounding,
    ) -> None:
        self.ledger, self.user, self.origin = ledger, user, origin
        self.rounding = rounding
        self.columns = {column.name: column for column in settings.columns}
        self.parameters, self.outcomes = settings.names("parameter"), settings.names("outcome")
        self.needed = needed_outcomes(settings)
        trials = ledger.trials()
        self.pending = [trial for trial in trials if trial.status in PENDING]
        self.from_this_file = [
            t for t in trials if any(t.details.get(key) == value for key, value in origin.items())
        ]
        self.measured = [trial for trial in trials if trial.status == "measured"]
        self.result = Recorded()

    def notice_copy(self, rows: list[dict[str, Value]]) -> None:
        """A file of which every result is known has been sent before, under another name."""
        others, found = [*self.measured], []
        results = [row for row in rows if any(row.get(name) is not None for name in self.outcomes)]
        for row in results:
            if not (earlier := self._pop_match(others, row, self._compared(row))):
                return
            found.append(earlier)
        # One whole number may well come out twice.
        if len(results) > 1 or any(
            isinstance(value := row.get(name), float) and value % 1
            for row in results
            for name in self.outcomes
        ):
            self.from_this_file = found

    def _compared(self, given: Cells) -> list[str]:
        return [*self.parameters, *(name for name in self.outcomes if given.get(name) is not None)]

    def _pop_match(self, trials: list[Trial], given: Cells, names: list[str]) -> Trial | None:
        """The first that is equal or, for a file, the one that rounds to it."""
        near = [trial for trial in trials if self.rounding.fits(trial.cells, given, names)]
        equal = [t for t in near if all(same(t.cells.get(n), given.get(n)) for n in names)]
        near = near if self.origin else equal
        if len(near) > 1 and not equal and trials is self.pending:
            raise GapMinerError(
                f"Its rounded values fit the proposals {listing(t.id for t in near)} alike; "
                f"add the column {TRIAL!r} with the number of the one that was run."
            )
        if near:
            trials.remove((equal or near)[0])
        return next(iter(equal or near), None)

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
            if earlier := self._pop_match(self.from_this_file, given, self._compared(given)):
                self.result.repeated.append(earlier.id)
                return
            trial = self._pop_match(self.pending, given, self.parameters) or self._new_trial(given)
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
        if rounded := [
            name
            for name in self.parameters
            if name in changed and self.rounding.is_just(name, trial.cells.get(name), given[name])
        ]:
            changed = {name: value for name, value in changed.items() if name not in rounded}
            self.result.rounded.append(trial.id)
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
            known = trial.cells.get(name)
            if known is not None and not self.rounding.is_just(name, known, value):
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
