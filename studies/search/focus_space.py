"""The part of a study's space that a focus leaves to a search."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerError
from gapminer.compute.space.axis import Axis
from gapminer.compute.space.expression import Expression, Step
from gapminer.compute.space.space import Space
from gapminer.studies.state.focus import Bin, Focus, in_bins, joined
from gapminer.studies.state.measured import Measured


def narrowed(space: Space, focus: Focus) -> Space:
    """By the filters on parameters alone."""
    axes = tuple(_filtered(axis, focus) for axis in space.axes)
    holes = tuple(
        _around(axis.name, before[1], after[0])
        for axis in axes
        if not axis.is_listed
        for before, after in pairwise(joined(focus.bins.get(axis.name, ())))
    )
    return replace(space, axes=axes, constraints=space.constraints + holes)


def _around(name: str, start: float, end: float) -> Expression:
    below: list[Step] = [("column", name), ("value", start), ("apply", "<")]
    above: list[Step] = [("column", name), ("value", end), ("apply", ">=")]
    text = f"{name} < {start:g} or {name} >= {end:g}"
    return Expression(text, "condition", (*below, *above, ("apply", "or")))


def confined(measured: Measured, focus: Focus, rng: np.random.Generator) -> Space:
    """The part of the space that is in focus.

    A filter on a parameter narrows that parameter. Any other filter narrows every parameter to
    the rows that pass. Parameters outside `focus.columns` take their values from a good row.
    """
    kept = focus.mask(measured.rows)
    space = narrowed(measured.space, focus)
    by_rows = focus.rows is not None or not focus.filtered <= {*space.names}
    if by_rows and not kept.any():
        raise GapMinerError("No measured row is in focus; remove a filter, then search again.")
    good = np.intersect1d(measured.front, np.flatnonzero(kept))
    good = good if len(good) else np.flatnonzero(kept)
    donor = measured.codes[rng.choice(good)] if focus.columns and len(good) else None
    # A follower is never held itself, and to vary it is to vary its leader.
    follows = measured.settings.follows
    varied = {*follows, *(follows.get(name, name) for name in focus.columns or ())}
    axes = []
    for index, axis in enumerate(space.axes):
        free = axis.name not in focus.filtered
        if by_rows and free and len(seen := _known(measured.codes[kept, index])):
            axis = _between(axis, *_ends(seen)) if axis.is_range else _among(axis, np.unique(seen))
        if donor is not None and axis.name not in varied:
            value = axis.snap(np.nan_to_num(donor[index : index + 1], nan=axis.bounds[0]))
            axis = _among(axis, value)
        axes.append(axis)
    space = replace(space, axes=tuple(axes))
    for name in space.stranded:
        _left(space.axes[space.positions[name]], None)
    return space


def _known(codes: Array) -> Array:
    return codes[~np.isnan(codes)]


def _ends(codes: Array) -> tuple[float, float]:
    return float(codes.min()), float(codes.max())


def _left(axis: Axis, narrower: Axis | None) -> Axis:
    if narrower is None:
        raise GapMinerError(
            f"The focus leaves no allowed value of {axis.name!r}; "
            "remove that filter, or widen the parameter's bounds."
        )
    return narrower


def _filtered(axis: Axis, focus: Focus) -> Axis:
    if axis.name in focus.ranges:
        low, high = focus.ranges[axis.name]
        axis = _between(axis, -np.inf if low is None else low, np.inf if high is None else high)
    if axis.name in focus.levels:
        axis = _among(axis, np.array([*map(axis.code_of, focus.levels[axis.name])], float))
    return _in_bins(axis, focus.bins[axis.name]) if axis.name in focus.bins else axis


def _in_bins(axis: Axis, bins: Sequence[Bin | None]) -> Axis:
    """A range keeps its holes, which `narrowed` closes with constraints."""
    if axis.is_listed:
        return _among(axis, axis.options()[in_bins(axis.values(axis.options()), bins)])
    spans = [(low, end) for low, end in joined(bins) if low <= axis.high and end > axis.low]
    inside = axis.between(spans[0][0], spans[-1][1]) if spans else None
    return _left(axis, inside and inside.below(spans[-1][1]))  # A bin does not hold its upper end.


def _between(axis: Axis, low: float, high: float) -> Axis:
    return _left(axis, axis.between(low, high))


def _among(axis: Axis, codes: Array) -> Axis:
    return _left(axis, axis.among(codes))
