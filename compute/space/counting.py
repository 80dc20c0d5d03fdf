"""Which of the counted conditions hold: in a formulation, which ingredients are used."""

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.space.recipe import Count, Recipe, Switch

Rng = np.random.Generator
_FULL_SHARE = 0.5  # of random choices, which use as many as the rule allows
_SWAPPED_SHARE = 0.3


def _nearest(options: Array, codes: Array) -> Array:
    return options[
        np.searchsorted((options[1:] + options[:-1]) / 2, codes).clip(0, len(options) - 1)
    ]


def _lead(switch: Switch, codes: Array, holds: Array) -> Array:
    """How far each value is from not holding, in the unit cube; negative where it does not."""
    if not len(switch.on) or not len(switch.off):
        return np.full(len(codes), np.inf if len(switch.on) else -np.inf)
    other = np.where(holds, _nearest(switch.off, codes), _nearest(switch.on, codes))
    distance = np.abs(switch.axis.to_unit(other) - switch.axis.to_unit(codes))
    return np.where(holds, 1 + distance, -1 - distance)


def _set(count: Count, codes: Array, rng: Rng, *, afresh: bool, by_room: bool) -> None:
    states = count.states(codes)
    leads = np.column_stack(
        [_lead(s, codes[:, s.index], h) for s, h in zip(count.switches, states.T, strict=True)]
    )
    wanted, noise = states.sum(axis=1), rng.random(leads.shape)
    if afresh:
        room = np.array([each.axis.bounds[1] for each in count.switches])
        leads = np.where(np.isinf(leads), leads, room * (1 + noise / 100) if by_room else noise)
        fewer = rng.integers(min(count.least, count.most), count.most + 1, len(codes))
        full = by_room | (rng.random(len(codes)) < _FULL_SHARE)
        wanted = np.where(full, count.most, np.maximum(fewer, 1))
    ranks = np.argsort(np.argsort(-(leads + 1e-3 * noise * (not afresh)), axis=1), axis=1)
    chosen = ranks < wanted.clip(count.least, count.most)[:, None]
    for switch, old, new in zip(count.switches, states.T, chosen.T, strict=True):
        for options, rows in ((switch.on, new & ~old), (switch.off, old & ~new)):
            if len(options) and rows.any():
                codes[rows, switch.index] = _taken(switch, options, codes[rows, switch.index], rng)


def _taken(switch: Switch, options: Array, codes: Array, rng: Rng) -> Array:
    """New values among `options`. An ingredient that comes in gets an amount, not a trace."""
    if not switch.axis.is_ordered:
        return rng.choice(options, len(codes))
    if options is switch.off:
        return _nearest(options, codes)
    drawn = switch.axis.sample(len(codes), rng)
    return np.where(switch.holds(drawn), drawn, _nearest(options, drawn))


def counted(
    recipe: Recipe, codes: Array, rng: Rng, *, afresh: bool = False, by_room: bool = False
) -> Array:
    """(n, parameters) with the counts met, by switching the values that are nearest to it.

    `afresh` chooses at random which conditions hold, or with `by_room` takes the highest bounds.
    """
    codes = codes.copy()
    for count in recipe.counts if afresh else ():
        _set(count, codes, rng, afresh=True, by_room=by_room)
    # Rules that share a parameter can undo each other.
    for count in recipe.counts * min(len(recipe.counts), 3):
        _set(count, codes, rng, afresh=False, by_room=False)
    return codes


def room(recipe: Recipe, codes: Array) -> tuple[Array, Array]:
    """The lowest and highest codes, each (n, parameters), between which the counts stay met."""
    low, high = codes.copy(), codes.copy()
    for index, axis in recipe.axes.items():
        low[:, index], high[:, index] = axis.bounds
    for count in recipe.counts:
        for switch, holds in zip(count.switches, count.states(codes).T, strict=True):
            for options, rows in (
                (switch.on, holds & (count.least > 0)),
                (switch.off, ~holds & (count.most < len(count.switches))),
            ):
                if len(options):
                    low[rows, switch.index] = low[rows, switch.index].clip(min=options[0])
                    high[rows, switch.index] = high[rows, switch.index].clip(max=options[-1])
    return low, high


def swapped(recipe: Recipe, codes: Array, rng: Rng) -> Array:
    """In some rows, an unused ingredient takes the place of a used one; no small change does."""
    codes = codes.copy()
    for count in recipe.counts:
        places = np.array([each.index for each in count.switches])
        if not all(each.axis.is_ordered for each in count.switches):
            continue
        rows = np.flatnonzero(rng.random(len(codes)) < _SWAPPED_SHARE)
        order = count.states(codes[rows]) + rng.random((len(rows), len(places)))
        used, unused = places[order.argmax(axis=1)], places[order.argmin(axis=1)]
        codes[rows, used], codes[rows, unused] = codes[rows, unused], codes[rows, used]
    return codes
