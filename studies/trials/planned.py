"""Results for the rows of a list or a plan, which come without the number of a trial."""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.studies.search.offer import offer_of
from gapminer.studies.state.cells import conform, plain, rows_of
from gapminer.studies.state.failures import lacking
from gapminer.studies.state.settings import TRIAL
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.records import Finished


def _keys(table: pd.DataFrame) -> list[tuple[Any, ...]]:
    """Equal for rows that have been through a spreadsheet."""
    return [
        tuple(float(f"{v:.12g}") if isinstance(v, float) else v for v in row.values())
        for row in rows_of(table)
    ]


def _has_plan(snapshot: Snapshot) -> bool:
    measured = snapshot.measured
    return bool(
        measured.awaited or measured.guessed_plans or snapshot.settings.blank_rows == "planned"
    )


def are_the_plans_own(snapshot: Snapshot, numbers: Sequence[object]) -> bool:
    """Whether a sheet's column "trial" numbers the rows of a plan, and not the study's trials."""
    if TRIAL not in snapshot.settings.names() or not _has_plan(snapshot):
        return False
    given = {number for number in map(plain, numbers) if number is not None}
    own = snapshot.measured.table[TRIAL].isin(given).any()
    return bool(own) and not given <= snapshot.by_id.keys()


def known_rows(
    snapshot: Snapshot, table: pd.DataFrame, numbers: Sequence[object], file_name: str | None
) -> tuple[Array, list[int]]:
    """Which rows of a plan or an imported log that has come back are known, and their ids.

    A row is if it has the parameters and the results of one that no earlier row has matched.
    """
    known, ids = np.zeros(len(table), bool), list[int]()
    same_file = [part for part in snapshot.imports if part.source == file_name]
    if len(table) < 2 or not pd.isna(numbers).all() or not (same_file or snapshot.may_list_rows):
        return known, ids
    measured, settings = snapshot.measured, snapshot.settings
    rows = measured.table
    if not (measured.awaited or measured.guessed_plans or settings.blank_rows == "planned"):
        if not same_file:
            return known, ids
        rows = pd.concat(rows.loc[p.first_id : p.first_id + p.rows - 1] for p in same_file)
    used = [c for c in settings.columns if c.role in ("parameter", "outcome") and c.name in table]
    # A cell of the wrong type is for `Entries` to explain, with its row.
    if any(c.type == "number" and table[c.name].dtype.kind not in "iuf" for c in used):
        table = table.copy(deep=False)
        for name in (column.name for column in used if column.type == "number"):
            table[name] = pd.to_numeric(table[name], errors="coerce")
    outcomes = [column.name for column in used if column.role == "outcome"]
    sent, held = conform(table, used), conform(rows, used)
    held, filled = held[~lacking(held, outcomes)], np.flatnonzero(~lacking(sent, outcomes))
    holders: dict[tuple[Any, ...], deque[int]] = defaultdict(deque)
    for id, key in zip(held.index.tolist(), _keys(held), strict=True):
        holders[key].append(id)
    for place, key in zip(filled, _keys(sent.iloc[filled]), strict=True):
        if holders.get(key):
            known[place] = True
            ids.append(holders[key].popleft())
    return known, ids


def with_their_rows(snapshot: Snapshot, added: Sequence[Finished]) -> list[Finished]:
    """Results that nothing proposed take the rows that they equal, and those rows' labels."""
    possible = added and snapshot.may_list_rows and snapshot.settings.names("parameter")
    if not possible or not (offer := offer_of(snapshot)):
        return list(added)
    measured = snapshot.measured
    codes = measured.space.applied(measured.codes_for([each.cells for each in added]))
    return [
        replace(each, cells={**row[0], **each.cells}, details={**each.details, **row[1]})
        if row
        else each
        for each, row in zip(added, offer.taken(codes), strict=True)
    ]
