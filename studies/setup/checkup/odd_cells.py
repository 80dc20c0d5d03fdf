"""Penalty values and likely typos, in outcomes and in settings."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from gapminer.compute.odd_values import Odd
from gapminer.studies.setup.checkup.finding import (
    MOST_COLUMNS,
    MOST_EXCLUDED,
    Answer,
    Finding,
    dismissal,
    exclusion,
    rows_named,
)
from gapminer.studies.setup.guessing.kinds import infer_kind
from gapminer.studies.state.cells import finite_numbers
from gapminer.studies.state.failures import is_set_aside, unexplained, value_key
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.settings import Column
from gapminer.studies.state.wild import wild_rows

_MAY_BE_UNLIMITED = re.compile(r"max|depth|jobs|limit|top.?k|threads|workers|layer|index", re.I)
_SCORE = re.compile(r"acc|f1|precision|recall|top.?\d", re.I)


def odd_cells(measured: Measured) -> Iterator[Finding]:
    settings, wild = measured.settings, wild_rows(measured.believed)
    outcomes = dict.fromkeys([*measured.needed_outcomes, *settings.names("outcome")])
    for name in [*[*outcomes][:MOST_COLUMNS], *settings.names("parameter")[:MOST_COLUMNS]]:
        if (column := settings.column(name)).type == "number":
            for odd in unexplained(settings, measured.rows, name):
                if not _is_ordinary(column, odd):
                    yield (finding := _finding(measured, column, odd))
                    if name in wild and measured.rows.index[wild[name]] in finding.rows:
                        del wild[name]
    yield from (_contradicted(measured, name, row) for name, row in wild.items())


def _contradicted(measured: Measured, name: str, row: int) -> Finding:
    """A value that is ordinary in its column, but not for its settings."""
    settings, ids = measured.settings, [int(measured.rows.index[row])]
    value = float(finite_numbers(measured.rows[name])[row])
    message = (
        f"{rows_named(ids)} has {name!r} = {settings.shown(name, value)}, which similar rows "
        "contradict; the model does without it until you say that it is real."
    )
    real = dismissal("It is real", value_key(settings, name, value))
    return Finding("typo", message, (name,), (exclusion(ids), real), ids, serious=True)


def _is_ordinary(column: Column, odd: Odd) -> bool:
    if column.role == "outcome":  # A classifier that learned nothing scores a tenth, or so.
        return not odd.is_code and odd.value < odd.usual[0] and bool(_SCORE.search(column.name))
    low, high = (
        end if end is not None else usual
        for end, usual in zip((column.low, column.high), odd.usual, strict=True)
    )
    allowed = odd.value in column.values if column.values else low <= odd.value <= high
    return allowed or (odd.value == -1 and bool(_MAY_BE_UNLIMITED.search(column.name)))


def _finding(measured: Measured, column: Column, odd: Odd) -> Finding:
    settings, name = measured.settings, column.name
    here = finite_numbers(measured.rows[name]) == odd.value
    ids, is_outcome = measured.rows.index[here].tolist(), column.role == "outcome"
    value, low, high = (settings.shown(name, each) for each in (odd.value, *odd.usual))
    has = "has" if len(ids) == 1 else "have"
    fact = f"{rows_named(ids)} {has} {name!r} = {value}, where the others run from {low} to {high}"
    real = dismissal("It is real", value_key(settings, name, odd.value))
    needed = not is_outcome or name in {*measured.needed_outcomes, *measured.awaited_outcomes}
    answers = []
    if len(ids) <= MOST_EXCLUDED and needed:
        leave_out = exclusion(ids)
        answers.append(Answer(leave_out.label, leave_out.changes | _kind(measured, column, here)))
    if is_outcome:
        stated = {"failure_values": {name: [*column.failure_values, odd.value]}}
        means = Answer("It means a failure" if needed else "Treat it as missing", stated)
        answers.insert(0 if odd.meant is None else len(answers), means)
    if odd.meant is not None:
        guess = f"is it a typo for {settings.shown(name, odd.meant, 6)}?"
    elif not is_outcome:
        guess = "is it a typo, or a code for a missing value?"
    elif needed and is_set_aside(settings, name, odd):
        guess = "the search takes it for a failed trial until you say otherwise."
    else:
        guess = "does it stand for a failure?"
    kind = "penalty" if is_outcome and odd.meant is None else "typo"
    return Finding(kind, f"{fact}; {guess}", (name,), (*answers, real), ids, serious=needed)


def _kind(measured: Measured, column: Column, odd_rows: np.ndarray) -> dict[str, Any]:
    """One huge value is enough to have put a setting on a log axis."""
    if column.role != "parameter" or (column.low, column.high, column.values) != (None,) * 3:
        return {}
    cells = measured.rows[column.name]
    guessed, right = infer_kind(cells), infer_kind(cells[~odd_rows])
    return {"kinds": {column.name: right}} if column.kind == guessed != right else {}
