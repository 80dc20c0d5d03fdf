"""How much each parameter matters to a prediction."""

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.space.expression import Expression
from gapminer.compute.surrogate.forecast import Forecast
from gapminer.compute.threads import one_thread

_PREDICTIONS = 3000


@one_thread()
def importance(forecast: Forecast, expression: Expression, codes: Array) -> Array:
    """For each parameter, a share of 1: how far the prediction moves when it alone is shuffled.

    This is Jansen's estimate of the total Sobol index, over the measured rows `codes`, so it
    counts what a parameter does together with others too.
    """
    rng, size = np.random.default_rng(0), codes.shape[1]
    rows = codes[
        np.resize(rng.permutation(len(codes))[:400], np.clip(_PREDICTIONS // size, 16, 400))
    ]
    donors, before = rng.permutation(rows), forecast.mean_and_std(expression, rows)[0]
    moves = np.zeros((size, len(rows)))
    for index in range(size):
        shuffled = rows.copy()
        shuffled[:, index] = donors[:, index]
        moves[index] = np.nan_to_num(forecast.mean_and_std(expression, shuffled)[0] - before)
    effects = ((moves / (np.abs(moves).max() or 1.0)) ** 2).mean(axis=1)
    return effects / (effects.sum() or 1.0)
