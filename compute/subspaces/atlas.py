"""Mine subspaces, compare them, and map them (Li et al., "Subspace-Map", section IV).

The map's words are the paper's: a city is a subspace, a country or a province a cluster of them, a
capital its medoid, and an island an outlier.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array, row_keys
from gapminer.compute.mds import aligned, classical, smacof
from gapminer.compute.parallel import shared
from gapminer.compute.subspaces.columns import Columns, Subspace
from gapminer.compute.subspaces.geography import Geography, geography_of
from gapminer.compute.subspaces.mining import Mined, mine
from gapminer.compute.subspaces.neighbours import agreement, explained, neighbour_lists
from gapminer.compute.threads import one_thread

DRAWN_ROWS = 500
_NEIGHBOUR_SHARE = 0.025
_LEAST_NEIGHBOURS = 6
_BATCH = 50


@dataclass(frozen=True)
class Effort:
    cities: int = 300
    seconds: float = 30.0
    variety: float = 0.0


@dataclass(frozen=True)
class Atlas:
    mined: Mined
    members: Array  # (cities, columns) booleans
    neighbours: int  # in each row's list
    similarity: Array  # (cities, cities)
    geography: Geography
    # A row's stability is the mean Jaccard index of its neighbour lists, over pairs of subspaces.
    region_stability: Array  # (regions, rows), among a region's cities
    city_stability: Array  # (cities, rows), between a city and its nearest
    explains: Array  # (cities, outcomes)
    drawn: Columns  # the first rows

    def picture(self, subspace: Subspace, like: Array | None = None) -> Array:
        """A metric MDS of the drawn rows, (rows, 2), aligned with `like`."""
        distances = self.drawn.distances(subspace)
        with one_thread():
            points = smacof(distances, classical(distances, 2), rounds=40)
        return points if like is None else aligned(points, like)


def _pairs_among(cities: Array) -> Array:
    return cities[np.column_stack(np.triu_indices(len(cities), 1))]


def _stabilities(lists: Array, geography: Geography) -> tuple[Array, Array]:
    groups = [_pairs_among(region.cities) for region in geography.regions]
    groups += [
        np.column_stack([np.full(len(others), city), others])
        for city, others in enumerate(geography.nearest)
    ]
    numbers = np.repeat(np.arange(len(groups)), [len(pairs) for pairs in groups])
    found = agreement(lists, np.concatenate(groups), numbers, len(groups))[1]
    return found[: len(geography.regions)], found[len(geography.regions) :]


def chart(
    cells: Array,
    categorical: list[bool],
    outcomes: Array,
    effort: Effort,
    rng: np.random.Generator,
    tell: Callable[[str], None],
) -> Atlas:
    """`cells` is (rows, columns) in random order, and `outcomes` (rows, m); NaN is missing.

    `tell` hears of each step, and may raise to stop the work.
    """
    columns, rows = Columns.of(cells, categorical, rng), len(cells)
    mined = mine(columns, effort.cities, effort.seconds, effort.variety, rng, tell)
    count = len(mined.subspaces)
    size = min(max(_LEAST_NEIGHBOURS, round(_NEIGHBOUR_SHARE * rows)), rows // 2)
    lists = np.empty((count, rows, size), np.uint16)
    configurations = np.unique(row_keys(cells), return_inverse=True)[1]

    def state(city: int) -> list[float]:
        lists[city] = neighbour_lists(columns, mined.subspaces[city], size)[0]
        return [explained(lists[city], values, configurations) for values in outcomes.T]

    explains = []
    for first in range(0, count, _BATCH):
        tell(f"Finding neighbours: {first:,} of {count:,} cities")
        explains += shared(state, range(first, min(first + _BATCH, count)))
    tell("Comparing the cities")
    pairs, similarity = _pairs_among(np.arange(count)), np.eye(count)
    alike = agreement(lists, pairs, np.full(len(pairs), -1), 0)[0]
    similarity[pairs[:, 0], pairs[:, 1]] = similarity[pairs[:, 1], pairs[:, 0]] = alike
    tell("Drawing the map")
    with one_thread():
        geography = geography_of(1 - similarity)
    tell("Measuring each row's stability")
    members = np.array([np.isin(range(cells.shape[1]), each) for each in mined.subspaces])
    return Atlas(
        mined,
        members,
        size,
        similarity,
        geography,
        *_stabilities(lists, geography),
        np.array(explains),
        columns.head(DRAWN_ROWS),
    )
