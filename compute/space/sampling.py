"""Valid configurations: drawn at random, listed, or repaired from nearly valid ones."""

from collections.abc import Iterator

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.space.axis import Axis
from gapminer.compute.space.lattice import all_valid, mended, mended_nearby, scattered
from gapminer.compute.space.space import Space

LISTABLE = 1_000_000
_LIST_CHUNK = 50_000
_PROJECTIONS = 40
_NUDGE = 1e-7


def draw(space: Space, count: int, rng: np.random.Generator) -> Array:
    """Up to `count` random valid configurations, possibly with repeats."""
    tries = count * (8 if space.constraints else 1)
    codes = space.sample(tries, rng)
    valid = space.feasible(codes)
    kept = codes[valid][:count]
    # Repaired rows gather on the constraints' edges, so they only make up for a shortage.
    rest = scattered(space, codes[~valid][: count - len(kept)], rng)
    return np.concatenate([kept, make_valid(space, rest)])


def listed(space: Space) -> Iterator[Array]:
    """Every valid configuration, in chunks, of a space whose `count` is at most LISTABLE."""
    options = [axis.options() for axis in space.free.values()]
    for first in range(0, int(space.count), _LIST_CHUNK):
        rest = np.arange(first, min(first + _LIST_CHUNK, int(space.count)))
        chosen = []
        for choices in options:
            rest, position = np.divmod(rest, len(choices))
            chosen.append(choices[position])
        codes = space.completed(chosen)
        yield codes[space.feasible(codes)]


def is_possible(space: Space, known: Array) -> bool:
    """Whether any valid configuration can be found, with `known` rows as a first guess."""
    if space.allows(known).any():
        return True
    rng = np.random.default_rng(0)
    if space.recipe and len(draw(space, 20, rng)):
        return True
    if (every := all_valid(space, LISTABLE)) is not None:
        return len(every) > 0
    if space.count <= LISTABLE:
        return any(len(chunk) for chunk in listed(space))
    return any(len(draw(space, count, rng)) for count in (50, 3000))


def make_valid(space: Space, codes: Array) -> Array:
    """Round `codes` and move them onto the constraints; those that cannot be are left out."""
    result = mended(space, space.snap(codes))
    broken = ~space.feasible(result)
    if broken.any():
        moved = space.snap(space.decode(project(space, space.encode(result[broken]))))
        result[broken] = _switch_levels(space, _settle(space, mended_nearby(space, moved)))
    return result[space.feasible(result)]


def _constrained(space: Space) -> list[tuple[int, Axis]]:
    named = {name for constraint in space.constraints for name in constraint.columns}
    leaders = {link.leader for link in space.links}
    return [
        (index, axis)
        for index, axis in space.free.items()
        if axis.name in named and axis.is_ordered and axis.count > 1 and index not in leaders
    ]


def project(space: Space, unit: Array, rounds: int = _PROJECTIONS) -> Array:
    """Move points of the unit cube towards the constraints, by a Newton step on each in turn."""
    unit = unit.copy()
    movable = _constrained(space)
    lower, upper = space.box
    for _ in range(rounds if movable else 0):
        settled = True
        for constraint in space.constraints:
            columns = space.columns(space.decode(unit))
            violation = constraint.evaluate(columns)
            slope = np.zeros_like(unit)
            for index, axis in movable:
                if axis.name in constraint.columns:
                    column = space.offsets[index]
                    at = unit[:, column]
                    nudge = np.where(at + _NUDGE > upper[column], -_NUDGE, _NUDGE)
                    nudged = {**columns, axis.name: axis.from_unit(at + nudge)}
                    slope[:, column] = (constraint.evaluate(nudged) - violation) / nudge
            slope[(slope > 0) & (unit <= lower) | (slope < 0) & (unit >= upper)] = 0
            with np.errstate(all="ignore"):
                step = -slope * (violation / (slope**2).sum(axis=1))[:, None]
            step[~np.isfinite(step)] = 0
            settled &= bool(np.abs(step).max(initial=0) < 1e-6)
            unit = space.slide(unit, step)
        if settled:
            break
    return unit


def _settle(space: Space, codes: Array) -> Array:
    """Mend what rounding broke, by changing one value at a time.

    An inequality needs the next value over. An equality may need more digits than proposals
    usually have, which the secant method finds.
    """
    for index, axis in _constrained(space) * 2:
        rows = np.flatnonzero(~space.feasible(codes))
        if not len(rows):
            break
        start = codes[rows]
        before = space.violations(start).sum(axis=1)
        best = before.copy()
        for direction in (-1, 1):
            trial = start.copy()
            trial[:, index] = axis.next_value(start[:, index], direction)
            step = trial[:, index] - start[:, index]
            for exact in (False, True):
                after = space.violations(trial).sum(axis=1)
                better = (after < best) & (best > 0)
                codes[rows[better]], best[better] = trial[better], after[better]
                if not exact:
                    with np.errstate(all="ignore"):
                        shift = np.where(after != before, step * before / (before - after), 0)
                    root = start[:, index] + np.where(np.isfinite(shift), shift, 0)
                    trial[:, index] = axis.snap_finely(root)
    return codes


def _switch_levels(space: Space, codes: Array) -> Array:
    """Mend what no number can, by trying the levels of one category or leader at a time."""
    named = {name for constraint in space.constraints for name in constraint.columns}
    left = space.violations(codes).sum(axis=1)
    links = {link.leader: link for link in space.links}
    for index, axis in space.free.items():
        link = links.get(index)
        moved = [index, *link.followers] if link else [] if axis.is_ordered else [index]
        for level in axis.allowed if any(space.names[i] in named for i in moved) else ():
            rows = np.flatnonzero(left)
            if not len(rows):
                return codes
            trial = codes[rows]
            trial[:, index] = level
            if link:
                trial[:, link.followers] = link.expected(trial)
            after = space.violations(trial).sum(axis=1)
            better = after < left[rows]
            codes[rows[better]], left[rows[better]] = trial[better], after[better]
    return codes
