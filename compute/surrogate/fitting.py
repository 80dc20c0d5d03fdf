"""Model selection: fit each kind of surrogate that suits, and keep the best on held-out rows."""

from dataclasses import replace

import numpy as np

from gapminer.compute.arrays import Array, sample_positions
from gapminer.compute.surrogate.model import OutcomeModel, renumbered
from gapminer.compute.surrogate.registry import SURROGATES
from gapminer.compute.surrogate.training_data import TrainingData
from gapminer.compute.surrogate.transform import LEAST_POWER, Base, skew
from gapminer.compute.threads import one_thread

LEAST_CONFIGURATIONS = 5
_KEPT_HELD_OUT = 500
_GOOD_ENOUGH = 0.005  # an error that no other kind of model is tried against


@one_thread()
def fit_outcome(
    unit: Array,
    values: Array,
    seed: int,
    *,
    starts: Array | None = None,
    important: Array | None = None,
    binary: bool = False,
    noise: float | None = None,
    straight: bool = False,
    quick: bool = False,
) -> OutcomeModel | None:
    """Model `values` (n,) at `unit` (n, d), or None if too few configurations have a value.

    Args:
        starts: (parameters,), each one's first column, where a category takes several.
        important: (n,) booleans, for the rows that a sample should not miss.
        binary: the values are 0 or 1, and a prediction is the probability of 1.
        noise: the standard deviation of one measurement, if it is known.
        straight: the transform only shifts and scales.
        quick: only the first kind of surrogate that suits is tried.
    """
    known = np.flatnonzero(np.isfinite(values))
    starts = np.arange(unit.shape[1]) if starts is None else starts
    important = np.zeros(len(known), bool) if important is None else important[known]
    data = TrainingData.of(unit[known], values[known], starts, important, binary)
    data = replace(data, stated_noise=noise)
    if len(data.first) < LEAST_CONFIGURATIONS:
        return None
    base = Base(0.0, 1.0, False) if binary or straight else Base.fitting(data.values)
    power = LEAST_POWER if abs(skew(data.values)) > 1 else 1.0
    first, *others = (kind for kind in SURROGATES.values() if kind.suits(data))
    model = first.fit(data, base, power, seed)
    for kind in () if quick or model.error < _GOOD_ENOUGH else others:
        model = _better(model, kind.fit(data, base, model.transform.power, seed), binary)
    held_out = model.held_out.at(sample_positions(len(model.held_out.rows), _KEPT_HELD_OUT))
    return renumbered(replace(model, held_out=held_out), known)


def _better(model: OutcomeModel, rival: OutcomeModel, binary: bool) -> OutcomeModel:
    """By the mean absolute error on the rows that both held out."""
    _, here, there = np.intersect1d(model.held_out.rows, rival.held_out.rows, return_indices=True)
    pairs = [(model, model.held_out.at(here)), (rival, rival.held_out.at(there))]
    winner, common = min(pairs, key=lambda pair: pair[1].mean_absolute_error)
    # The levels of one class are compared row by row, so they must keep the same rows.
    return replace(winner, held_out=common) if binary else winner
