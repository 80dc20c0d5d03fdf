"""The values that one axis takes in a design: a column of a Latin hypercube, or even levels."""

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.space.axis import Axis

Rng = np.random.Generator

_COUNTED = 20  # A range with up to this many values for each row is divided by counting them.
_JITTER = 0.3  # of a stratum, around its middle; so rounding keeps a value inside


def column(axis: Axis, count: int, known: Array, rng: Rng) -> Array:
    """`count` codes in random order, which even out the `known` ones."""
    known = known[(known >= axis.bounds[0]) & (known <= axis.bounds[1])]
    if not axis.is_listed and (axis.is_log or axis.count > _COUNTED * (count + len(known))):
        return _stratified(axis, count, known, rng)
    options = axis.options()
    if axis.is_ordered:
        known = axis.snap(known)
    else:
        options = rng.permutation(options)
    order = np.argsort(options)
    used = order[np.searchsorted(options[order], known[np.isin(known, options)])]
    strata = min(len(options), count + len(used)) if axis.is_ordered else len(options)
    edges = np.ceil(np.arange(strata + 1) * len(options) / strata).astype(int)
    chosen = _emptiest(np.searchsorted(edges, used, "right") - 1, strata, count, rng)
    return options[rng.integers(edges[chosen], edges[chosen + 1])]


def _stratified(axis: Axis, count: int, known: Array, rng: Rng) -> Array:
    low, high = axis.to_unit(axis.bounds)
    strata = count + len(known)
    used = ((axis.to_unit(known) - low) / (high - low or 1.0) * strata).astype(int)
    chosen = _emptiest(np.minimum(used, strata - 1), strata, count, rng)
    places = (chosen + 0.5 + rng.uniform(-_JITTER, _JITTER, count)) / strata
    return axis.snap(axis.from_unit(low + places * (high - low)))


def _emptiest(used: Array, strata: int, count: int, rng: Rng) -> Array:
    """`count` strata, the least used first; among equals, evenly spaced ones."""
    counts, chosen = np.bincount(used, minlength=strata), []
    while count:
        least = np.flatnonzero(counts == counts.min())
        if len(least) > count:
            least = least[((np.arange(count) + rng.random()) * len(least) / count).astype(int)]
        counts[least] += 1
        count -= len(least)
        chosen.append(least)
    return rng.permutation(np.concatenate(chosen))
