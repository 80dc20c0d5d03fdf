"""How much of a batch is staked on places where a trial may fail.

The best often lies on the edge of a region that fails. A bold member, with an even chance, halves
the strip in which that edge lies. The others keep to where a trial is nearly sure to come out.
"""

import operator
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.errors import SpaceExhaustedError
from gapminer.compute.propose import candidates, listed
from gapminer.compute.propose.failures import relative_chance, with_least_chance
from gapminer.compute.propose.problem import SUCCESS, Problem
from gapminer.compute.space.axis import Axis

Search = Callable[[Problem, int], Array]

# The least chance of a member, as a share of the usual one.
BOLD, VENTURING, CAREFUL, SAFE = 0.5, 0.8, 0.94, 1.0
FAILING_SHARE = 0.15  # of all trials: while fewer have failed, a batch risks more
_TOO_MANY = 0.2  # of all trials: once more have failed, no member is bold
_ROOM_FOR_ONE_BOLD = 4  # members
_UNTRIED_STRETCH = 0.25  # of a parameter's range
_COMPARED = 300


def stakes_of(count: int, trials: int, failures: int) -> dict[float, int]:
    """How many of a batch keep to each least chance, after these trials and their failures."""
    affordable = FAILING_SHARE * (trials + count) - failures
    one_anyway = count >= _ROOM_FOR_ONE_BOLD and failures < _TOO_MANY * (trials + count)
    bold = max(int(affordable / (1 - BOLD)), int(one_anyway))
    bold = min(bold, max(1, 2 * count // 5))
    safe = (count - bold) // 2 if affordable < 1 - BOLD else int(count - bold > 1)
    rest = count - bold - safe
    middle = VENTURING if affordable >= bold * (1 - BOLD) + rest * (1 - VENTURING) else CAREFUL
    return {least: size for least, size in {BOLD: bold, middle: rest, SAFE: safe}.items() if size}


def staked(
    problem: Problem,
    count: int,
    trials: int,
    failures: int,
    search: Search,
    rng: np.random.Generator,
) -> Array:
    """Up to `count` configurations (count, parameters) from `search`, the bold ones first."""
    if SUCCESS not in problem.surrogate.models:
        return _hedged(problem, search(problem, count), search)
    batch, chances = problem.measured[:0], relative_chance(problem, _within_reach(problem, rng))
    for least, size in stakes_of(count, trials, failures).items():
        # Safe members keep to the surest places. So do others, if few are as sure as they ask.
        surest = float(np.quantile(chances, 0.9 * least)) if len(chances) else 0.0
        asked = surest - 0.003 if least == SAFE else min(least, surest - 0.003)
        with suppress(*[SpaceExhaustedError] if len(batch) else []):
            found = search(with_least_chance(problem, asked), size)
            batch = np.concatenate([batch, found])
            problem = (
                _as_if_failed(problem, found) if least == BOLD else problem.with_pending(found)
            )
    return batch


def _as_if_failed(problem: Problem, codes: Array) -> Problem:
    """Were they pending, the others would be asked to beat a result that may never come."""
    return replace(problem, spent=np.concatenate([problem.spent, codes]))


def _within_reach(problem: Problem, rng: np.random.Generator) -> Array:
    """A sample of untried configurations, near the successes unless there is a list."""
    if problem.listed is not None:
        rows = listed.open_rows(problem)
        return rows[sample_positions(len(rows), _COMPARED)]
    parents = problem.measured[rng.integers(len(problem.measured), size=_COMPARED)]
    return problem.untried(candidates.varied(problem.space, parents, rng))


def _hedged(problem: Problem, batch: Array, search: Search) -> Array:
    """If all of `batch` lies in a long, untried end of a parameter's range, half stays out of it.

    Nothing has failed yet, but a limit out there would cost the whole batch.
    """
    if len(batch) < 3 or not len(problem.measured):
        return batch
    axes, bold = list(problem.space.axes), batch[: (len(batch) + 1) // 2]
    for index in problem.space.free:
        axis, column = axes[index], problem.measured[:, index]
        if axis.is_ordered and len(seen := column[np.isfinite(column)]):
            ends = np.array([seen.min(), seen.max()])
            (low, high), places = axis.to_unit(ends), axis.to_unit(batch[:, index])
            above = high < 1 - _UNTRIED_STRETCH and (places > high).all()
            if above or (low > _UNTRIED_STRETCH and (places < low).all()):
                axes[index] = _narrowed(axis, *ends) or axis
    if all(map(operator.is_, axes, problem.space.axes)):
        return batch
    within = replace(_as_if_failed(problem, bold), space=replace(problem.space, axes=tuple(axes)))
    with suppress(SpaceExhaustedError):
        if len(rest := search(within, len(batch) - len(bold))) == len(batch) - len(bold):
            return np.concatenate([bold, rest])
    return batch


def _narrowed(axis: Axis, low: float, high: float) -> Axis | None:
    """To the codes from `low` to `high`."""
    if not axis.is_listed:
        return axis.between(low, high)
    options = axis.options()
    return axis.among(options[(options >= low) & (options <= high)])
