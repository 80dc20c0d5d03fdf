"""`map_subspaces`, and a study's map."""

import itertools
import shutil

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import NearestNeighbors

import gapminer
from gapminer import GapMinerError, map_subspaces
from gapminer.callbacks.subspaces import ANSWERS
from gapminer.compute.progress import CancelledError, Progress
from gapminer.studies.state.focus import Focus
from gapminer.studies.views.subspaces.settings import Mining
from gapminer.studies.views.subspaces.state import SubspacesState

FIRES = ["FFMC", "DMC", "DC", "ISI", "temp", "RH", "wind", "rain"]


def noise(rows, columns, kind="normal"):
    values = getattr(np.random.default_rng(0), kind)(size=(rows, columns))
    return pd.DataFrame(values).add_prefix("c")


@pytest.mark.parametrize("seed", range(5))
def test_wind_divides_the_forest_fires_as_on_the_authors_map(data, seed):
    found = map_subspaces(data("forestfires.csv"), seed, columns=FIRES)
    cities, theirs = found.cities, pd.read_csv(data("forestfires-countries.csv"), index_col="dims")
    assert len(cities) == 247
    named = cities["dimensions"].map("+".join)
    assert adjusted_rand_score(theirs["cluster"][named], cities["country"]) >= 0.75
    windy = named.str.contains("wind").groupby(cities["country"]).mean()
    assert sorted(windy[[0, 1]]) == [0, 1]
    assert all("with wind" in text for text in found.regions["description"][["A", "B"]])


def test_the_pen_digits_favour_the_columns_that_the_authors_found(data):
    found = map_subspaces(np.loadtxt(data("pendigits.tes"), delimiter=",")[:, :16], rows=1000)
    counts = found.cities["dimensions"].explode().value_counts()
    assert len(found.cities) == 300
    assert set(counts.index[:3]) >= {3, 14}
    assert counts[counts.index % 2 == 1].sum() > 1.5 * counts[counts.index % 2 == 0].sum()
    assert found.notes == ("The map is of a sample: 1,000 of 3,498 rows.",)


@pytest.mark.parametrize("kind", ["normal", "uniform", "exponential"])
def test_clusters_planted_in_three_of_twenty_columns_are_found(kind):
    table, rng = noise(400, 20, kind), np.random.default_rng(1)
    corners = np.array([[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]])  # No two columns show them.
    table[["c4", "c9", "c15"]] = rng.normal(corners[rng.integers(4, size=400)], 0.1)
    cities = map_subspaces(table, cities=100).cities
    assert cities["dimensions"][cities["emptiness"].idxmax()] == ("c4", "c9", "c15")


def test_similarity_and_stability_are_the_jaccard_indexes_of_neighbour_lists():
    table = noise(150, 3)
    found, scores = map_subspaces(table), (table - table.mean()) / table.std()
    search = NearestNeighbors(n_neighbors=6)
    lists = [
        list(map(set, search.fit(scores[list(names)]).kneighbors(return_distance=False)))
        for names in found.cities.sort_index()["dimensions"]
    ]
    by_pair = {
        (a, b): np.array([len(x & y) / len(x | y) for x, y in zip(lists[a], lists[b], strict=True)])
        for a, b in itertools.combinations(range(4), 2)
    }
    for pair, expected in by_pair.items():
        assert found.similarity.loc[pair] == pytest.approx(expected.mean(), abs=0.003)
    errors = found.stability["A"].sort_index() - np.mean([*by_pair.values()], axis=0)
    assert errors.abs().quantile(0.9) < 1e-6  # Near ties may fall either way.


def test_categories_missing_values_ties_constants_and_ids_all_work():
    rng, table = np.random.default_rng(0), noise(200, 2)
    table["kind"] = rng.choice(["a", "b", "c", None], 200)
    table["flag"] = rng.random(200) < 0.5
    table["holes"] = np.where(rng.random(200) < 0.3, np.nan, rng.integers(3, size=200))
    table["y"] = 5.0 * (table.kind == "b") + rng.normal(0, 0.1, 200)
    table = table.assign(same=1, empty=np.nan, id=range(200))
    found = map_subspaces(table, objectives=["y"])
    assert found.columns == ("c0", "c1", "kind", "flag", "holes")
    assert "'id' is left out" in found.notes[0]
    assert "constant: 'same', 'empty'" in found.notes[1]
    cities = found.cities
    has_kind = cities["dimensions"].map(lambda names: "kind" in names)
    assert cities["explains y"][has_kind].min() > 0.6 > cities["explains y"][~has_kind].max()
    assert np.isfinite(cities[["quality", "emptiness", "stability"]]).all(axis=None)
    pd.testing.assert_frame_equal(cities, map_subspaces(table, objectives=["y"]).cities)


def test_repeats_of_a_row_do_not_explain_it():
    table = noise(40, 4).loc[np.repeat(range(40), 8)]
    assert map_subspaces(table, objectives=["c3"]).cities["explains c3"].max() < 0.3


def test_the_cities_the_time_and_the_random_share_are_held_to():
    table = noise(100, 12)
    best = map_subspaces(table, cities=40)
    varied = map_subspaces(table, cities=40, variety=0.5)
    assert len(set(best.dimensions)) == len(set(varied.dimensions)) == 40
    assert 20 <= len(set(best.dimensions) & set(varied.dimensions)) < 35
    hurried = map_subspaces(table, cities=40, seconds=1e-9)
    assert "Time ran out after 50 subspaces" in hurried.notes[0]
    assert not best.notes


def test_a_route_names_each_change():
    found = map_subspaces(noise(80, 6))
    start, end = ("c0", "c1"), ("c5", "c4", "c3")
    route, held = found.route(start, end), set(start)
    for step in route.itertuples():
        held = held.union(step.added).difference(step.dropped)
        assert held == set(step.dimensions)
    assert held == set(end)
    assert len(route) > 2
    assert found.route(start, end, "air")["by"].tolist() == ["start", "air"]
    with pytest.raises(GapMinerError, match="no city of this map"):
        found.route(("c0",), end)


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (noise(50, 2), {}, "with 2 columns to vary there is nothing to compare"),
        (noise(5, 4), {}, "needs 10 rows"),
        (noise(50, 4), {"columns": ["c0", "c1", "x"]}, "no column 'x'"),
        (noise(50, 4), {"cities": 5000}, "can have 1,000 cities"),
        (noise(50, 4), {"variety": 20}, "from 0 to 1"),
        (noise(50, 4), {"seconds": 0}, "above zero"),
    ],
)
def test_mistakes_are_explained(table, options, message):
    with pytest.raises(GapMinerError, match=message):
        map_subspaces(table, **options)


def test_a_studys_map_is_cached_can_be_cancelled_and_says_when_it_has_aged(home):
    study = gapminer.create_study("noise", noise(60, 5), maximize="c4")

    def mine(listener):
        return SubspacesState(study.handle.snapshot(), Mining(), Focus()).mine(
            Progress(listener=listener)
        )

    def shown(**asked):
        return ANSWERS["map"](study.handle, asked)

    with pytest.raises(CancelledError):
        mine(lambda progress: progress.cancelled.set())
    assert shown()["key"] is None
    assert mine(None) == mine(lambda _: pytest.fail("mined again")) == "Mapped 11 subspaces."
    assert shown()["notes"] == []
    assert "map" not in shown(key=shown()["key"])
    study.exclude([1])
    assert "make it again" in shown()["notes"][0]
    asked = {"key": shown()["key"], "places": [[0, 0]], "dots": "c4"}
    detail = ANSWERS["detail"](study.handle, asked)
    assert detail["shading"]["codes"][detail["ids"].index(1)] == 255
    other = gapminer.create_study("other", noise(20, 3))
    with pytest.raises(GapMinerError, match="no longer in the cache"):
        ANSWERS["detail"](other.handle, asked)
    shutil.rmtree(home / "cache")
    assert shown()["key"] is None


def test_a_search_in_a_subspace_finds_its_gap_and_copies_the_rest_from_a_row():
    table = noise(1200, 8, "uniform")
    table = table[np.hypot(table.c0 - 0.4, table.c1 - 0.6) > 0.2]
    study = gapminer.create_study("hole", table)
    (first, *_) = study.propose(2, focus={"columns": ["c0", "c1"]}).itertuples()
    assert np.hypot(first.c0 - 0.4, first.c1 - 0.6) < 0.06
    assert np.abs(table.iloc[:, 2:].to_numpy() - first[4:10]).max(axis=1).min() < 1e-3
