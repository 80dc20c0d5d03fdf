"""`fit_projection`."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist
from sklearn.datasets import load_digits
from sklearn.decomposition import PCA
from sklearn.manifold import Isomap, trustworthiness

from gapminer import GapMinerError, GapMinerWarning, fit_projection
from gapminer.compute.projection import quality
from gapminer.compute.projection.fitting import pictures_of, trained_values
from gapminer.compute.projection.methods import METHODS, Method, Sample

DIGITS = load_digits().data
CLOUD = np.random.default_rng(0).normal(size=(200, 5)) * [5, 4, 3, 2, 1]


def test_the_two_measures_are_those_of_scikit_learn():
    picture = CLOUD[:, 1:3]
    expected = [trustworthiness(*p, n_neighbors=7) for p in ((CLOUD, picture), (picture, CLOUD))]
    assert quality.scores(CLOUD, [picture])[0] == pytest.approx(expected, abs=1e-5)


def test_a_misplaced_row_has_the_largest_error_even_beyond_the_sample():
    picture = CLOUD[:, :2].copy()
    row = 100 + np.abs(picture[100:, 0]).argmax()
    picture[row] *= -1
    assert quality.faults(CLOUD[:, :2], [picture], among=100)[0].sum(axis=1).argmax() == row


@pytest.mark.timeout(600)  # UMAP compiles for minutes on its first run.
@pytest.mark.parametrize("method", ["umap", "t-SNE"])
def test_unseen_rows_at_an_unseen_value_are_placed_better_than_by_pca(method):
    model = fit_projection(DIGITS, method, values=(8, 30), fraction=0.25, gap=30)
    assert model.values == (8, 16, 30)
    unseen = np.delete(DIGITS, model.rows, axis=0)
    ours, flat = model.transform(unseen, 12), PCA(2).fit_transform(unseen)
    assert trustworthiness(unseen, ours, n_neighbors=7) > 0.92 > trustworthiness(unseen, flat)
    near, far = (np.abs(model.transform(unseen, value) - ours).mean() for value in (12.2, 30))
    assert 0 < 10 * near < far < 0.5 * ours.std()
    assert model.quality.loc[11].tolist() == pytest.approx(
        [*quality.scores(unseen, [ours])[0], 0], 0.01
    )


def test_isomap_is_scikit_learns_and_survives_a_graph_in_pieces():
    theirs, run = Isomap(n_neighbors=10).fit_transform(CLOUD), METHODS["isomap"].run
    assert np.corrcoef(pdist(run(Sample(CLOUD, 0), 10, None)), pdist(theirs))[0, 1] > 0.9999
    apart = run(Sample(np.concatenate([CLOUD, CLOUD + 500]), 0), 2, None)
    assert abs(apart[:200, 0].mean() - apart[200:, 0].mean()) > 5 * apart[:200, 0].std()


def test_each_picture_starts_from_the_last_and_flips_are_undone():
    starts = []

    def flipping(sample, value, start):
        starts.append(start)
        return sample.points[:, :2] * [value, value * (-1) ** value]

    values = np.array([2, 3, 4])
    pictures = pictures_of(Method("", "", flipping), Sample(CLOUD, 0), values, lambda _: None)
    assert np.ptp(pictures, axis=1).max() < 1e-9
    assert starts[0] is None
    assert starts[1] == pytest.approx(CLOUD[:, :2] * 4)


def test_low_values_are_trained_more_densely():
    assert trained_values(2, 50, 12) == [2, 4, 8, 16, 28, 40, 50]


def test_weighted_pca_is_pca_of_the_weighted_columns_and_never_flips():
    model, last = fit_projection(CLOUD, "pca"), None
    for weight in np.linspace(1, 0.7, 7):
        ours = model.transform(CLOUD, {0: weight})
        theirs = PCA(2).fit_transform(CLOUD * [weight, 1, 1, 1, 1])
        assert pdist(ours) == pytest.approx(pdist(theirs), abs=1e-4)
        assert last is None or np.abs(ours - last).mean() < 0.3
        last = ours


def test_a_small_table_with_repeats_gaps_and_categories_is_learnt_repeatably():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        {"size": rng.random(15), "kind": rng.choice(["a", "b", None], 15), "one": 1}
    )
    table.loc[3, "size"] = np.nan
    table = pd.concat([table, table])
    with pytest.warns(GapMinerWarning, match="values stop at 29"):
        model, again = (fit_projection(table, "isomap") for _ in range(2))
    picture = pickle.loads(pickle.dumps(model)).transform(table, 40)
    assert np.isfinite(picture).all()
    assert picture == pytest.approx(again.transform(table.iloc[:, ::-1], 40))
    assert model.transform(table.assign(kind="new").head(1), 5).shape == (1, 2)
    with pytest.raises(GapMinerError, match="neighbours from 2 to 50, not 51"):
        model.transform(table, 51)
    with pytest.raises(GapMinerError, match="no column 'kind'"):
        model.transform(table.drop(columns="kind"), 5)


@pytest.mark.parametrize(
    ("points", "options", "message"),
    [
        (CLOUD, {"method": "umpa"}, "did you mean 'umap'"),
        (CLOUD, {"values": (5,)}, "a lowest and a highest"),
        (CLOUD, {"values": (1, 5)}, "at least 2"),
        (CLOUD, {"fraction": 20}, "up to 1"),
        (CLOUD[:3], {}, "needs 8 rows"),
        (CLOUD[0], {}, r"give \(rows, columns\)"),
        ([["a", "b"]], {}, "pass a DataFrame"),
    ],
)
def test_mistakes_are_explained(points, options, message):
    with pytest.raises(GapMinerError, match=message):
        fit_projection(points, **options)
