"""How much of a batch is staked on places where a trial may fail.

The best often lies on the edge of a region that fails. A bold member, with an even chance, halves
the strip in which that edge lies. The others keep to where a trial is nearly sure to come out.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.errors import SpaceExhaustedError
from gapminer.compute.propose import candidates, listed
from gapminer.compute.propose.failures import relative_chance, with_least_chance
from gapminer.compute.propose.problem import SUCCESS, Problem
from gapminer.compute.space.sampling import make_valid

Search = Callable[[Problem, int], Array]

BOLD, CAREFUL, SAFE = 0.5, 0.93, 0.985  # the least chance, as a share of the usual one
FAILING_SHARE = 0.15  # of all trials: while fewer have failed, more members are bold
_ALWAYS_ONE_BOLD = 4  # members
_FAR_BEYOND = 0.2  # of a parameter's range
_COMPARED = 300


def bold_members(count: int, trials: int, failures: int) -> int:
    """Of a batch of `count`, after this many trials and failures among them."""
    affordable = int((FAILING_SHARE * (trials + count) - failures) / (1 - BOLD))
    return min(max(affordable, int(count >= _ALWAYS_ONE_BOLD)), max(1, count // 3))


def staked(
    problem: Problem, count: int, bold: int, search: Search, rng: np.random.Generator
) -> Array:
    """Up to `count` configurations (count, parameters) from `search`, the `bold` ones first."""
    if SUCCESS not in problem.surrogate.models:
        return _hedged(problem, search(problem, count))
    safe, batch = int(count - bold > 1), problem.measured[:0]
    chances = relative_chance(problem, _within_reach(problem, rng))
    # Where few untried places are as sure as is asked, the surest of them must do.
    surest = np.quantile(chances, [0.3, 0.6, 0.85]) if len(chances) else np.zeros(3)
    leasts = np.minimum([BOLD, CAREFUL, SAFE], surest - 0.005).tolist()
    for size, least in zip((bold, count - bold - safe, safe), leasts, strict=True):
        if size:
            with suppress(*[SpaceExhaustedError] if len(batch) else []):
                found = search(with_least_chance(problem.with_pending(batch), least), size)
                batch = np.concatenate([batch, found])
    return batch


def _within_reach(problem: Problem, rng: np.random.Generator) -> Array:
    """A sample of untried configurations, near the successes unless there is a list."""
    if problem.listed is not None:
        rows = listed.open_rows(problem)
        return rows[sample_positions(len(rows), _COMPARED)]
    parents = problem.measured[rng.integers(len(problem.measured), size=_COMPARED)]
    return problem.untried(candidates.varied(problem.space, parents, rng))


def _hedged(problem: Problem, batch: Array) -> Array:
    """If all of `batch` leaps far beyond the measured range of a parameter, its last stays within.

    Nothing has failed yet, but a limit out there would cost the whole batch.
    """
    if len(batch) < 3 or problem.listed is not None or not len(problem.measured):
        return batch
    last = batch[-1:].copy()
    for index, axis in problem.space.free.items():
        column = problem.measured[:, index]
        if axis.is_ordered and len(seen := column[~np.isnan(column)]):
            ends = np.array([seen.min(), seen.max()])
            (low, high), places = axis.to_unit(ends), axis.to_unit(batch[:, index])
            if (places > high + _FAR_BEYOND).all() or (places < low - _FAR_BEYOND).all():
                last[:, index] = np.clip(last[:, index], *ends)
    if np.array_equal(last, batch[-1:], equal_nan=True):
        return batch
    last = problem.with_pending(batch[:-1]).untried(make_valid(problem.space, last))
    return np.concatenate([batch[:-1], last]) if len(last) else batch
