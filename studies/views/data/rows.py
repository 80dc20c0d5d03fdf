"""A window on the measured rows, for a grid that scrolls through any number of them."""

from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.studies.state.cells import rows_of
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.cache import Recent
from gapminer.studies.storage.records import Value

MOST_ROWS = 500
_ORDERS: Recent[Array] = Recent(4)


@dataclass(frozen=True)
class Row:
    id: int
    state: str  # "front", "excluded" or ""
    cells: list[Value]


def _states(snapshot: Snapshot) -> Array:
    measured = snapshot.measured
    states = np.where(measured.excluded, 2, 1)
    states[np.flatnonzero(~measured.excluded)[measured.front]] = 0
    return states


def _order(snapshot: Snapshot, focus: Focus, by: int | str, descending: bool) -> Array:
    table = snapshot.measured.everything
    kept = np.flatnonzero(snapshot.focus(focus).within(table).mask(table))
    if by == "state":
        kept = kept[np.argsort(_states(snapshot)[kept], kind="stable")]
    elif isinstance(by, int) and by < table.shape[1]:
        values = table.iloc[:, by].reset_index(drop=True).iloc[kept]
        return values.sort_values(ascending=not descending, kind="stable").index.to_numpy()
    return kept[::-1] if descending else kept


def window(
    snapshot: Snapshot, focus: Focus, start: int, stop: int, by: int | str, descending: bool
) -> tuple[list[Row], int]:
    """Rows sorted `by` a column's position, "state" or "id", and how many are in focus."""
    key = (snapshot.version, focus.model_dump_json(), by, descending)
    order = _ORDERS.get(key, lambda: _order(snapshot, focus, by, descending))
    positions = order[start : min(stop, start + MOST_ROWS)]
    part, states = snapshot.measured.everything.iloc[positions], _states(snapshot)[positions]
    rows = [
        Row(int(number), ("front", "", "excluded")[state], list(cells.values()))
        for number, state, cells in zip(part.index, states, rows_of(part), strict=True)
    ]
    return rows, len(order)
