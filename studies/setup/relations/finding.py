"""Give a new study the relations that its rows show among its parameters."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from gapminer.compute.arrays import Array, first_occurrences, sample_positions
from gapminer.compute.errors import GapMinerError
from gapminer.compute.relations.equation import Equation, Numbers, holds
from gapminer.compute.relations.fixed import constant_within, followers_of
from gapminer.compute.relations.linear import MOST_COLUMNS, equations_in
from gapminer.compute.space.axis import Axis
from gapminer.compute.space.space import Space
from gapminer.studies.setup.configure import configured
from gapminer.studies.setup.relations.stating import with_equation
from gapminer.studies.state.axes import codes_of
from gapminer.studies.state.links import by_leader
from gapminer.studies.state.measured import Measured
from gapminer.studies.state.settings import Settings

SAMPLED_ROWS = 2000  # that are searched; what they show is then confirmed on all
_FITTED_ROWS = 500
_MOST_LEADERS = 30
_SAMPLED_CELLS = 400_000


def with_found(settings: Settings, rows: pd.DataFrame, changes: Mapping[str, Any]) -> Settings:
    """`changes` are what the user stated, which nothing here overrules."""
    if len(settings.names("parameter")) < 2 or len(rows) < 4:
        return settings
    measured = Measured.unsaved(settings, rows)
    space = measured.space
    most = min(SAMPLED_ROWS, _SAMPLED_CELLS // len(space.axes))
    codes = codes_of(space, rows.iloc[sample_positions(len(rows), most)])
    codes = codes[first_occurrences(codes)]
    named = {name for pair in changes.get("follows", {}).items() for name in pair}
    varying = [
        index
        for index, name in enumerate(space.names)
        if name not in named and np.fmin.reduce(codes[:, index]) < np.fmax.reduce(codes[:, index])
    ]
    unnumbered = [i for i in varying if settings.column(space.names[i]).type == "text"]
    groups = _groups(measured, codes, varying, changes)
    followers = {index for group in groups.values() for index in group}
    free = [index for index in varying if index not in followers and index not in unnumbered]
    equations = [*_equations(measured, codes, free)]
    for leader, group in list(groups.items()):
        numbers = sorted(index for index in (leader, *group) if index not in unnumbered)
        levels = codes[first_occurrences(codes[:, [leader]])]
        own = [*_equations(measured, levels, numbers)]
        if leader in numbers and any(space.names[leader] in names for names, _ in own):
            # Blends that were each tried at several temperatures: the equation says it all.
            del groups[leader]
            equations += own
        elif len(levels) > 2 * len(numbers):  # Among many descriptors some are bound to fit.
            equations += own
    follows = {space.names[i]: space.names[leader] for leader in groups for i in groups[leader]}
    for name, names in by_leader(follows).items():
        with suppress(GapMinerError):
            change = {"follows": dict.fromkeys(names, name)}
            settings = configured(Measured.unsaved(settings, rows), change)
            settings = settings.model_copy(
                update={"found_follows": (*settings.found_follows, *names)}
            )
    stated = {*changes.get("space", ()), *changes.get("kinds", ())}
    for names, equation in equations:
        settings = with_equation(Measured.unsaved(settings, rows), names, equation, stated)
    return settings


def _groups(
    measured: Measured, codes: Array, varying: list[int], changes: Mapping[str, Any]
) -> dict[int, list[int]]:
    """By leader, its followers. Names lead before numbers, and many levels before few."""
    space, when = measured.space, measured.settings.when
    numeric = np.array([axis.is_ordered for axis in space.axes])
    stated = {*changes.get("space", ()), *changes.get("kinds", ())}
    sizes = {i: len(np.unique(codes[:, i])) for i in varying}
    leaders = [i for i in varying if sizes[i] <= 0.7 * len(codes) and _lists(space.axes[i], stated)]
    leaders.sort(key=lambda index: (numeric[index], -sizes[index]))
    left = [i for i in varying if not _is_set_freely(measured, i, changes)]
    groups: dict[int, list[int]] = {}
    for leader in leaders[:_MOST_LEADERS]:
        taken = any(leader in group for group in groups.values())
        if taken or (numeric[leader] and _is_set_freely(measured, leader, changes)):
            continue
        rule = when.get(space.names[leader])
        others = [i for i in left if i != leader and when.get(space.names[i]) == rule]
        if found := followers_of(codes, leader, others, numeric):
            everywhere = _all_codes(measured, [leader, *found])
            if constant_within(everywhere[:, 0], everywhere[:, 1:]).all():
                groups[leader] = found
                left = [index for index in left if index not in (leader, *found)]
    return groups


def _lists(axis: Axis, stated: set[str]) -> bool:
    """Whole numbers that nobody has called a range may be the numbers of things."""
    return axis.is_listed or (axis.acts_as_levels and axis.name not in stated)


def _is_set_freely(measured: Measured, index: int, changes: Mapping[str, Any]) -> bool:
    """Whether the user asked for values that no row has, or for a range in place of a list."""
    axis = measured.space.axes[index]
    if axis.name not in changes.get("space", ()):
        return axis.is_range and axis.name in changes.get("kinds", ())
    return axis.is_range or not np.isin(axis.allowed, _all_codes(measured, [index])).all()


def _all_codes(measured: Measured, columns: list[int]) -> Array:
    return codes_of(Space(tuple(measured.space.axes[i] for i in columns)), measured.rows)


def _equations(
    measured: Measured, codes: Array, columns: list[int]
) -> Iterator[tuple[list[str], Equation]]:
    """Each with the names of its columns, once all rows have borne it out."""
    axes, columns = measured.space.axes, columns[:MOST_COLUMNS]

    def numbers(of: Array, which: list[int]) -> Numbers:
        return Numbers.of(np.column_stack([axes[i].values(of[:, k]) for k, i in enumerate(which)]))

    if len(columns) < 2:
        return
    few = codes[sample_positions(len(codes), _FITTED_ROWS)][:, columns]
    for equation in equations_in(numbers(few, columns)):
        own = [columns[index] for index in equation.columns]
        alone = replace(equation, columns=tuple(range(len(own))))
        if holds(alone, numbers(_all_codes(measured, own), own).complete(alone.columns)):
            yield [axes[index].name for index in own], alone
