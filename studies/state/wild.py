"""Wild values, which the model and the search do without. The stored values never change."""

from dataclasses import replace

import numpy as np

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.surrogate.wild_value import standing_apart, wild_value
from gapminer.studies.state.axes import codes_of
from gapminer.studies.state.failures import unexplained, value_key
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.outputs import Output

_ENCODED_ROWS = 5000


def _worst_by_far(measured: Measured, name: str) -> list[int]:
    values, goal = Output(name).values(measured.rows), measured.settings.goals.get(name)
    apart = np.flatnonzero(standing_apart(values)).tolist()
    return [row for row in apart if goal and goal.prefers(np.nanmedian(values), values[row])]


def wild_row(measured: Measured, name: str) -> int | None:
    """Its position in `measured.rows`. A surprise for the better is believed, unless it slipped."""
    found = vars(measured).setdefault("_wild_rows", {})  # One batch asks three times.
    if name not in found:
        found[name] = _find(measured, name)
    return found[name]


def _find(measured: Measured, name: str) -> int | None:
    settings = measured.settings
    if settings.column(name).type != "number" or not settings.names("parameter"):
        return None
    values = Output(name).values(measured.rows)
    if not len(known := np.flatnonzero(~np.isnan(values))):
        return None
    ends = [np.nanargmin(values), np.nanargmax(values)]
    rows = np.union1d(known[sample_positions(len(known), _ENCODED_ROWS)], ends)
    typos = np.isin(values[rows], [odd.value for odd in unexplained(settings, measured.rows, name)])
    space = measured.space
    unit = space.encode(space.filled(codes_of(space, measured.rows.iloc[rows])))
    if (found := wild_value(unit, values[rows], typos & (typos.sum() == 1))) is None:
        return None
    row = int(rows[found.row])
    if value_key(settings, name, values[row]) in settings.dismissed:
        return None
    return row if found.slipped or row in _worst_by_far(measured, name) else None


def wild_facts(measured: Measured, name: str) -> list[object]:
    """What `wild_row` depends on beside the rows, at a small share of its cost."""
    settings = measured.settings
    if settings.column(name).type != "number":
        return []
    own = value_key(settings, name, 0).removesuffix("0")
    vouched = [key for key in settings.dismissed if key.startswith(own)]
    return [*vouched, *_worst_by_far(measured, name)]


def wild_rows(measured: Measured) -> dict[str, int]:
    """By outcome, of those that the search needs."""
    found = {name: wild_row(measured, name) for name in measured.needed_outcomes}
    return {name: row for name, row in found.items() if row is not None}


def tamed(measured: Measured) -> Measured:
    """The same rows, with their wild cells empty."""
    if not (wild := wild_rows(measured)):
        return measured
    table = measured.table.copy(deep=False)
    for name, row in wild.items():
        table[name] = table[name].mask(table.index == measured.rows.index[row])
    return replace(measured, table=table)


def too_good(measured: Measured) -> Array:
    """The positions of the wild rows that would be on the front if they were true."""
    return np.intersect1d(measured.front, [*wild_rows(measured).values()]).astype(int)
