"""Ways from city to city: by land between neighbours, and by sea between ports.

Ways are shortest paths (Dijkstra), and roads and crossings are minimum spanning trees.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.sparse.csgraph import dijkstra, minimum_spanning_tree
from scipy.spatial.distance import cdist

from gapminer.compute.arrays import Array
from gapminer.compute.subspaces.layout import adjacency, plane

_LEAST_COST = 1e-3  # SciPy reads a cost of zero as no edge.
_COST_OF_A_CELL = 0.1  # at sea, so that a crossing seldom passes over land


def _spanning(costs: Array) -> list[tuple[int, int]]:
    return list(zip(*minimum_spanning_tree(costs).nonzero(), strict=True))


@dataclass(frozen=True)
class Network:
    costs: Array  # (cities, cities), zero where there is no direct way
    crossings: list[tuple[int, int]]  # pairs of ports; they join all land, without a loop

    @classmethod
    def of(cls, cells: Array, dissimilarity: Array, lands: list[Array]) -> "Network":
        """`lands` has the cities of each country and island."""
        touching, unlike = adjacency(cells), dissimilarity + _LEAST_COST
        voyages = unlike + _COST_OF_A_CELL * cdist(plane(cells), plane(cells))
        ports = [land[touching[land].sum(axis=1) < 6] for land in lands]
        between, ends = np.zeros((len(lands),) * 2), {}
        for a, b in combinations(range(len(lands)), 2):
            options = voyages[ports[a]][:, ports[b]]
            start, end = np.unravel_index(options.argmin(), options.shape)
            ends[a, b] = ends[b, a] = (int(ports[a][start]), int(ports[b][end]))
            # Countries are joined to each other first, and islands to them.
            between[a, b] = options.min() + 100 * sum(len(lands[each]) == 1 for each in (a, b))
        costs, crossings = np.where(touching, unlike, 0), [ends[p] for p in _spanning(between)]
        for start, end in crossings:
            costs[start, end] = costs[end, start] = unlike[start, end]
        return cls(costs, crossings)

    def way(self, start: int, end: int) -> list[int]:
        """The cities along the route with the least change in all, both ends included."""
        before = dijkstra(self.costs, indices=end, return_predecessors=True)[1]
        cities = [start]
        while cities[-1] != end:
            cities.append(int(before[cities[-1]]))
        return cities

    def roads(self, towns: list[int]) -> list[list[int]]:
        """The fewest ways that join `towns`."""
        if len(towns) < 2:
            return []
        lengths = dijkstra(self.costs, indices=towns)[:, towns]
        return [self.way(towns[a], towns[b]) for a, b in _spanning(lengths)]
