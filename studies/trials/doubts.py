"""What a page asks about before it stores results: values that may well be slips."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from gapminer.compute.errors import GapMinerError
from gapminer.studies.state.cells import typable
from gapminer.studies.state.numerals import likely_ends
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.records import Trial
from gapminer.studies.trials.entries import Entries
from gapminer.studies.trials.rounding import is_number, same
from gapminer.studies.trials.unusual import Unusual

_LEEWAY = 0.1  # of a setting's range, by which what was really set may overshoot it


@dataclass(frozen=True)
class Doubt:
    trial: int | None  # None for a row that nothing proposed
    column: str
    message: str
    meant: str | None = None  # as it would be typed


class DoubtError(GapMinerError):
    """Nothing was stored. The same goes through once its doubts are confirmed."""

    def __init__(self, doubts: Sequence[Doubt]) -> None:
        super().__init__(f"{doubts[0].message} Correct it, or confirm it; nothing was stored.")
        self.doubts = doubts


def doubts_of(entries: Entries) -> list[Doubt]:
    snapshot, doubts = entries.snapshot, []
    for odd in entries.unusual:
        say = partial(snapshot.settings.shown, odd.column, digits=6)
        trial = odd.trial if odd.trial > 0 else None
        message = (
            f"{f'Trial {trial}' if trial else 'A new row'} has {odd.column} = {say(odd.value)}, "
            f"far outside the others ({say(odd.low, digits=4)} to {say(odd.high, digits=4)})."
        )
        meant = odd.meant or (_as_expected(snapshot.trial(trial), odd) if trial else None)
        text = typable(meant, snapshot.settings.column(odd.column)) if meant else None
        doubts.append(Doubt(trial, odd.column, message, text))
    for changed in entries.changed.values():
        doubts += _odd_settings(snapshot, changed)
    return doubts


def _as_expected(trial: Trial, odd: Unusual) -> float | None:
    """With its decimal point moved into the trial's likely range, if just one place does that."""
    if odd.column not in trial.predicted:
        return None
    low, high = likely_ends(*trial.predicted[odd.column])
    moved = (float(f"{odd.value * 10.0**shift:.12g}") for shift in (-3, -2, -1, 1, 2, 3))
    fitting = [value for value in moved if low <= value <= high]
    return fitting[0] if len(fitting) == 1 else None


def _odd_settings(snapshot: Snapshot, trial: Trial) -> Iterator[Doubt]:
    proposed, settings = snapshot.trial(trial.id).cells, snapshot.settings
    for axis in snapshot.measured.space.axes:
        name, value = axis.name, trial.cells.get(axis.name)
        if value is None or same(proposed.get(name), value):
            continue
        say = partial(settings.shown, name, digits=6)
        start = f"Trial {trial.id} was run with {name} = {say(value)}"
        if axis.is_ordered and is_number(value):
            low, high = axis.span
            if not low - _LEEWAY * (high - low) <= value <= high + _LEEWAY * (high - low):
                message = f"{start}, outside its range ({say(low)} to {say(high)})."
                yield Doubt(trial.id, name, message)
        elif value not in axis.levels:
            yield Doubt(trial.id, name, f"{start}, which is new to the study.")
