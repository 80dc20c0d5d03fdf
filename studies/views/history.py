"""What has been corrected or reopened: by whom, when, why, and what stood there before."""

from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from gapminer.compute.errors import GapMinerError
from gapminer.studies.state.cells import cell, typable
from gapminer.studies.state.ids import id_list
from gapminer.studies.state.nones import for_program
from gapminer.studies.state.numerals import moment
from gapminer.studies.state.settings import Column
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.corrections import Correction
from gapminer.studies.storage.records import Value
from gapminer.studies.trials.correcting import cells_of_row

FIELDS = ["id", "column", "old", "new", "by", "at", "reason"]


@dataclass(frozen=True)
class _Line:
    made: Correction
    column: Column
    values: list[Value]  # the old and the new


def _lines(snapshot: Snapshot, id: int | None) -> list[_Line]:
    found, settings = snapshot.corrections, snapshot.settings
    if id is not None:
        (number,) = id_list([id])
        if not (found := [each for each in found if each.row == number]):
            cells_of_row(snapshot, number)  # It refuses an unknown id.
    columns, renames, lines = {c.name: c for c in settings.columns}, settings.present_names, []
    for each in found:
        name = renames.get(each.name, each.name) if each.name else "status"
        line = _Line(each, Column(name=name, type="text", role="label"), [*each.change])
        if each.name and name in columns:
            with suppress(GapMinerError):  # The column's type has changed since.
                line = _Line(each, columns[name], [cell(v, columns[name]) for v in each.change])
        lines.append(line)
    return lines


def history_table(snapshot: Snapshot, id: int | None) -> pd.DataFrame:
    rows = [
        [
            line.made.row,
            line.column.name,
            *(for_program(value, line.column) for value in line.values),
            line.made.author,
            line.made.created_at,
            line.made.reason,
        ]
        for line in _lines(snapshot, id)
    ]
    table = pd.DataFrame(rows, columns=FIELDS, dtype=object)
    table["at"] = pd.to_datetime(table["at"].astype(float).round(), unit="s", utc=True)
    return table.astype({"id": "int64", "column": "str", "by": "str", "reason": "str"})


def history_texts(snapshot: Snapshot, id: int | None) -> list[list[str]]:
    """The same as people read it, with every digit."""
    return [
        [str(line.made.row), line.column.name]
        + ["" if value is None else typable(value, line.column) for value in line.values]
        + [line.made.author, moment(line.made.created_at), line.made.reason or ""]
        for line in _lines(snapshot, id)
    ]
