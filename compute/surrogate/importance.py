"""How much each parameter matters to a prediction."""

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.space.expression import Expression
from gapminer.compute.surrogate.surrogate import Surrogate
from gapminer.compute.threads import one_thread

_PREDICTIONS, _PREDICTIONS_IN_ALL = 3000, 12_000
_CHUNK_VALUES = 2_000_000


@one_thread()
def importance(surrogate: Surrogate, expression: Expression, codes: Array, among: int = 1) -> Array:
    """Permutation importance (parameters,), as shares of 1, over measured `codes` (n, parameters).

    It is how far the prediction moves when one parameter alone is shuffled: the estimate of the
    total Sobol index in Jansen, "Analysis of variance designs for model output" (1999). So it
    counts what a parameter does together with others too. It is one `among` several, which share
    a budget of predictions.
    """
    rng, size = np.random.default_rng(0), codes.shape[1]
    budget = min(_PREDICTIONS, _PREDICTIONS_IN_ALL // among)
    rows = codes[np.resize(rng.permutation(len(codes))[:400], np.clip(budget // size, 16, 400))]
    donors, before = rng.permutation(rows), surrogate.mean_and_std(expression, rows)[0]
    moves = np.zeros((size, len(rows)))
    step = max(1, _CHUNK_VALUES // (len(rows) * int(surrogate.space.offsets[-1])))
    for some in np.split(np.arange(size), range(step, size, step)):
        shuffled = np.repeat(rows[None], len(some), axis=0)
        shuffled[np.arange(len(some)), :, some] = donors.T[some]
        after = surrogate.mean_and_std(expression, shuffled.reshape(-1, size))[0]
        moves[some] = np.nan_to_num(after.reshape(len(some), -1) - before)
    effects = ((moves / (np.abs(moves).max() or 1.0)) ** 2).mean(axis=1)
    return effects / (effects.sum() or 1.0)
