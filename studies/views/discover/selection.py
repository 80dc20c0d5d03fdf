"""The one configuration that shows in every view, and the measured rows around it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerError
from gapminer.compute.neighbours import closest, cos_mds
from gapminer.studies.state.axes import configurations
from gapminer.studies.state.cells import cell, rows_of
from gapminer.studies.storage.records import Value
from gapminer.studies.views.discover.editor import axis_names
from gapminer.studies.views.discover.settings import BLANK
from gapminer.studies.views.discover.state import DiscoverState

_MOST_REPEATS = 50


@dataclass(frozen=True)
class Selected:
    id: int
    status: str  # a trial's, or "front" or "blank"
    cells: Mapping[str, Value]  # as they are stored
    parameters: Mapping[str, Value]  # with the user's edits
    edited: bool
    predicted: Mapping[str, Sequence[float]]  # a trial's mean and spread, as it was proposed


@dataclass(frozen=True)
class Neighbours:
    ids: list[int]
    xy: Array
    distances: Array
    on_front: Array
    target: Array
    cells: list[dict[str, Value]]  # on the editor's axes


def _first_choice(state: DiscoverState) -> int:
    """The best proposal, or else the most balanced member of the front."""
    measured = state.measured
    if state.snapshot.pending:
        newest = max(trial.proposed_at for trial in state.snapshot.pending)
        return next(t.id for t in state.snapshot.pending if t.proposed_at == newest)
    if len(measured.front):
        best = measured.front[measured.normalized[measured.front].min(axis=1).argmax()]
        return int(measured.rows.index[best])
    return BLANK


def _stored(state: DiscoverState, number: int | None) -> tuple[int, str, Mapping[str, Value]]:
    measured = state.measured
    if number == BLANK:
        space = measured.space
        return BLANK, "blank", configurations(space, space.middle)[0] if space.axes else {}
    if number in measured.rows.index:
        position = measured.rows.index.get_loc(number)
        status = "front" if position in measured.front else "measured"
        return int(number or 0), status, rows_of(measured.rows.iloc[[position]])[0]
    for trial in state.snapshot.trials:
        if trial.id == number and trial.status != "measured":
            return trial.id, trial.status, trial.cells
    return _stored(state, _first_choice(state))


def selected_of(state: DiscoverState) -> Selected:
    number, status, cells = _stored(state, state.view.selected)
    stored = {name: cells.get(name) for name in state.measured.space.names}
    parameters = dict(stored)
    for name, value in state.view.edits if number == state.view.selected else ():
        with suppress(GapMinerError):
            if name in parameters:
                parameters[name] = cell(value, state.settings.column(name))
    predicted = next((t.predicted for t in state.snapshot.trials if t.id == number), {})
    return Selected(number, status, cells, parameters, parameters != stored, predicted)


def neighbours_of(state: DiscoverState, selected: Selected) -> Neighbours:
    """Among all measured rows, whatever is in focus: a hidden row fills a gap all the same.

    A configuration that was measured many times counts once.
    """
    measured, space = state.measured, state.measured.space
    centre = space.applied(measured.codes_for([selected.parameters]))
    distances = space.distances(measured.codes, centre[0])
    if selected.status in ("measured", "front") and not selected.edited:
        distances[measured.rows.index.get_loc(selected.id)] = np.inf
        distances[distances == 0] = np.inf
    near = closest(distances, _MOST_REPEATS * state.view.neighbours)
    near = near[~pd.DataFrame(measured.codes[near]).duplicated()][: state.view.neighbours]
    rows = measured.rows.iloc[near]
    return Neighbours(
        rows.index.tolist(),
        cos_mds(space.encode(centre)[0], state.unit(near), state.components.loadings),
        distances[near],
        np.isin(near, measured.front),
        state.target_of(rows),
        rows_of(rows[axis_names(state.settings, state.view.axes)]),
    )
