"""The map's promises, for any similarities."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist
from sklearn.manifold import smacof as their_smacof

from gapminer.compute.mds import aligned, classical, smacof
from gapminer.compute.subspaces import layout
from gapminer.compute.subspaces.geography import geography_of


def dissimilarity_of(sizes, loners, spread, seed):
    rng = np.random.default_rng(seed)
    groups = [rng.normal(rng.normal(size=4), spread, (size, 4)) for size in sizes]
    points = np.concatenate([*groups, rng.normal(0, 2, (loners, 4))])
    return np.tanh(cdist(points, points) / 3)


def hex_distances(cells):
    cubes = np.column_stack([cells, -cells.sum(axis=1)])
    return cdist(cubes, cubes, "chebyshev")


@settings(deadline=None, max_examples=40)
@given(
    st.lists(st.integers(1, 40), min_size=1, max_size=7),
    st.integers(3, 25),
    st.sampled_from([0, 0.05, 0.3, 1]),
    st.integers(0, 1000),
)
def test_cities_have_cells_countries_hold_together_and_routes_are_unbroken(
    sizes, loners, spread, seed
):
    land = geography_of(dissimilarity_of(sizes, loners, spread, seed))
    count, steps = len(land.cells), hex_distances(land.cells)
    assert len({tuple(cell) for cell in land.cells}) == count
    assert sorted(land.order) == list(range(count))
    for region in land.regions:
        assert region.capital in region.cities
        assert connected_components(steps[np.ix_(region.cities, region.cities)] == 1)[0] == 1
    mass = np.where(land.country < 0, -1 - np.arange(count), land.country)
    assert (steps[mass[:, None] != mass] > 1).all()

    crossings = {frozenset(ends) for ends in land.network.crossings}
    assert len(crossings) == len(set(mass)) - 1
    for start, end in np.random.default_rng(seed).integers(count, size=(5, 2)).tolist():
        way = land.network.way(start, end)
        assert (way[0], way[-1]) == (start, end)
        assert all(steps[a, b] == 1 or {a, b} in crossings for a, b in pairwise(way))
    assert all(steps[a, b] == 1 for road in land.roads for a, b in pairwise(road))


def test_identical_subspaces_still_get_a_map():
    assert len(np.unique(geography_of(np.zeros((30, 30))).cells, axis=0)) == 30


def test_the_map_is_compact_and_neighbours_are_alike_in_place_and_colour():
    unlike = dissimilarity_of([60, 50, 40], 10, 0.3, 1)
    land = geography_of(unlike)
    assert np.prod(np.ptp(layout.plane(land.cells), axis=0)) < 3 * len(unlike)
    compatriots = (land.country[:, None] == land.country) & (land.country >= 0)
    assert unlike[hex_distances(land.cells) == 1].mean() < 0.8 * unlike[compatriots].mean()
    rgb = np.array([list(bytes.fromhex(colour[1:])) for colour in land.colours])
    assert np.corrcoef(cdist(rgb, rgb).ravel(), unlike.ravel())[0, 1] > 0.8


def test_scaling_matches_scikit_learn_and_alignment_undoes_a_flip():
    unlike = dissimilarity_of([30, 30], 5, 0.5, 0)
    start = classical(unlike, 2)
    ours = smacof(unlike, start, rounds=20, tolerance=0)
    theirs = their_smacof(unlike, init=start, n_init=1, max_iter=20, eps=1e-300)[0]
    assert ours == pytest.approx(theirs, abs=1e-4)
    assert aligned(3 * ours[:, ::-1] + 7, ours) == pytest.approx(ours)
