"""The sheet to take to the bench: what to run, with room for what it gives.

It leaves out the model's expectations, which would only sway whoever measures.
"""

import math
from collections.abc import Collection
from decimal import Decimal

import pandas as pd

from gapminer.compute.errors import GapMinerError, listing, numbered
from gapminer.studies.state.cells import frame_of
from gapminer.studies.state.lists import labels_of
from gapminer.studies.state.settings import TRIAL, Settings
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.tables.printed_form import FORM, PrintedForm
from gapminer.studies.tables.writer import PERCENT
from gapminer.studies.trials.lapsed import no_longer_allowed

_NOTE_NAMES = ("note", "notes", "comment", "comments", "remark", "remarks")
_TYPED_DIGITS = 7  # A number with no more than these was typed or snapped, and stays as it is.
_LEAST_DIGITS = 4
_PARTS_OF_A_RANGE = 10_000
_ADVICE = (
    "Write each result, or 'failed'. Leave it empty if the trial was not run.",
    "If you used another setting, write that in its place.",
)


def note_column(settings: Settings, taken: Collection[str] = ()) -> str:
    """The study's own column for notes, unless that is `taken`, or else a new one."""
    for name in settings.names("label", "ignored"):
        if name.casefold() in _NOTE_NAMES and name not in taken:
            return name
    known = {name.casefold() for name in (*settings.known, *settings.present_names)}
    free = (name for name in _NOTE_NAMES if name not in known)
    return next(free, "note at the bench")


def _short(value: float, span: float) -> float:
    """With the digits that matter in a range of this length."""
    if not math.isfinite(value) or value.is_integer():
        return value
    if len(Decimal(f"{value:.13g}").normalize().as_tuple().digits) <= _TYPED_DIGITS:
        return float(f"{value:.13g}")
    needed = math.ceil(math.log10(abs(value) / span * _PARTS_OF_A_RANGE)) if span > 0 else 0
    whole = len(str(int(abs(value))))
    return float(f"{value:.{min(max(_LEAST_DIGITS, needed, whole), 15)}g}")


def _headers(settings: Settings, names: list[str]) -> dict[str, str]:
    """With their units, unless that spells another column's name."""
    known = {*settings.known, *settings.present_names}
    return {name: name if (label := settings.label(name)) in known else label for name in names}


def _left_out(reasons: dict[int, str]) -> str:
    if not reasons:
        return ""
    return f"Left out {numbered('trial', list(reasons))}, which the rules no longer allow."


def bench_sheet(snapshot: Snapshot) -> pd.DataFrame:
    """The proposals that may be run. `record` takes it back once it is filled in."""
    settings, lapsed = snapshot.settings, no_longer_allowed(snapshot)
    trials = [trial for trial in snapshot.with_status("proposed") if trial.id not in lapsed]
    if not trials:
        why = "The rules no longer allow any proposal" if lapsed else "No proposal is waiting"
        raise GapMinerError(f"{why}, so the sheet would be empty; propose a batch first.")
    measured, labels = snapshot.measured, labels_of(settings, trials)
    given = [*labels, *settings.names("parameter")]
    results = list(dict.fromkeys([*measured.awaited_outcomes, *settings.names("outcome")]))
    cells = [{name: trial.cells.get(name) for name in given} for trial in trials]
    table = frame_of(cells, [*map(settings.column, [*given, *results])], range(len(trials)))
    for axis in measured.space.axes:
        if table[axis.name].dtype.kind == "f":
            span = axis.span[1] - axis.span[0]
            table[axis.name] = [_short(value, span) for value in table[axis.name].tolist()]
    headers, note = _headers(settings, list(table.columns)), note_column(settings, labels)
    numbers = pd.Series([trial.id for trial in trials], name=TRIAL)
    notes = pd.Series(None, table.index, "str", note)
    sheet = pd.concat([numbers, table.rename(columns=headers), notes], axis=1)

    shares = [name for name in headers if settings.is_percent(name)]
    asked = [name for name in results if name in shares]
    sheet.attrs = {
        PERCENT: shares,
        FORM: PrintedForm(
            snapshot.header.name,
            [*_ADVICE, *[f"Give {listing(asked, 2)} with a % sign."] * bool(asked)],
            [*(headers[name] for name in results), note],
            {headers[name]: unit for name, unit in settings.units.items() if name in headers},
            _left_out(lapsed),
        ),
    }
    return sheet
