"""A design among given rows, by greedy choice and exchange: for where values cannot be mixed."""

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.design.criterion import Factor, compared, likeness, usual_square

_BALANCE = 2000.0  # for a level that is used once more; above all that `likeness` can cost
_STRATUM = 6.0
_MOST_PASSES = 4
_COMPARED_VALUES = 60_000_000  # in all the passes of exchange


def _strata(factor: Factor, pool: Array) -> tuple[Array, Array]:
    """The edges between the strata of a column of places, and the cost of a row in each.

    Listed values should come equally often. A range is divided as the pool divides it, since
    rules such as a sum leave little room at its upper end.
    """
    known = pool[~np.isnan(pool)]
    values = np.unique(known)
    if len(values) < 2:
        return values[:0], np.zeros(1)
    edges = (values[1:] + values[:-1]) / 2
    if not factor.axis.is_ordered or (factor.axis.is_listed and len(values) <= factor.size):
        return edges, np.full(len(values), _BALANCE)
    if len(values) > factor.size:
        edges = edges[np.arange(1, factor.size) * len(values) // factor.size - 1]
    if factor.axis.count == np.inf:  # Repaired rows gather at the bounds, which deserve no more.
        return edges, np.full(len(edges) + 1, _STRATUM)
    sizes = np.bincount(np.searchsorted(edges, known))
    return edges, _STRATUM * sizes.mean() / sizes


def chosen(
    factors: list[Factor],
    pool: Array,
    count: int,
    tried: Array,
    counted: int,
    *,
    repeats: bool = False,
) -> Array:
    """Positions in `pool` (n, factors), which comes in random order.

    They keep away from `tried`, whose first `counted` rows are part of the balance too.
    """
    if not len(pool) or (len(pool) <= count and not repeats):
        return np.arange(len(pool))
    both = np.concatenate([pool, tried])
    places = np.array([factor.places(both[:, k]) for k, factor in enumerate(factors)]).T
    strata, prices = np.zeros((2, len(factors), len(both)))
    for k, factor in enumerate(factors):
        edges, price = _strata(factor, places[: len(pool), k])
        found, missing = np.searchsorted(edges, places[:, k]), np.isnan(places[:, k])
        strata[k], prices[k] = np.where(missing, np.nan, found), price[found]
    prices[:, len(pool) + counted :] = 0
    offered, few = places[: len(pool)], places[: min(len(pool), max(count + counted, 2), 2000)]
    usual = usual_square(compared(factors, few[:200], few)[0])

    def beside(row: int) -> Array:
        alike = likeness(*compared(factors, places[[row]], offered), usual)[0]
        return alike + prices[:, row] @ (strata[:, : len(pool)] == strata[:, [row]])

    # Half a price to begin with keeps rare strata to their share, as in Sainte-Lague's method.
    costs = np.where(prices < _BALANCE, prices / 2, 0)[:, : len(pool)].sum(axis=0)
    for row in range(len(pool), len(both)):
        costs += beside(row)
    picks, barred = np.full(count, -1), np.zeros(len(pool))
    for _ in range(1 + min(_MOST_PASSES, _COMPARED_VALUES // (count * pool.size))):
        before = picks.copy()
        for turn, old in enumerate(before):
            if old >= 0:
                costs -= beside(old)
                barred[old] = 0
            picks[turn] = new = int((costs + barred).argmin())
            costs += beside(new)
            barred[new] = 0 if repeats else np.inf
        if (picks == before).all():
            break
    return picks
