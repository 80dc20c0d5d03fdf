"""Meet sums with allowed values: project, round, then a local search on the lattice."""

import math

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.space.axis import Axis
from gapminer.compute.space.recipe import Recipe

Rng = np.random.Generator
_PROJECTIONS = 30
_MOVES = 60
_PATIENCE = 8
_EXACT = 1e-13  # of a sum's size


class _Sums:
    """A recipe's sums as arrays, each scaled by its size, over the axes that they name."""

    def __init__(self, recipe: Recipe) -> None:
        self.places = sorted({index for each in recipe.sums for index in each.weights})
        self.axes = [recipe.axes[index] for index in self.places]
        sizes = np.array([each.size for each in recipe.sums])
        weights = [[each.weights.get(index, 0.0) for index in self.places] for each in recipe.sums]
        self.weights = np.array(weights) / sizes[:, None]
        self.low = np.array([each.low for each in recipe.sums]) / sizes
        self.high = np.array([each.high for each in recipe.sums]) / sizes

    def lack(self, totals: Array) -> Array:
        """(..., sums): what has to be added to each total."""
        lack = totals.clip(self.low, self.high) - totals
        return np.where(np.abs(lack) > _EXACT, lack, 0.0)

    def error(self, values: Array) -> Array:
        return np.abs(self.lack(values @ self.weights.T)).sum(axis=1)


def summed(recipe: Recipe, codes: Array, low: Array, high: Array, rng: Rng) -> Array:
    """(n, parameters) near `codes` and within `low` and `high`. A row may still miss a sum."""
    if not recipe.sums:
        return codes
    sums = _Sums(recipe)
    low, high = low[:, sums.places], high[:, sums.places]
    values = _projected(sums, codes[:, sums.places], low, high)
    # A row that cannot meet the sums even between its steps is not worth a search.
    hopeful = sums.error(values) < 1e-3
    values = np.column_stack([a.snap(v) for a, v in zip(sums.axes, values.T, strict=True)])
    values = values.clip(low, high)
    error, idle = sums.error(values), 0
    for move in range(_MOVES):
        rows = np.flatnonzero(hopeful & (error > 0))
        if not len(rows) or idle > _PATIENCE:
            break
        trial = _moved(sums, values[rows], low[rows], high[rows], rng, shaken=move % 3 > 0)
        after = sums.error(trial)
        idle = 0 if (after < 0.999 * error[rows]).any() else idle + 1
        kept = after <= error[rows] * 1.001
        values[rows[kept]], error[rows[kept]] = trial[kept], after[kept]
    codes = codes.copy()
    codes[:, sums.places] = values
    return codes


def _projected(sums: _Sums, values: Array, low: Array, high: Array) -> Array:
    """Onto each sum in turn. What is at its lowest stays there while the others have room."""
    widths = np.array([np.ptp(axis.bounds) for axis in sums.axes])
    values = values.clip(low, high)
    for _ in range(_PROJECTIONS):
        for at, weights in enumerate(sums.weights):
            lack = sums.lack(values @ sums.weights.T)[:, at, None]
            free = np.where(lack * weights > 0, values < high, values > low)
            way = weights * widths * free * np.where(values > low, 1.0, 1e-4)
            pace = (way @ weights)[:, None]
            values = (values + way * lack / np.where(pace > 0, pace, np.inf)).clip(low, high)
        if not (sums.error(values) > 1e-10).any():
            break
    return values


def _moved(sums: _Sums, values: Array, low: Array, high: Array, rng: Rng, *, shaken: bool) -> Array:
    """Change the one value that mends most. `shaken` first moves another by a few steps.

    Such a pair is what unequal steps need: 0.05 is a step of 0.25 less two of 0.1.
    """
    rows = np.arange(len(values))
    other = np.full(len(values), -1)
    if shaken:
        other = (rng.random(values.shape) + (low < high)).argmax(axis=1)
        for at, axis in enumerate(sums.axes):
            if len(own := np.flatnonzero(other == at)) and axis.count > 1:
                values[own, at] = _shaken(axis, values[own, at], rng)
        values = values.clip(low, high)
    totals = values @ sums.weights.T
    lacks = sums.lack(totals)
    worst = np.abs(lacks).argmax(axis=1)
    lack, exact = lacks[rows, worst], (sums.low == sums.high)[worst]
    options, errors = values.copy(), np.empty(values.shape)
    for at, axis in enumerate(sums.axes):
        weight = sums.weights[worst, at]
        root = values[:, at] + lack / np.where(weight != 0, weight, np.inf)
        options[:, at] = _reaching(axis, values[:, at], root, exact).clip(low[:, at], high[:, at])
        change = np.outer(options[:, at] - values[:, at], sums.weights[:, at])
        errors[:, at] = np.abs(sums.lack(totals + change)).sum(axis=1)
    # Of equal ones, an ingredient that is in use, and not the one that was just moved.
    dislike = rng.random(values.shape) + (values <= low)
    errors = (errors + _EXACT) * (1 + 1e-6 * dislike)
    errors[other[:, None] == np.arange(len(sums.axes))] = np.inf
    best = errors.argmin(axis=1)
    values[rows, best] = options[rows, best]
    return values


def _shaken(axis: Axis, values: Array, rng: Rng) -> Array:
    steps = rng.geometric(0.4, len(values)) * rng.choice([-1, 1], len(values))
    if axis.is_listed:
        options = axis.options()
        return options[(np.searchsorted(options, values) + steps).clip(0, len(options) - 1)]
    places = axis.count - 1 if axis.count < math.inf else 1000
    return axis.snap(values + steps * np.ptp(axis.bounds) / places)


def _reaching(axis: Axis, start: Array, root: Array, exact: Array) -> Array:
    """The allowed value nearest to `root` where `exact`, and else the first at or past it."""
    near = axis.snap(root)
    missed = np.abs(near - root) > 1e-13 * np.abs(axis.bounds).max()
    if axis.count == math.inf and (fine := missed & exact).any():
        near[fine] = axis.snap_finely(root[fine])
    for side in (-1, 1) if axis.count > 1 else ():
        short = missed & ~exact & ((root - start) * side > 0) & ((root - near) * side > 0)
        if short.any():
            near[short] = axis.next_value(near[short], side)
    return near
