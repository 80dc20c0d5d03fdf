"""The axes and the lines of the parallel coordinates."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.density import along
from gapminer.compute.space.axis import Axis
from gapminer.compute.space.kinds import range_kind
from gapminer.compute.space.lists import CategoricalAxis
from gapminer.studies.setup.guessing.kinds import spans_magnitudes
from gapminer.studies.state.axes import axis_codes, levels_of
from gapminer.studies.state.cells import finite_numbers, type_of
from gapminer.studies.state.settings import Settings
from gapminer.studies.views.bands import Band, band_of
from gapminer.studies.views.discover.settings import MOST_AXES
from gapminer.studies.views.discover.state import DRAWN_ROWS, DiscoverState, sample_of
from gapminer.studies.views.targets import targets

FIRST_AXES = 13
_BINS = 24
_MOST_LEVELS = 200


@dataclass(frozen=True)
class EditorAxis:
    axis: Axis
    role: str
    missing: bool
    density: Array  # of the shown rows, from the bottom
    target: Array  # the target's mean in each bin, from 0 to 1; NaN where there are no rows
    scaled: bool  # An empty column has no scale to label, unless its goal gives it one.


@dataclass(frozen=True)
class Lines:
    ids: list[int]
    positions: Array  # (lines, axes) from 0 to 1, NaN where a value is missing
    shades: Array  # the target, from 0 to 1


@dataclass(frozen=True)
class Editor:
    axes: list[EditorAxis]
    measured: Lines  # rows outside the focus too, so that a brush can widen it at once
    front: Lines
    proposed: Lines


def axis_options(settings: Settings) -> list[str]:
    others = [
        c.name for c in settings.columns if c.role in ("outcome", "label") and c.type != "time"
    ]
    return list(dict.fromkeys(settings.names("parameter") + targets(settings) + others))


def axis_names(settings: Settings, chosen: tuple[str, ...] | None) -> list[str]:
    options = set(axis_options(settings))
    if kept := [name for name in dict.fromkeys(chosen or ()) if name in options]:
        return kept[:MOST_AXES]
    parameters = settings.names("parameter")
    results = list(dict.fromkeys(targets(settings) + settings.names("outcome")))
    options.difference_update(parameters)
    results = [name for name in results if name in options][:4]
    return parameters[: FIRST_AXES - len(results)] + results or axis_options(settings)[:FIRST_AXES]


def _around(edges: list[float], known: Array) -> tuple[float, float]:
    """A span that shows a goal, where the values alone give none."""
    low, high = min([*edges, *known[:1]]), max([*edges, *known[:1]])
    margin = (high - low) / 2 or abs(high) / 10 or 1.0
    return float(low - margin), float(high + margin)


def _plain_axis(name: str, measured: pd.Series, predicted: pd.Series, band: Band | None) -> Axis:
    """For a column that is no parameter."""
    if type_of(measured) == "text":
        levels = levels_of(measured.value_counts().index[:_MOST_LEVELS].to_series())
        return CategoricalAxis(name, levels=tuple(levels or ["none"]))
    numbers = np.concatenate([finite_numbers(measured), finite_numbers(predicted)])
    known = numbers[~np.isnan(numbers)]
    span = (float(known.min()), float(known.max())) if len(known) else (0.0, 0.0)
    if band and span[0] == span[1]:
        span = _around(band.edges, known)
        return range_kind()(name, span, *span)
    log = span[0] > 0 and spans_magnitudes(known[sample_positions(len(known), 5000)])
    return range_kind(log=log)(name, span, *span)


def _positions(axis: Axis, values: pd.Series) -> Array:
    codes = axis_codes(axis, values)
    single = len(axis.levels) == 1 if axis.levels else axis.span[0] == axis.span[1]
    return np.where(np.isnan(codes), np.nan, 0.5 if single else np.clip(axis.to_unit(codes), 0, 1))


def editor_of(state: DiscoverState) -> Editor:
    rows, proposals = state.measured.rows, state.proposals.table
    names = axis_names(state.settings, state.view.axes)
    parameters = {axis.name: axis for axis in state.measured.space.axes}
    bands = {name: band_of(state.settings, name) for name in names}
    axes = [parameters.get(n) or _plain_axis(n, rows[n], proposals[n], bands[n]) for n in names]

    def lines(table: pd.DataFrame, positions: Array) -> Lines:
        part = table.iloc[positions]
        placed = np.array([_positions(axis, part[axis.name]) for axis in axes]).T
        shades = state.shares(state.target_of(part))
        return Lines(part.index.tolist(), placed.reshape(len(part), len(axes)), shades)

    dense = lines(rows, sample_of(state.shown, state.summary_size))
    every = dense
    if not state.shown.all():
        every = lines(rows, sample_of(np.ones(len(rows), bool), state.summary_size))
    outside = state.in_intervals & ~state.in_focus
    if state.focus.rows is not None or not state.focus.filtered <= {*names}:
        brushed = state.focus.within(rows[names]).model_copy(update={"rows": None})
        outside &= ~brushed.mask(rows)  # The browser dims only what its own brushes leave out.
    measured = lines(rows, np.concatenate([sample_of(outside, DRAWN_ROWS // 2), state.drawn]))

    described = []
    for index, axis in enumerate(axes):
        bins = min(len(axis.levels) or int(min(axis.span[1] - axis.span[0], _BINS)) + 1, _BINS)
        bins = bins if axis.acts_as_levels else _BINS
        derived = axis.name in state.settings.derived
        missing = axis.name in state.settings.when or rows[axis.name].isna().any()
        filled = rows[axis.name].notna().any() or proposals[axis.name].notna().any()
        described.append(
            EditorAxis(
                axis,
                "derived" if derived else state.settings.column(axis.name).role,
                bool(missing or np.isnan(measured.positions[:, index]).any()),
                along(dense.positions[:, index], bins),
                along(every.positions[:, index], bins, every.shades),
                bool(axis.name in parameters or bands[axis.name] or filled),
            )
        )
    return Editor(
        described, measured, lines(rows, state.drawn_front), lines(proposals, state.shown_proposals)
    )
