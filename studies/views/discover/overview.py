"""The measured rows and the proposals, on the first two principal components."""

from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.density import density_grid
from gapminer.compute.fronts import on_front
from gapminer.studies.state.formulas import evaluate
from gapminer.studies.state.numerals import shown
from gapminer.studies.views.discover.scene import Scene, sample_of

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


def overview_of(scene: Scene) -> Overview:
    plane, rows = scene.components, scene.measured.rows

    def marks(positions: Array) -> Marks:
        xy = plane.project(scene.unit(positions))
        return Marks(rows.index[positions].tolist(), xy, scene.target_values[positions])

    table = scene.proposals.table.iloc[scene.shown_proposals]
    unit = scene.measured.space.encode(scene.proposals.codes[scene.shown_proposals])
    proposed = Marks(table.index.tolist(), plane.project(unit), scene.target_of(table))
    goals = [evaluate(objective, table) for objective in scene.measured.formulas.objectives]
    promising = np.zeros(len(table), bool)
    if goals:
        promising = on_front(scene.measured.scale.normalize(np.column_stack(goals)))

    measured, front = marks(scene.drawn), marks(scene.drawn_front)
    dense = plane.project(scene.unit(sample_of(scene.shown, scene.summary_size)))
    frame = [dense, measured.xy, front.xy, proposed.xy, np.array([[-0.1, -0.1], [0.1, 0.1]])]
    if scene.view.pca == "all":  # The frame then holds still while filters change.
        frame.append(plane.project(scene.unit(sample_of(np.ones(len(rows), bool), 2000))))
    everything = np.concatenate(frame)
    margin = 0.12 * np.ptp(everything, axis=0)
    low, high = everything.min(axis=0) - margin, everything.max(axis=0) + margin
    contours = density_grid(dense, low, high, _CELLS) if len(dense) >= _LEAST_FOR_CONTOURS else None
    return Overview(
        scene.target_name,
        scene.target_range,
        plane.shares,
        low,
        high,
        contours,
        measured,
        front,
        proposed,
        promising,
        _loadings(scene, np.minimum(-low, high)),
    )


def _loadings(scene: Scene, room: Array) -> dict[str, Array]:
    """The longest few, scaled together to fit the frame."""
    names = [
        f"{axis.name} = {shown(level)}" if axis.kind == "categorical" else axis.name
        for axis in scene.measured.space.axes
        for level in (axis.levels if axis.kind == "categorical" else [None])
    ]
    vectors = scene.components.loadings
    lengths = np.linalg.norm(vectors, axis=1)
    longest = [i for i in np.argsort(-lengths)[:_LOADINGS] if lengths[i] > 0.2 * lengths.max()]
    stretch = 0.75 / (np.abs(vectors) / room).max()
    return {names[index]: vectors[index] * stretch for index in longest}
