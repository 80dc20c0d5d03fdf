"""Small spaces and problems with known answers."""

from dataclasses import replace

import numpy as np

from gapminer.compute.fronts import Scale
from gapminer.compute.goals import Maximize, Minimize
from gapminer.compute.propose.problem import Problem
from gapminer.compute.space.kinds import KINDS
from gapminer.compute.space.lists import CategoricalAxis, SetAxis
from gapminer.compute.space.parser import parse
from gapminer.compute.space.space import Space
from gapminer.compute.surrogate.fitting import fit_outcome
from gapminer.compute.surrogate.registry import SURROGATES
from gapminer.compute.surrogate.surrogate import Surrogate


def ranged(name, low=0.0, high=1.0, kind="continuous", span=None):
    return KINDS[kind](name, span or (low, high), low, high)


def one_of(name, levels, allowed=None):
    return SetAxis(name, levels=tuple(levels), allowed=tuple(allowed or levels))


def category(name, levels, allowed=None):
    codes = tuple(float(levels.index(level)) for level in allowed or levels)
    return CategoricalAxis(name, levels=tuple(levels), allowed=codes)


def column_types(axes):
    return {a.name: "text" if a.levels and isinstance(a.levels[0], str) else "number" for a in axes}


def space_of(axes, *constraints):
    return Space(tuple(axes), tuple(parse(text, column_types(axes)) for text in constraints))


def cube(size, *constraints):
    return space_of([ranged(name) for name in "abcdefgh"[:size]], *constraints)


def mixed(*constraints):
    return space_of(
        [
            ranged("share", -2.0, 3.0),
            ranged("rate", 1e-5, 10.0, "log"),
            ranged("threads", 1, 16, "integer"),
            ranged("pages", 1, 4096, "log-integer"),
            one_of("block", (1, 2, 4, 8, 64), allowed=(2, 4, 64)),
            category("policy", ("arc", "lfu", "lru"), allowed=("arc", "lru")),
            category("sync", (False, True)),
            ranged("fixed", 5.0, 5.0),
        ],
        *constraints,
    )


def categories(*constraints):
    return space_of([category(name, tuple("uvwxy")) for name in "abc"], *constraints)


def use_only(patch, name):
    """Have every outcome modelled by this kind of surrogate, whatever its data."""
    only = {name: replace(SURROGATES[name], suits=lambda _: True)}
    patch.setattr("gapminer.compute.surrogate.fitting.SURROGATES", only)


def bowls(space, codes, count):
    """Outcomes y0, y1, ...: each is minus the squared distance to its own point of the cube."""
    unit = space.encode(codes)
    peaks = np.random.default_rng(1).uniform(0.1, 0.9, (count, unit.shape[1]))
    return {f"y{i}": -((unit - peak) ** 2).sum(axis=1) for i, peak in enumerate(peaks)}


def problem_of(space, measured, outcomes=None, goals=None, signs=None, stage="mature"):
    """A problem with trained models, which by default maximizes every outcome."""
    outcomes = outcomes or {}
    types = column_types(space.axes) | dict.fromkeys(outcomes, "number")
    objectives = tuple(parse(text, types) for text in goals or outcomes)
    values = np.empty((len(measured), len(objectives)))
    for index, objective in enumerate(objectives):
        values[:, index] = objective.evaluate(space.columns(measured) | outcomes)
    models = {name: fit_outcome(space.encode(measured), y, 0) for name, y in outcomes.items()}
    return Problem(
        space,
        measured,
        values,
        pending=measured[:0],
        spent=measured[:0],
        objectives=objectives,
        scale=Scale.around(
            values,
            [Maximize() if sign > 0 else Minimize() for sign in signs or [1] * len(objectives)],
        ),
        surrogate=Surrogate(space, {name: model for name, model in models.items() if model}),
        stage=stage,
    )
