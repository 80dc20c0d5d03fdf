"""The measured rows and the proposals, on the first two principal components."""

from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.density import density_grid
from gapminer.compute.fronts import on_front
from gapminer.studies.state.formulas import evaluate
from gapminer.studies.state.numerals import shown
from gapminer.studies.views.discover.state import DiscoverState, sample_of

_CELLS = 44
_LEAST_FOR_CONTOURS = 8
_LOADINGS = 6


@dataclass(frozen=True)
class Marks:
    ids: list[int]
    xy: Array
    target: Array


@dataclass(frozen=True)
class Overview:
    target: str
    percent: bool  # whether the target is shown as a percentage
    target_range: tuple[float, float] | None
    shares: Array
    low: Array
    high: Array
    contours: tuple[Array, Array, Array] | None
    measured: Marks
    front: Marks
    proposed: Marks
    promising: Array  # which proposals are on the predicted front
    loadings: dict[str, Array]


def overview_of(state: DiscoverState) -> Overview:
    plane, rows = state.components, state.measured.rows

    def marks(positions: Array) -> Marks:
        xy = plane.project(state.unit(positions))
        return Marks(rows.index[positions].tolist(), xy, state.target_values[positions])

    table = state.proposals.table.iloc[state.shown_proposals]
    unit = state.measured.space.encode(state.proposals.codes[state.shown_proposals])
    proposed = Marks(table.index.tolist(), plane.project(unit), state.target_of(table))
    goals = [evaluate(objective, table) for objective in state.measured.formulas.objectives]
    promising = np.zeros(len(table), bool)
    if goals:
        promising = on_front(state.measured.scale.normalize(np.column_stack(goals)))

    measured, front = marks(state.drawn), marks(state.drawn_front)
    dense = plane.project(state.unit(sample_of(state.shown, state.summary_size)))
    frame = [dense, measured.xy, front.xy, proposed.xy, np.array([[-0.1, -0.1], [0.1, 0.1]])]
    if state.view.pca == "all":  # The frame then holds still while filters change.
        frame.append(plane.project(state.unit(sample_of(np.ones(len(rows), bool), 2000))))
    everything = np.concatenate(frame)
    margin = 0.12 * np.ptp(everything, axis=0)
    low, high = everything.min(axis=0) - margin, everything.max(axis=0) + margin
    contours = density_grid(dense, low, high, _CELLS) if len(dense) >= _LEAST_FOR_CONTOURS else None
    return Overview(
        state.target_name,
        state.target_is_percent,
        state.target_range,
        plane.shares,
        low,
        high,
        contours,
        measured,
        front,
        proposed,
        promising,
        _loadings(state, np.minimum(-low, high)),
    )


def _loadings(state: DiscoverState, room: Array) -> dict[str, Array]:
    """The longest few, scaled together to fit the frame."""
    names = [
        state.short_names(axis.name) + ("" if level is None else f" = {shown(level)}")
        for axis in state.measured.space.axes
        for level in axis.column_levels
    ]
    vectors = state.components.loadings
    lengths = np.linalg.norm(vectors, axis=1)
    longest = [i for i in np.argsort(-lengths)[:_LOADINGS] if lengths[i] > 0.2 * lengths.max()]
    stretch = 0.75 / (np.abs(vectors) / room).max()
    return {names[index]: vectors[index] * stretch for index in longest}
