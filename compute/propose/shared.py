"""Batches in which some parameters have one value throughout, as an oven has one temperature.

A search without that rule suggests a few values. Each gets a batch of its own, and the one whose
batch is expected to add most to the hypervolume wins.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.errors import SpaceExhaustedError
from gapminer.compute.propose.acquisition import (
    hypervolume_scalarization,
    normalized_front,
    rays_for,
    sample_objectives,
)
from gapminer.compute.propose.problem import Problem
from gapminer.compute.space.space import Space

# Gives that many untried configurations (count, parameters), or all that are left.
Search = Callable[[Problem, int], Array]

_SUGGESTIONS, _COMPARED, _TRIAL_BATCH = 12, 4, 8
_RAYS, _SAMPLES = 128, 64


def with_shared_values(
    problem: Problem, shared: Sequence[int], count: int, search: Search, rng: np.random.Generator
) -> Problem:
    """`problem` with the parameters at the positions `shared` each held at a well-chosen value."""
    if not shared or count == 1:
        return problem
    options = [_held(problem, shared, row) for row in _suggested(problem, shared, search)]
    full: list[tuple[Problem, Array]] = []
    fullest = (0, options[0])
    for option in options:
        # A batch of the full size only where the option may run out of configurations.
        scarce = option.space.count < 4 * count + len(problem.measured) + len(problem.pending)
        size = count if scarce or problem.listed is not None else min(count, _TRIAL_BATCH)
        with suppress(SpaceExhaustedError):
            if len(batch := search(option, size)) == size:
                full.append((option, batch))
            elif len(batch) > fullest[0]:
                fullest = (len(batch), option)
        if len(full) == (_COMPARED if problem.can_predict else 1):
            break
    if not full:
        return fullest[1]
    if not problem.can_predict:
        return full[0][0]
    worths = _worths(problem, [batch[:_TRIAL_BATCH] for _, batch in full], rng)
    return full[max(range(len(full)), key=worths.__getitem__)][0]


def _suggested(problem: Problem, shared: Sequence[int], search: Search) -> Array:
    """Distinct values (n, shared): the most promising first, or without a model the least tried."""
    values = search(problem, _SUGGESTIONS)[:, shared]
    first = np.unique(np.nan_to_num(values, nan=np.inf), axis=0, return_index=True)[1]
    values = values[np.sort(first)]
    tried = np.concatenate([problem.measured, problem.pending, problem.spent])[:, shared]
    if problem.can_predict or not len(tried):
        return values
    part = Space(tuple(problem.space.axes[index] for index in shared))
    distances = [part.distances(tried, row) for row in values]
    return values[np.lexsort(([-d.mean() for d in distances], [-d.min() for d in distances]))]


def _held(problem: Problem, shared: Sequence[int], values: Array) -> Problem:
    """A parameter that does not apply to the suggestion is held at its first allowed value."""
    axes = list(problem.space.axes)
    for index, value in zip(shared, values, strict=True):
        axis = axes[index]
        axes[index] = axis.among(np.array([axis.bounds[0] if np.isnan(value) else value])) or axis
    return replace(problem, space=replace(problem.space, axes=tuple(axes)))


def _worths(
    problem: Problem, batches: Sequence[Array], rng: np.random.Generator
) -> list[tuple[float, float]]:
    """Of each batch, its joint expected hypervolume improvement, then how well it keeps the rules.

    All share their posterior samples, so that chance does not decide between them.
    """
    normalized, excess = sample_objectives(
        problem, np.concatenate(batches), rng, _SAMPLES, joint=True
    )
    ends = np.cumsum([len(batch) for batch in batches])[:-1]
    near = [-float(part.mean()) for part in np.split(excess, ends, axis=1)]
    if not problem.objectives:
        met = [float((part == 0).mean()) for part in np.split(excess, ends, axis=1)]
        return list(zip(met, near, strict=True))
    rays = rays_for(problem, _RAYS, rng)
    volumes = hypervolume_scalarization(np.where(excess[..., None] > 0, 0, normalized), rays)
    covered = hypervolume_scalarization(normalized_front(problem), rays).max(axis=0, initial=0)
    added = [np.maximum(part.max(axis=1) - covered, 0) for part in np.split(volumes, ends, axis=1)]
    return [(float(part.mean()), each) for part, each in zip(added, near, strict=True)]
