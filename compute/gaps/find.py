"""`find_gaps`: empty-space search on a plain array, in its own units."""

import numbers
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from gapminer.compute.arrays import Array
from gapminer.compute.errors import GapMinerError, whole_number
from gapminer.compute.gaps.rim import rim_starts
from gapminer.compute.gaps.search import Feasible, Walk, search, starts_between

_START_ATTEMPTS = 200


def find_gaps(
    points: ArrayLike,
    agents: int = 1500,
    seed: int | None = 0,
    *,
    momentum: float = 0.0,
    neighbours: int = 9,
    steps: int = 400,
    step_size: float = 0.001,
    feasible: Callable[[Array], ArrayLike] | None = None,
    starts: ArrayLike | None = None,
    extrapolate: int = 0,
) -> Array:
    """Find places far from all `points` (n, d), inside their bounding box.

    This is Algorithm 1 of Zhang et al., "Into the Void". Half of the agents start anywhere in the
    box, and half between two rows.

    Args:
        momentum: 0 settles in the nearest gap; the paper's 0.9 roams further.
        step_size: a share of each column's range.
        feasible: maps (m, d) positions in the points' units to m booleans. Agents start and
            stay where it is true.
        starts: where the agents start, (agents, d), in place of `agents` random places.
        extrapolate: leave the box, in this many rounds (App. E). Each starts from the rim of the
            points and of the rounds before it; the last is returned.

    Returns:
        Where each agent ended: (agents, d), in the points' units.
    """
    data = _checked(points)
    if not (isinstance(momentum, numbers.Real) and 0 <= float(momentum) < 1):
        raise GapMinerError(f"momentum must be at least 0 and below 1, not {momentum!r}.")
    if not (isinstance(step_size, numbers.Real) and 0 < float(step_size) <= 1):
        raise GapMinerError(f"step_size must be above 0 and at most 1, not {step_size!r}.")
    settings = Walk(
        neighbours=whole_number("neighbours", neighbours, 1),
        steps=whole_number("steps", steps, 1),
        step_size=step_size,
        momentum=momentum,
    )
    low, high = data.min(axis=0), data.max(axis=0)
    unit = (data - low) / np.where(high > low, high - low, 1)
    upper = (high > low).astype(float)

    def in_units(positions: Array) -> Array:
        found = low + positions * (high - low)
        return found if extrapolate else np.minimum(found, high)

    allowed = None if feasible is None else lambda x: _answers(feasible, in_units(x))
    rng = np.random.default_rng(None if seed is None else whole_number("seed", seed, 0))
    count, box = whole_number("agents", agents, 1), (np.zeros_like(upper), upper)
    if whole_number("extrapolate", extrapolate, 0):
        if starts is not None:
            raise GapMinerError("Extrapolation starts from the rim; leave out starts.")
        return in_units(_outward(unit, upper, count, extrapolate, settings, rng, allowed))
    if starts is None:
        first = _starts(unit, upper, count, rng, allowed)
    else:
        if (given := _checked(starts, "starts")).shape[1] != len(low):
            raise GapMinerError(f"starts needs the {len(low)} columns of points; give them all.")
        first = np.clip((given - low) / np.where(high > low, high - low, 1), *box)
    return in_units(search(unit, first, settings, box=box, feasible=allowed))


def _outward(
    unit: Array,
    upper: Array,
    count: int,
    rounds: int,
    settings: Walk,
    rng: np.random.Generator,
    feasible: Feasible | None,
) -> Array:
    room = np.where(upper > 0, np.inf, 0)
    for _ in range(rounds):
        starts = rim_starts(unit, count, rng) * upper
        if feasible is not None:
            if not len(starts := starts[feasible(starts)]):
                raise GapMinerError("feasible is false all along the rim of the points; loosen it.")
            starts = starts[np.arange(count) % len(starts)]
        found = search(unit, starts, settings, box=(-room, room), feasible=feasible)
        unit = np.concatenate([unit, found])
    return found


def _checked(points: ArrayLike, name: str = "points") -> Array:
    try:
        data = np.asarray(points, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise GapMinerError(
            f"{name} must be a table of numbers ({error}); create a study to search categories."
        ) from None
    if data.ndim != 2 or 0 in data.shape:
        raise GapMinerError(
            f"{name} must have the shape (rows, columns), with one of each at least, "
            f"not {data.shape}."
        )
    if not np.isfinite(data).all():
        row, column = np.argwhere(~np.isfinite(data))[0]
        raise GapMinerError(
            f"{name}[{row}, {column}] is {data[row, column]}; drop or fill such values first."
        )
    return data


def _answers(feasible: Callable[[Array], ArrayLike], positions: Array) -> Array:
    answers = np.asarray(feasible(positions), bool)
    if answers.shape != (len(positions),):
        raise GapMinerError(
            f"feasible was given {len(positions):,} positions but returned the shape "
            f"{answers.shape}; return one boolean for each row, as in x[:, 0] <= x[:, 1]."
        )
    return answers


def _starts(
    unit: Array, upper: Array, count: int, rng: np.random.Generator, feasible: Feasible | None
) -> Array:
    kept = np.empty((0, len(upper)))
    for _ in range(_START_ATTEMPTS):
        drawn = rng.random((count if feasible is None else max(count, 200), len(upper))) * upper
        drawn[1::2] = starts_between(unit, len(drawn) // 2, rng)
        if feasible is None:
            return drawn
        kept = np.concatenate([kept, drawn[feasible(drawn)]])
        if len(kept) >= count:
            break
    if not len(kept):
        raise GapMinerError("feasible is false wherever it was tried among the points; loosen it.")
    return kept[np.arange(count) % len(kept)]
