"""`Navigator`, its index and LAMP."""

import numpy as np
import pandas as pd
import pytest
from scipy.spatial import procrustes
from scipy.spatial.distance import cdist
from sklearn.datasets import make_blobs

from gapminer import GapMinerError, Navigator
from gapminer.compute.navigation import index
from gapminer.compute.navigation.lamp import lamp

POINTS, LABELS = make_blobs(60_000, 20, centers=10, random_state=0)


@pytest.fixture(scope="module")
def built():
    return Navigator(POINTS, visible=400)


@pytest.fixture
def view(built):
    while built.share < 1:
        built.zoom_out()
    return built.zoom_out()


def into(view, blob):
    return view.zoom_in(np.median(view.xy[LABELS[view.rows] == blob], axis=0))


@pytest.mark.parametrize("blob", range(10))
def test_five_zooms_fill_the_view_with_unseen_rows_of_one_blob(view, blob):
    first = set(view.rows)
    for _ in range(5):
        into(view, blob)
    assert len(set(view.rows)) == 400
    assert np.mean(LABELS[view.rows] == blob) >= 0.95
    assert len(first.intersection(view.rows)) <= 60
    means = POINTS[blob == LABELS].mean(axis=0) - POINTS.mean(axis=0)
    assert np.corrcoef(view.contrast().sort_index(), means / POINTS.std(axis=0))[0, 1] > 0.98


def test_a_zoom_keeps_the_nearest_half_in_place_and_adds_true_neighbours(view):
    rows, xy = view.rows, view.xy
    kept = np.argsort(np.linalg.norm(xy - xy[0], axis=1))[:200]
    view.zoom_in(xy[0])
    assert view.rows[:200].tolist() == rows[kept].tolist()
    assert procrustes(xy[kept], view.xy[:200])[2] < 0.3, "an unrelated layout gives about 1"
    nearest = np.argpartition(cdist(POINTS[rows[kept]], POINTS), 3)[:, :3]
    assert np.isin(view.rows[200:], nearest).mean() > 0.98


@pytest.mark.parametrize("depth", [1, 4, 7, 25])
def test_zooming_out_widens_evenly_and_ends_at_the_overview(view, depth):
    overview = view.rows
    for _ in range(depth):
        into(view, 3)
    shares, blobs = [view.share], []
    while view.share < 1:
        before = view.rows
        shares.append(view.zoom_out().share)
        blobs.append(len(set(LABELS[view.rows])))
        assert view.share == 1 or np.isin(view.rows, before).any()
        assert len(set(view.rows)) == len(view.rows)
        assert len(shares) <= depth + 2
    assert np.diff(np.log2(shares)) == pytest.approx(1, abs=0.5)
    assert blobs == sorted(blobs)
    assert blobs[-1] == 10
    assert np.diff(blobs).max(initial=0) <= 5
    assert view.rows.tolist() == overview.tolist()


def test_back_restores_a_view_or_samples_its_part_afresh(view):
    for _ in range(3):
        into(view, 0)
    rows, xy = view.rows, view.xy
    assert (into(view, 0).back().xy == xy).all()
    into(view, 0).back(fresh=True)
    assert view.trail == [1, 0.5, 0.25, 0.125]
    assert np.isin(view.rows, rows).mean() < 0.2
    assert np.isin(LABELS[view.rows], LABELS[rows]).mean() > 0.95


def test_the_index_is_exact_when_it_scans_all_and_searches_within_a_sample(built, monkeypatch):
    found, queries = built.index, built.index.vectors[::3000]
    expected = np.argsort(cdist(queries, found.vectors), axis=1)[:, :5]
    assert (found.nearest(queries, 5) == expected).mean() > 0.95
    monkeypatch.setattr(index, "SCANNED_ROWS", 500)
    assert 0.1 < (found.nearest(queries, 5) == expected).mean() < 0.95
    assert sorted(found.ranks[found.sample(100, 600)]) == list(range(100, 600))
    assert found.vectors[::99] + found.origin == pytest.approx(
        (POINTS - POINTS[::3].mean(axis=0))[found.rows[::99]], abs=1e-4
    )


def test_lamp_recovers_a_plane_and_puts_a_landmark_at_its_place():
    rng = np.random.default_rng(0)
    flat, frame = rng.normal(size=(60, 2)), np.linalg.qr(rng.normal(size=(7, 2)))[0]
    points = flat @ frame.T + 3
    assert lamp(points, points[:10], flat[:10]) == pytest.approx(flat, abs=1e-4)
    anywhere = rng.normal(size=(10, 2))
    assert lamp(points[:10], points[:10], anywhere) == pytest.approx(anywhere, abs=1e-4)


@pytest.mark.parametrize(
    "table",
    [
        np.ones((1, 1)),
        np.ones((90, 3)),
        np.arange(300.0)[:, None] + 1e9,
        np.repeat(POINTS[:40], 30, axis=0),
        np.where(np.abs(POINTS[:3000]) < 1, np.nan, POINTS[:3000]),
        pd.DataFrame({"kind": ["a", "b", None] * 70, "size": [1.0, np.nan, 2, 5, np.inf] * 42}),
    ],
    ids=["one", "same", "line", "repeats", "missing", "categories"],
)
def test_odd_tables_can_be_toured(table):
    view = Navigator(table, visible=250)
    assert len(view.rows) == min(len(table), 250)
    for move in [lambda: view.zoom_in(view.xy[0])] * 7 + [lambda: view.back(fresh=True)]:
        move()
        assert np.isfinite(view.xy).all()
        assert len(set(view.rows)) == len(view.xy) > 0
    for _ in range(9):
        assert np.isfinite(view.zoom_out().xy).all()
    assert view.trail == [1]


def test_mistakes_are_explained(view):
    with pytest.raises(GapMinerError, match=r"give a place \(x, y\)"):
        view.zoom_in((1, np.nan))
    with pytest.raises(GapMinerError, match="at least 10"):
        Navigator(POINTS, visible=2)
    with pytest.raises(GapMinerError, match="no rows"):
        Navigator(POINTS[:0])
