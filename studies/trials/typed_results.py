"""Results that were typed into a batch. They are stored all together, or not at all."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from gapminer.compute.errors import GapMinerError
from gapminer.compute.input_limits import BATCH
from gapminer.studies.rows.importing import widened
from gapminer.studies.state.cells import typable
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.lists import labels_of
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.records import Value, storable
from gapminer.studies.trials.bench_sheet import note_column
from gapminer.studies.trials.correcting import Corrected, correct
from gapminer.studies.trials.doubts import Doubt, DoubtError, doubts_of
from gapminer.studies.trials.entries import Entries, Recorded
from gapminer.studies.trials.recording import store_entries
from gapminer.studies.trials.rounding import same
from gapminer.studies.trials.typed_cells import LONGEST, CellReader, has_stray_unit, means_failure


@dataclass(frozen=True)
class Typed:
    """What was typed in one trial's row."""

    trial: int
    cells: dict[str, str] = field(default_factory=dict)  # by a column's present or former name
    note: str = ""
    failed: bool = False


@dataclass(frozen=True)
class Problem:
    trial: int
    column: str | None  # as it was given; None for the note
    message: str


class UnreadableError(GapMinerError):
    def __init__(self, problems: Sequence[Problem]) -> None:
        more = f" So it is with {len(problems) - 1:,} more." * (len(problems) > 1)
        super().__init__(f"Trial {problems[0].trial}: {problems[0].message}{more}")
        self.problems = problems


@dataclass
class _Read:
    trial: int
    failure: str | None
    values: dict[str, Value] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)


def note_name(snapshot: Snapshot) -> str:
    """The same column as on the bench sheet."""
    return note_column(snapshot.settings, labels_of(snapshot.settings, snapshot.trials))


def _read(snapshot: Snapshot, typed: Sequence[Typed]) -> Iterator[_Read]:
    BATCH.check(len(typed), "The batch")
    settings, renames, note = (
        snapshot.settings,
        snapshot.settings.present_names,
        note_name(snapshot),
    )
    reader = CellReader(snapshot, (text for row in typed for text in row.cells.values()))
    for row in typed:
        read = _Read(row.trial, "failed" if row.failed else None)
        for key, given in row.cells.items():
            text = storable(given).strip()
            try:
                column = settings.column(renames.get(key, key))
                if means_failure(text, column):
                    read.failure = text[:LONGEST]
                elif (value := reader.value(text, column)) is not None:
                    read.values[column.name] = value
                    if has_stray_unit(text, column):
                        said = f"Trial {row.trial} has {column.name} = {text!r}, read as {value}."
                        read.doubts.append(Doubt(row.trial, column.name, said))
            except GapMinerError as error:
                read.problems.append(Problem(row.trial, key, str(error)))
        if len(row.note) > LONGEST:
            said = f"The note is too long; keep it to {LONGEST:,} characters."
            read.problems.append(Problem(row.trial, None, said))
        elif text := storable(row.note).strip():
            read.values[note] = text
        yield read


def _incomplete(entries: Entries) -> Iterator[Doubt]:
    for trial in entries.changed.values():
        needed = entries.snapshot.measured.needed_outcomes if trial.status == "measured" else []
        for name in (name for name in needed if trial.cells.get(name) is None):
            said = f"Trial {trial.id} has no {name}; you can add it later, as a correction."
            yield Doubt(trial.id, name, said)


def record_typed(
    handle: Handle, typed: Sequence[Typed], confirmed: Collection[str] = ()
) -> Recorded:
    """A row with no result and no failure is skipped. Sending the same twice stores it once.

    Raises:
        UnreadableError: with each cell that cannot be read.
        DoubtError: with each doubt whose message is not among the `confirmed`.
    """

    def attempt(snapshot: Snapshot) -> Recorded:
        rows = list(_read(snapshot, typed))
        if problems := [problem for row in rows for problem in row.problems]:
            raise UnreadableError(problems)
        table = pd.DataFrame([row.values for row in rows], range(len(rows)), dtype=object)
        notes = table.filter(items=[note_name(snapshot)])
        settings = widened(snapshot.settings, notes, {}, results=False)
        entries = Entries(snapshot, settings, handle.user, {}, exact=True)
        failures = {place: row.failure for place, row in enumerate(rows) if row.failure}
        entries.enter(table, [row.trial for row in rows], failures, several=False)
        doubts = [doubt for row in rows if row.trial in entries.changed for doubt in row.doubts]
        doubts += [*doubts_of(entries), *_incomplete(entries)]
        if any(doubt.message not in confirmed for doubt in doubts):
            raise DoubtError(doubts)
        if not entries.changed:
            return entries.recorded(())
        return store_entries(handle, snapshot, settings, entries)

    return handle.change(attempt)


def replace_typed(handle: Handle, typed: Typed, seen: int) -> Corrected:
    """Put what was typed in the place of a trial's result, as a correction."""
    snapshot = handle.snapshot()
    (row,) = _read(snapshot, [typed])
    if row.problems:
        raise UnreadableError(row.problems)
    if row.failure:
        raise GapMinerError(
            f"Trial {row.trial} has a result, so it cannot have failed; "
            "exclude its row on the Data page if that result is wrong."
        )
    columns = {column.name: column for column in snapshot.settings.columns}
    values = {n: typable(value, columns[n]) for n, value in row.values.items() if n in columns}
    return correct(handle, row.trial, values, typed.note or "Typed at the same time.", seen)


def already_stored(snapshot: Snapshot, typed: Sequence[Typed]) -> list[int]:
    """The trials that hold all that was typed for them, as when a save's answer got lost."""

    def holds(row: _Read, cells: Mapping[str, Value], status: str) -> bool:
        fits = status == ("failed" if row.failure else "measured") and not row.problems
        return fits and all(same(cells.get(name), value) for name, value in row.values.items())

    rows = ((row, snapshot.by_id.get(row.trial)) for row in _read(snapshot, typed))
    return [trial.id for row, trial in rows if trial and holds(row, trial.cells, trial.status)]
