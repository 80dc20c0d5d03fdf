"""What an earlier study expects of one outcome, as a function on the new study's space.

A model of the earlier study's rows is asked about points of the new space, and a second model
learns its answers (distillation). Only that one is kept, and sent to browsers: it holds no row of
the earlier study, none of its other parameters, and not its units.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array, first_occurrences, sample_positions
from gapminer.compute.knowledge.descriptors import lift_of
from gapminer.compute.knowledge.lifted import Lifted
from gapminer.compute.space.space import Space
from gapminer.compute.surrogate.fitting import fit_outcome
from gapminer.compute.surrogate.predictor import Predictor
from gapminer.compute.threads import one_thread

_POOL = 1500
_ANCHORS = 300
_EXTREMES = 45  # anchors at each end
_OTHER_SETTINGS = 6  # over which the parameters that the new study lacks are averaged
_LEAST_SPREAD = 0.3  # An earlier study that expects the same everywhere is not magnified.

Descriptors = Mapping[str, Array]


@dataclass(frozen=True)
class EarlierRows:
    """A parameter that both studies have bears one name, and is ordered in both or in neither.

    If it is not, `space` has all the levels of the new study too.
    """

    space: Space
    codes: Array  # (n, parameters)
    values: Array  # (n,), NaN where missing
    descriptors: Descriptors


@dataclass(frozen=True)
class Summary:
    predictor: Predictor
    gain: float  # to a standard deviation of about 1 over the space

    def __call__(self, unit: Array) -> Array:
        return self.gain * self.predictor.moments(unit)[0]


@one_thread()
def summarised(
    earlier: EarlierRows, space: Space, descriptors: Descriptors, seed: int
) -> Summary | None:
    """None if the earlier study has too few results, or shares too few configurations."""
    rng = np.random.default_rng(seed)
    shared = [name for name in space.names if name in earlier.space.positions]
    if not shared or (expect := _expectation(earlier, space, rng, seed)) is None:
        return None
    places = [space.positions[name] for name in shared]
    pool = _anywhere(space, _POOL, rng)
    pool = pool[first_occurrences(pool[:, places])]
    expected = expect(pool)
    anchors = [pool[: _ANCHORS - 2 * _EXTREMES]]
    anchors += [_extremes(space, pool, expected, expect, sign, rng) for sign in (1, -1)]
    codes = pool if len(pool) <= _ANCHORS else np.concatenate(anchors)
    codes = codes[first_occurrences(codes[:, places])]
    # A fit needs five configurations, and one shared switch has but two.
    lift = lift_of(space, descriptors, codes, values := expect(codes), shared)
    unit = lift(space.encode(codes))
    if len(codes) < 10:
        unit, values = np.repeat(unit, 5, axis=0), np.repeat(values, 5)
        unit += 1e-3 * rng.standard_normal(unit.shape)
    model = fit_outcome(unit, values, seed, starts=lift.starts, straight=True, quick=True)
    if model is None or not np.ptp(values):
        return None
    gain = float(values.std() / max(expected.std(), _LEAST_SPREAD))
    return Summary(Lifted(lift, model.predictor), gain)


def _expectation(
    earlier: EarlierRows, space: Space, rng: np.random.Generator, seed: int
) -> Callable[[Array], Array] | None:
    """From codes of the new `space` to the earlier outcome, standardised, the right way up."""
    lift = lift_of(earlier.space, earlier.descriptors, earlier.codes, values := earlier.values)
    ranks = np.argsort(np.argsort(np.nan_to_num(values)))
    ends = (ranks < _EXTREMES) | (ranks >= len(values) - _EXTREMES)
    unit = lift(earlier.space.encode(earlier.codes))
    model = fit_outcome(unit, values, seed, starts=lift.starts, important=ends, quick=True)
    if model is None:
        return None
    has_others = any(name not in space.positions for name in earlier.space.names)
    rows = rng.permutation(earlier.codes)
    others = rows[sample_positions(len(rows), _OTHER_SETTINGS if has_others else 1)]

    def expect(codes: Array) -> Array:
        total = np.zeros(len(codes))
        for row in others:
            theirs = np.tile(row, (len(codes), 1))
            for axis, own in zip(space.axes, codes.T, strict=True):
                if (place := earlier.space.positions.get(axis.name)) is not None:
                    same = earlier.space.axes[place]
                    theirs[:, place] = (
                        own if axis.is_ordered else [same.code_of(axis.value_of(c)) for c in own]
                    )
            total += model.predictor.moments(lift(earlier.space.encode(theirs)))[0]
        return np.sign(model.transform.unit) * total / len(others)

    return expect


def _anywhere(space: Space, count: int, rng: np.random.Generator) -> Array:
    """Over all that the axes span, so that narrower bounds leave the summary as it is."""
    columns = [
        axis.from_unit(rng.random(count))
        if axis.is_range
        else rng.choice([axis.code_of(level) for level in axis.levels], count)
        for axis in space.axes
    ]
    return np.column_stack(columns).astype(float)


def _extremes(
    space: Space,
    pool: Array,
    expected: Array,
    expect: Callable[[Array], Array],
    sign: int,
    rng: np.random.Generator,
) -> Array:
    """Points about the highest or the lowest expectations, which a random sample would miss."""
    best = np.argsort(-sign * expected)[:_EXTREMES]
    codes, scores = pool[best], sign * expected[best]
    ranges = [(index, axis) for index, axis in enumerate(space.axes) if axis.is_range]
    for reach in (0.15, 0.1) if ranges else ():
        moved = np.repeat(codes, 6, axis=0)
        for index, axis in ranges:
            unit = axis.to_unit(moved[:, index]) + reach * rng.standard_normal(len(moved))
            moved[:, index] = axis.from_unit(np.clip(unit, 0, 1))
        found = (sign * expect(moved)).reshape(len(codes), -1)
        winners = moved[np.arange(len(codes)) * found.shape[1] + found.argmax(axis=1)]
        codes = np.where((found.max(axis=1) > scores)[:, None], winners, codes)
        scores = np.maximum(scores, found.max(axis=1))
    return codes
