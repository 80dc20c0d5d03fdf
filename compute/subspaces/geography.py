"""From the dissimilarity of subspaces to a map: regions, capitals, cells, colours and routes.

This is the map construction of "Subspace-Map", section IV-B.
"""

from dataclasses import dataclass

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.mds import classical, smacof
from gapminer.compute.subspaces import layout
from gapminer.compute.subspaces.regions import clusters, embedded
from gapminer.compute.subspaces.routes import Network

NEAREST = 6  # as many as a cell has neighbours
_LEAST_DIVIDED = 16  # cities, for a country to have provinces
# Oklab to linear sRGB, as Björn Ottosson defines it.
_TO_CONES = np.array(
    [[1, 0.3963378, 0.2158038], [1, -0.1055613, -0.0638542], [1, -0.0894842, -1.2914855]]
)
_TO_RGB = np.array(
    [
        [4.0767417, -3.3077116, 0.2309699],
        [-1.2684380, 2.6097574, -0.3413194],
        [-0.0041961, -0.7034186, 1.7076147],
    ]
)


@dataclass(frozen=True)
class Region:
    country: int
    province: int  # -1 for a whole country
    cities: Array
    capital: int


@dataclass(frozen=True)
class Geography:
    """Each array has an entry for each city."""

    country: Array  # -1 for an island
    province: Array  # numbered across all countries; -1 for none
    regions: list[Region]  # each country, followed by its provinces
    order: Array  # the cities in traversal order
    cells: Array
    colours: list[str]
    nearest: Array  # (cities, up to NEAREST): the most similar others
    network: Network
    roads: list[list[int]]  # among capitals, and from them to the ports between countries


def _region(country: int, province: int, cities: Array, dissimilarity: Array) -> Region:
    capital = cities[dissimilarity[np.ix_(cities, cities)].sum(axis=1).argmin()]
    return Region(country, province, cities, int(capital))


def _provinces(whole: Region, first: int, dissimilarity: Array) -> list[Region]:
    if len(whole.cities) < _LEAST_DIVIDED:
        return []
    labels = clusters(embedded(dissimilarity[np.ix_(whole.cities, whole.cities)]))
    return [
        _region(whole.country, first + label, whole.cities[labels == label], dissimilarity)
        for label in range(labels.max() + 1 if labels.max() else 0)
    ]


def _tiled(whole: Region, parts: list[Region], dissimilarity: Array) -> tuple[list[int], Array]:
    """A country's cities in traversal order, and their cells."""
    outward = layout.traversal(whole.cities, dissimilarity, whole.capital)
    rank = {city: place for place, city in enumerate(outward)}
    ranked = sorted(parts or [whole], key=lambda part: min(rank[city] for city in part.cities))
    groups = [layout.traversal(part.cities, dissimilarity, part.capital) for part in ranked]
    settled = [city for group in groups for city in group]
    loose = sorted(rank.keys() - set(settled), key=rank.__getitem__)
    return settled + loose, layout.tile(groups, loose, dissimilarity)


def _colours(points: Array) -> list[str]:
    """Distance in Oklab follows distance in (n, 3). The least of the three axes is lightness."""
    unit = points / (np.linalg.norm(points, axis=1).max() or 1.0)
    lab = np.column_stack([0.76 + 0.13 * unit[:, 2], 0.14 * unit[:, 1], -0.14 * unit[:, 0]])
    linear = np.clip((lab @ _TO_CONES.T) ** 3 @ _TO_RGB.T, 0, 1)
    rgb = np.where(linear < 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    return ["#{:02x}{:02x}{:02x}".format(*each) for each in np.round(255 * rgb).astype(int)]


def geography_of(dissimilarity: Array) -> Geography:
    """`dissimilarity` is (cities, cities), symmetric, with zeros on its diagonal."""
    count, points = len(dissimilarity), embedded(dissimilarity)
    country, province = clusters(points), np.full(count, -1)
    regions, lands, pieces, anchors = [], [], [], []
    for number in range(country.max() + 1):
        whole = _region(number, -1, np.flatnonzero(country == number), dissimilarity)
        parts = _provinces(whole, province.max() + 1, dissimilarity)
        for part in parts:
            province[part.cities] = part.province
        cities, cells = _tiled(whole, parts, dissimilarity)
        regions += [whole, *parts]
        lands.append(np.array(cities))
        pieces.append(cells)
        anchors.append(whole.capital)
    islands = np.flatnonzero(country < 0)
    lands += list(islands[:, None])
    pieces += [np.zeros((1, 2), int)] * len(islands)
    flat = smacof(dissimilarity, classical(dissimilarity, 2))
    order, cells = np.concatenate(lands), np.empty((count, 2), int)
    cells[order] = np.concatenate(layout.settle(pieces, flat[[*anchors, *islands]]))
    network = Network.of(cells, dissimilarity, lands)
    ports = {port for ends in network.crossings if min(country[[*ends]]) >= 0 for port in ends}
    towns = np.array(sorted(ports | {region.capital for region in regions}))
    roads = [
        road
        for number in range(country.max() + 1)
        for road in network.roads(towns[country[towns] == number].tolist())
    ]
    nearest = np.argsort(dissimilarity - np.eye(count), axis=1, kind="stable")[:, 1 : NEAREST + 1]
    colours = _colours(points)
    return Geography(country, province, regions, order, cells, colours, nearest, network, roads)
