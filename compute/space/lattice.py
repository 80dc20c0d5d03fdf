"""Configurations that are built to meet sums and counts, which random ones would never hit."""

import math

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.space.counting import counted, room
from gapminer.compute.space.recipe import Recipe
from gapminer.compute.space.space import Space
from gapminer.compute.space.summing import summed

_NEIGHBOURS = 4
_MOST_CELLS = 20_000_000  # of one step of a listing


def mended(space: Space, codes: Array) -> Array:
    """Rounded (n, parameters), with the rows that break a rule made valid where they can be."""
    if (recipe := space.recipe) is None:
        return codes
    codes, rng = codes.copy(), np.random.default_rng(0)
    rows = np.flatnonzero(~space.feasible(codes) & ~np.isnan(codes[:, [*recipe.axes]]).any(axis=1))
    # The ingredients that were nearest may have too little room for the sum.
    for attempt in range(4 if recipe.counts and recipe.sums else 1):
        if not len(rows):
            break
        trial = counted(recipe, codes[rows], rng, afresh=attempt > 0, by_room=attempt == 3)
        trial = summed(recipe, trial, *room(recipe, trial), rng)
        met = _meets(recipe, trial)
        codes[rows[met]], rows = trial[met], rows[~met]
    return codes


def mended_nearby(space: Space, codes: Array) -> Array:
    """`mended`, for rows on the edge of another rule, which rounding may put on its wrong side."""
    codes, rng = mended(space, codes), np.random.default_rng(0)
    if (recipe := space.recipe) is None:
        return codes
    for _ in range(_NEIGHBOURS):
        rows = np.flatnonzero(~space.feasible(codes) & _meets(recipe, codes))
        if not len(rows):
            break
        trial = codes[rows]
        for index, axis in recipe.axes.items():
            if axis.is_ordered and axis.count > 1:
                beside = [axis.next_value(trial[:, index], side) for side in (-1, 1)]
                trial[:, index] = np.choose(
                    rng.integers(3, size=len(rows)), [*beside, trial[:, index]]
                )
        trial = mended(space, trial)
        before, after = (space.violations(each).sum(axis=1) for each in (codes[rows], trial))
        better = (after < before) & _meets(recipe, trial)
        codes[rows[better]] = trial[better]
    return codes


def _meets(recipe: Recipe, codes: Array) -> Array:
    met = np.ones(len(codes), bool)
    for each in recipe.sums:
        total = codes[:, [*each.weights]] @ np.array([*each.weights.values()])
        met &= np.abs(total - total.clip(each.low, each.high)) <= 1e-9 * each.size
    for count in recipe.counts:
        held = count.states(codes).sum(axis=1)
        met &= (held >= count.least) & (held <= count.most)
    return met


def scattered(space: Space, codes: Array, rng: np.random.Generator) -> Array:
    """Random rows with their ingredients chosen anew, and each total shared out at random.

    Repair alone would gather them at the faces of a mixture, and use as many as a count allows.
    """
    if (recipe := space.recipe) is None or not len(codes):
        return codes
    codes = counted(recipe, codes, rng, afresh=True)
    low, high = room(recipe, codes)
    for each in sorted(recipe.sums, key=lambda each: each.low == each.high):
        places, weights = [*each.weights], np.array([*each.weights.values()])
        if (weights < 0).any() or weights @ [recipe.axes[i].bounds[1] for i in places] <= each.high:
            continue
        # A Dirichlet distribution: even over the simplex, or with a few large shares.
        shape = rng.choice([1.0, 1.0, 0.4], (len(codes), 1))
        reach = (high - low)[:, places] * weights
        shares = rng.gamma(shape, size=reach.shape) * reach
        left = (each.high - low[:, places] @ weights).clip(min=0)
        if each.low < each.high:
            left *= rng.random(len(codes)) ** (1 / len(places))
        shares *= (left / np.maximum(shares.sum(axis=1), 1e-300))[:, None]
        codes[:, places] = np.minimum(low[:, places] + shares / weights, high[:, places])
    return codes


def all_valid(space: Space, most: int) -> Array | None:
    """Every valid configuration of a space with sums or counts, or None if they are too many.

    It adds one parameter at a time, and drops each start that no values of the rest can complete.
    """
    if (recipe := space.recipe) is None or space.count == math.inf:
        return None
    order = sorted(space.free, key=lambda index: index not in recipe.axes)
    ends = [(each.low - 1e-9 * each.size, each.high + 1e-9 * each.size) for each in recipe.sums]
    low, high = np.array([*ends, *((each.least, each.most) for each in recipe.counts)]).T
    if max(space.free[index].count for index in order) > most:
        return None
    options = [space.free[index].options() for index in order]
    parts = [_parts(recipe, index, codes) for index, codes in zip(order, options, strict=True)]
    chosen, totals = np.empty((1, 0)), np.zeros((1, len(low)))
    for at, codes in enumerate(options):
        if len(chosen) * len(codes) * len(low) > _MOST_CELLS:
            return None
        ahead = totals[:, None] + parts[at]
        least = sum(part.min(axis=0) for part in parts[at + 1 :])
        greatest = sum(part.max(axis=0) for part in parts[at + 1 :])
        starts, picks = np.nonzero(
            ((ahead + least <= high) & (ahead + greatest >= low)).all(axis=2)
        )
        if len(starts) > most:
            return None
        chosen, totals = np.column_stack([chosen[starts], codes[picks]]), ahead[starts, picks]
    found = space.completed([chosen[:, order.index(index)] for index in space.free])
    return found[space.feasible(found)]


def _parts(recipe: Recipe, index: int, codes: Array) -> Array:
    """(codes, rules): what each value of one parameter adds to each sum and each count."""
    parts = [each.weights.get(index, 0.0) * codes for each in recipe.sums]
    for count in recipe.counts:
        own = (each.holds(codes) for each in count.switches if each.index == index)
        parts.append(sum(own, np.zeros(len(codes))))
    return np.column_stack(parts)
