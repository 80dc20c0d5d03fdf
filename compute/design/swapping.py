"""Improve a design by swapping values between its rows, which keeps every column's balance."""

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.design.criterion import Factor, compared, likeness, usual_square

_SWEEPS = 12
_MOST_STEPS = 2500
_PARTNERS = 32
_COMPARED_PAIRS = 12_000  # in one step


def swapped(
    factors: list[Factor],
    codes: Array,
    tried: Array,
    groups: list[list[int]],
    rng: np.random.Generator,
) -> Array:
    """`codes` (n, factors), spread out and away from `tried`, which stay as they are.

    The columns of a group move together. A group of one moves among the rows where it has a value.
    """
    count, codes = len(codes), codes.copy()
    both = np.concatenate([codes, tried])
    places = np.column_stack([factor.places(both[:, k]) for k, factor in enumerate(factors)])
    moves = [(group, np.flatnonzero(~np.isnan(codes[:, group]).all(axis=1))) for group in groups]
    moves = [(group, rows) for group, rows in moves if len(rows) > 1]
    if not moves:
        return codes
    squares, shared = compared(factors, places[:count], places)
    usual = usual_square(squares)
    costs = likeness(squares, shared, usual)
    np.fill_diagonal(costs, 0)
    crowding = costs.sum(axis=1)
    partners = max(4, min(_PARTNERS, _COMPARED_PAIRS // len(places)))
    for step in range(min(_MOST_STEPS, _SWEEPS * count * len(moves))):
        group, rows = moves[step % len(moves)]
        rows = rng.permutation(rows)
        if rng.random() < 0.5:  # Half the steps go to the most crowded of a few rows.
            worst = crowding[rows[: max(3, len(rows) // 8)]].argmax()
            rows[[0, worst]] = rows[[worst, 0]]
        rows = rows[: partners + 1]
        one, others = rows[0], rows[1:]
        own = places[:, group]
        parts = compared([factors[k] for k in group], own[rows], own)
        shifts = [part[1:] - part[0] for part in parts]
        for shift in shifts:  # Two rows that swap stay as alike as they were.
            shift[:, one] = shift[np.arange(len(others)), others] = 0
        first = likeness(squares[one] + shifts[0], shared[one] + shifts[1], usual)
        second = likeness(squares[others] - shifts[0], shared[others] - shifts[1], usual)
        first[:, one] = second[np.arange(len(others)), others] = 0
        change = (first - costs[one] + second - costs[others]).sum(axis=1)
        change[~shifts[0].any(axis=1)] = np.inf
        if change[best := int(change.argmin())] > 1e-9:
            continue
        pair = [one, others[best]]
        for row, sign, cost in zip(pair, (1, -1), (first[best], second[best]), strict=True):
            crowding += (cost - costs[row])[:count]
            squares[row] += sign * shifts[0][best]
            shared[row] += sign * shifts[1][best]
            costs[row] = cost
            for matrix in (squares, shared, costs):
                matrix[:, row] = matrix[row, :count]
        crowding[pair] = costs[pair].sum(axis=1)
        for values in (codes, places):
            values[np.ix_(pair, group)] = values[np.ix_(pair[::-1], group)]
    return codes
