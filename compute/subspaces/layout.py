"""Cities on a hexagonal grid, in axial coordinates (q, r).

This is the paper's Algorithm 1 in two stages. Tiled in place, a country can be walled in by others
and run out of cells; so each is tiled on an open grid, and then set down near its anchor.
"""

import math
from collections import deque
from collections.abc import Sequence

import numpy as np

from gapminer.compute.arrays import Array

Cell = tuple[int, int]

STEPS = ((1, 0), (0, 1), (-1, 1), (-1, 0), (0, -1), (1, -1))  # clockwise on a screen
_TO_PLANE = np.array([[1.0, 0.0], [0.5, math.sqrt(0.75)]])
_SWAP_ROUNDS = 4


def plane(cells: Array) -> Array:
    """The centres of (n, 2) cells; those of neighbours are 1 apart."""
    return cells @ _TO_PLANE


def adjacency(cells: Array) -> Array:
    """(n, n) booleans."""
    q, r = (side[:, None] - side for side in cells.T)
    return np.asarray(np.abs(q) + np.abs(r) + np.abs(q + r) == 2)


def _around(cell: Cell) -> list[Cell]:
    return [(cell[0] + q, cell[1] + r) for q, r in STEPS]


def traversal(members: Array, dissimilarity: Array, first: int) -> list[int]:
    """From `first`, always the city that is nearest on average to those before it."""
    order, rest = [first], members[members != first]
    totals = dissimilarity[first].copy()
    while len(rest):
        order.append(int(rest[totals[rest].argmin()]))
        totals += dissimilarity[order[-1]]
        rest = rest[rest != order[-1]]
    return order


def _open_sea(land: dict[Cell, int]) -> set[Cell]:
    """The free cells around a country, without its lakes."""
    reach = max(abs(side) for cell in land for side in cell) + 1
    waiting = [(reach, reach)]
    sea = set(waiting)
    while waiting:
        for cell in _around(waiting.pop()):
            if cell not in sea and cell not in land and max(map(abs, cell)) <= reach:
                sea.add(cell)
                waiting.append(cell)
    return sea


def _shore(land: dict[Cell, int], unlike: Array, room: bool) -> Cell:
    """A free cell near the middle and beside similar cities; with `room`, one that can grow."""
    shore = {cell for taken in land for cell in _around(taken) if cell not in land}
    cells = sorted(shore & _open_sea(land) if room else shore)
    beside = [[unlike[land[near]] for near in _around(cell) if near in land] for cell in cells]
    offsets = plane(np.array(cells) - np.mean([*land], axis=0))
    remote = np.linalg.norm(offsets, axis=1) / math.sqrt(len(land))
    return cells[np.argmin([np.mean(each) - 0.12 * len(each) for each in beside] + remote / 2)]


def tile(provinces: Sequence[Sequence[int]], loose: Sequence[int], dissimilarity: Array) -> Array:
    """Cells for a country's provinces, each in traversal order, and then its `loose` cities."""
    land: dict[Cell, int] = {}
    for members in provinces:
        queue = deque([_shore(land, dissimilarity[members[0]], True) if land else (0, 0)])
        for city in members:
            while (cell := queue.popleft()) in land:
                pass
            land[cell] = city
            queue.extend(_around(cell))
    for city in loose:
        land[_shore(land, dissimilarity[city], False) if land else (0, 0)] = city
    cities, cells = np.array([*land.values()]), np.array([*land])
    # Capitals and loose cities stay, each in a group of its own.
    groups = [n if at else -1 - n for n, each in enumerate(provinces) for at in range(len(each))]
    groups += range(len(provinces), len(provinces) + len(loose))
    return _smoothed(cells, np.array(groups), dissimilarity[np.ix_(cities, cities)])


def _smoothed(cells: Array, groups: Array, dissimilarity: Array) -> Array:
    """Swap cities of one group while that makes neighbours more alike. The queue makes rings."""
    touching, places = adjacency(cells).astype(float), np.arange(len(cells))
    costs = dissimilarity @ touching  # of each city, if it stood at each cell
    for city in np.tile(np.arange(len(cells)), _SWAP_ROUNDS):
        here, present = places[city], costs[np.arange(len(cells)), places]
        change = costs[city, places] + costs[:, here] - present - present[city]
        change += 2 * dissimilarity[city] * touching[here, places]
        other = np.where(groups == groups[city], change, 0).argmin()
        if groups[other] == groups[city] and change[other] < -1e-9:
            moved = touching[places[other]] - touching[here]
            near = np.flatnonzero(moved)
            costs[:, near] += np.outer(dissimilarity[city] - dissimilarity[other], moved[near])
            places[[city, other]] = places[[other, city]]
    return cells[places]


def settle(pieces: Sequence[Array], anchors: Array) -> list[Array]:
    """Move each piece as near to its anchor (n, 2) as it can go without touching an earlier one.

    The anchors are drawn closer together than the pieces can lie, which makes the map compact.
    """
    sizes = np.array([len(piece) for piece in pieces])
    anchors = anchors - np.average(anchors, axis=0, weights=sizes)
    spread = math.sqrt(np.average((anchors**2).sum(axis=1), weights=sizes))
    away = np.maximum(np.linalg.norm(anchors, axis=1, keepdims=True), spread or 1.0)
    targets = anchors / away * 0.25 * math.sqrt(sizes.sum())
    barred, settled = np.empty((0, 2), int), []
    for piece, target in zip(pieces, targets, strict=True):
        reach = np.abs(barred).max(initial=0) + np.abs(piece).max() + 1
        free = np.ones((2 * reach + 1,) * 2, bool)
        free[tuple((barred[:, None] - piece + reach).reshape(-1, 2).T)] = False
        shifts = np.argwhere(free) - reach
        misses = np.linalg.norm(plane(shifts + piece.mean(axis=0)) - target, axis=1)
        settled.append(piece + shifts[misses.argmin()])
        ringed = (settled[-1][:, None] + np.array([(0, 0), *STEPS])).reshape(-1, 2)
        barred = np.unique(np.concatenate([barred, ringed]), axis=0)
    return settled
