"""What a table of results would change in a study, worked out without touching it."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial

import pandas as pd

from gapminer.compute.errors import GapMinerError, counted, listing
from gapminer.studies.state.cells import cell, rows_of
from gapminer.studies.state.outputs import needed_outcomes
from gapminer.studies.state.settings import TRIAL, Column, Settings
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.records import Finished, Status, Trial, storable
from gapminer.studies.trials.pairing import Pairing
from gapminer.studies.trials.rounding import Cells, Rounding, same
from gapminer.studies.trials.superseded import FormerProposals, paired, without_superseded
from gapminer.studies.trials.unusual import NewResult, Unusual, unusual_among

_NUMBER = Column(name=TRIAL, type="number", role="label")
_INFINITE = (math.inf, -math.inf)
_NOTE = re.compile(r"(?i)(notes?|comments?|remarks?|reason)")
_MOST_NAMED = 5  # unusual results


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
    unusual: Sequence[int] = ()  # recorded, but so far from the rest that they may be typos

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


@dataclass(frozen=True, slots=True)
class _Row:
    position: int  # in the table, from 1
    number: int | None  # of its trial
    given: Cells  # without empty and infinite cells
    infinite: list[str]
    failure: str | None  # what it says in place of a result


def _trial_number(given: object) -> int | None:
    number = cell(given, _NUMBER)
    if isinstance(number, float) and not number.is_integer():
        raise GapMinerError(
            f"{number} is no trial number; use the one that came with the proposal."
        )
    return None if number is None else int(number)


class Entries:
    """`changed` are trials of the study, with their results; `added` are new.

    Until it is stored, the trial `added[n]` goes by the number `~n`.
    """

    def __init__(
        self,
        snapshot: Snapshot,
        settings: Settings,
        user: str,
        origin: Mapping[str, str],
        *,
        exact: bool = False,
    ) -> None:
        """`origin` is empty for a program's rows. It tells a file by its content and its name.

        With `exact`, a setting that differs from the proposal's was changed, never just rounded.
        """
        self.snapshot, self.user, self.origin, self.exact = snapshot, user, origin, exact
        self.columns = {column.name: column for column in settings.columns}
        self.parameters, self.outcomes = settings.names("parameter"), settings.names("outcome")
        self.needed = set(needed_outcomes(settings) or self.outcomes)
        self.changed: dict[int, Trial] = {}
        self.added: list[Finished] = []
        self._result = Recorded()
        self._new: list[NewResult] = []
        self.unusual: list[Unusual] = []

    def recorded(self, ids: Sequence[int]) -> Recorded:
        """What was done, now that the added trials have these ids."""
        measured, failed = (
            [ids[~number] if number < 0 else number for number in numbers]
            for numbers in (self._result.measured, self._result.failed)
        )
        odd = [replace(u, trial=ids[~u.trial]) if u.trial < 0 else u for u in self.unusual]
        notes = [*self._result.notes, *map(self._doubt, odd[:_MOST_NAMED])]
        if len(odd) > _MOST_NAMED:
            notes.append(f"{len(odd) - _MOST_NAMED:,} more results are as far from the rest.")
        unusual = list(dict.fromkeys(each.trial for each in odd))
        return replace(self._result, measured=measured, failed=failed, unusual=unusual, notes=notes)

    def _doubt(self, odd: Unusual) -> str:
        say = partial(self.snapshot.settings.shown, odd.column, digits=6)
        meant = "" if odd.meant is None else f" for {say(odd.meant)}"
        return (
            f"Trial {odd.trial} has {odd.column} = {say(odd.value)}, far outside the others "
            f"({say(odd.low)} to {say(odd.high)}); if that is a typo{meant}, correct it."
        )

    def enter(
        self,
        table: pd.DataFrame,
        numbers: Sequence[object],
        failures: Mapping[int, str],
        *,
        several: bool,
    ) -> None:
        """`failures` go by the index. With `several` rows in all, a mistake names its row."""
        cells, rows, position = rows_of(table), [], 0
        self.rounding = Rounding(cells, lambda: self.snapshot.measured.space)
        self.pending = Pairing(self.snapshot.pending, self.rounding, self.parameters)
        self.former = FormerProposals(
            self.snapshot.pending, self.snapshot.corrected, self.parameters
        )

        @contextmanager
        def naming_the_row() -> Iterator[None]:
            try:
                yield
            except GapMinerError as error:
                where = f"Row {position}: " if several else ""
                raise GapMinerError(f"{where}{error} Nothing was recorded.") from None

        with naming_the_row():
            for position, number, row in zip(table.index + 1, numbers, cells, strict=True):
                failure = failures.get(position - 1)
                if typed := self._typed(position, _trial_number(number), row, failure):
                    rows.append(typed)
        known = self._known(rows, numbered=not pd.isna(numbers).all()) if self.origin else {}
        with naming_the_row():
            for typed in rows:
                if (position := typed.position) in known:
                    self._result.repeated.append(known[position].id)
                else:
                    self._take(typed)
        self.unusual = list(unusual_among(self.snapshot, self._new))

    def _typed(
        self, position: int, number: int | None, row: Cells, failure: str | None
    ) -> _Row | None:
        """None for a row without a result."""
        typed = ((name, cell(value, self.columns[name])) for name, value in row.items())
        given = {name: value for name, value in typed if value is not None}
        if number is not None:
            self.snapshot.trial(number)
        infinite = [name for name, value in given.items() if value in _INFINITE]
        if bad := [name for name in infinite if name in self.parameters]:
            raise GapMinerError(f"The parameter {listing(bad)} is infinite; correct it.")
        if not failure and given.keys().isdisjoint(self.outcomes or self.parameters):
            self._result.blank += 1
            return None
        for name in infinite:
            del given[name]
        return _Row(position, number, given, infinite, failure)

    def _known(self, rows: list[_Row], numbered: bool) -> dict[int, Trial]:
        """By position, the trials of the rows that this file has brought before."""
        file, name = self.origin["file"], self.origin["file_name"]
        own, others = [], []
        for trial in self.snapshot.trials:
            if trial.details.get("file_name") == name or trial.details.get("file") == file:
                own.append(trial)
            elif trial.status == "measured":
                others.append(trial)
        rows = [row for row in rows if row.number is None]
        known = self._paired(own, rows)
        rest = [row for row in rows if row.position not in known]
        if not numbered and 0 < len(rest) <= len(others) and self._is_telling(rows):
            # A file of which every result is known has been sent before, under another name.
            copied = self._paired(others, rest)
            return known | copied if len(copied) == len(rest) else known
        return known

    def _paired(self, trials: list[Trial], rows: list[_Row]) -> dict[int, Trial]:
        """A failure is never paired with a result, though it fits every one at its settings."""
        known: dict[int, Trial] = {}
        for failed in (False, True):
            these = [row for row in rows if bool(row.failure) == failed]
            among = [t for t in trials if t.status != "measured"] if failed else trials
            taken = {trial.id for trial in known.values()}
            if these and (among := [trial for trial in among if trial.id not in taken]):
                found = paired(
                    among,
                    [row.given for row in these],
                    self.snapshot.corrected,
                    lambda some: Pairing(some, self.rounding, self.parameters, self.outcomes),
                )
                known |= {row.position: t for row, t in zip(these, found, strict=True) if t}
        return known

    def _is_telling(self, rows: list[_Row]) -> bool:
        """One whole number may well come out twice."""
        if not self.outcomes or any(row.infinite or row.failure for row in rows):
            return False
        values = (rows[0].given.get(name) for name in self.outcomes)
        return len(rows) > 1 or any(isinstance(value, float) and value % 1 for value in values)

    def _take(self, row: _Row) -> None:
        if row.number is not None:
            trial = self.changed.get(row.number) or self.snapshot.trial(row.number)
        elif proposal := self._proposal_of(row.given):
            trial = proposal
        else:
            self._add(row)
            return
        self.pending.take(trial)
        if trial.id in (versions := self.snapshot.corrected):
            given = without_superseded(row.given, trial, versions, self.rounding)
            if old := [name for name in row.given if name not in given]:
                self._result.notes.append(f"Trial {trial.id} keeps its corrected {listing(old)}.")
            row = replace(row, given=given)
        if row.failure and trial.status == "failed":
            self._result.repeated.append(trial.id)
        else:
            (self._complete if trial.status == "measured" else self._finish)(trial, row)

    def _proposal_of(self, given: Cells) -> Trial | None:
        """The first that is equal or, for a file, the one that rounds to it."""
        if (equal := self.pending.take_equal(given)) or not self.origin:
            return equal
        if len(near := self.pending.near(given)) > 1:
            raise GapMinerError(
                f"Its rounded values fit the proposals {listing(t.id for t in near)} alike; "
                f"add the column {TRIAL!r} with the number of the one that was run."
            )
        return near[0] if near else self.former.find(given, self.rounding, self.changed)

    def _fate(self, number: int, row: _Row) -> tuple[Status, str | None]:
        reason = f"{listing(row.infinite)} was infinite." if row.infinite else None
        if row.failure:
            notes = (value for name, value in row.given.items() if _NOTE.fullmatch(name))
            reason = storable(": ".join([row.failure, *map(str, notes)]))[:1000]
        failed = row.failure or not self.needed.isdisjoint(row.infinite)
        (self._result.failed if failed else self._result.measured).append(number)
        return "failed" if failed else "measured", reason

    def _add(self, row: _Row) -> None:
        status, reason = self._fate(~len(self.added), row)
        cells, by = {**dict.fromkeys(self.parameters), **row.given}, f"{self.user}, by hand"
        if status == "measured":
            self._new.append(NewResult(~len(self.added), row.given, {}))
        self.added.append(Finished(status, cells, self.origin, self.user, by, reason))

    def _finish(self, trial: Trial, row: _Row) -> None:
        given, proposed = row.given, trial.cells
        changed = {n: value for n, value in given.items() if not same(proposed.get(n), value)}
        if rounded := [
            name
            for name in ([] if self.exact else self.parameters)
            if name in changed and self.rounding.is_just(name, proposed.get(name), given[name])
        ]:
            changed = {name: value for name, value in changed.items() if name not in rounded}
            self._result.rounded.append(trial.id)
        if altered := any(name in self.parameters and name in proposed for name in changed):
            self._result.altered.append(trial.id)
        status, reason = self._fate(trial.id, row)
        if status == "measured":
            self._new.append(NewResult(trial.id, given, {} if altered else trial.predicted))
        self.changed[trial.id] = replace(
            trial,
            status=status,
            reason=reason,
            cells={**proposed, **changed},
            details={**trial.details, **self.origin} if row.number is None else trial.details,
            predicted={} if altered else trial.predicted,  # It was made for another configuration.
            verified_by=f"{self.user}, by hand",
            revision=None,
        )

    def _complete(self, trial: Trial, row: _Row) -> None:
        """A measured trial may gain outcomes that it lacked, but none is ever overwritten."""
        if row.failure:
            raise GapMinerError(
                f"Trial {trial.id} has a result already, so it cannot have failed; "
                "empty that cell, or exclude the trial's row if its result is wrong."
            )
        for name, value in {**row.given, **dict.fromkeys(row.infinite, math.inf)}.items():
            known = trial.cells.get(name)
            if known is not None and not self.rounding.is_just(name, known, value):
                raise GapMinerError(
                    f"Trial {trial.id} already has {name!r} = {known!r}, not {value!r}; record a "
                    "repeat without its trial number, or correct the trial if the first was wrong."
                )
        if new := {n: value for n, value in row.given.items() if trial.cells.get(n) is None}:
            self.changed[trial.id] = replace(trial, cells={**trial.cells, **new}, reason=None)
            self._result.measured.append(trial.id)
            self._new.append(NewResult(trial.id, new, trial.predicted))
        else:
            self._result.repeated.append(trial.id)
