import numpy as np
import pytest
from sklearn.decomposition import PCA

from gapminer.compute.pca import principal_components


@pytest.mark.parametrize(("rows", "size"), [(200, 2), (200, 7), (5, 12)])
def test_agrees_with_scikit_learn_signs_included(rows, size):
    rng = np.random.default_rng(0)
    points = rng.standard_normal((rows, size)) @ rng.standard_normal((size, size)) + 3
    ours, theirs = principal_components(points), PCA().fit(points)
    np.testing.assert_allclose(ours.project(points), theirs.transform(points)[:, :2], atol=1e-9)
    np.testing.assert_allclose(ours.shares[:rows], theirs.explained_variance_ratio_, atol=1e-9)


@pytest.mark.parametrize("rows", [0, 1, 4])
def test_rows_that_do_not_vary_still_give_a_plane(rows):
    found = principal_components(np.ones((rows, 3)))
    np.testing.assert_allclose(found.loadings.T @ found.loadings, np.eye(2))
    assert not found.shares.any()


def test_one_column_lies_along_the_first_axis():
    points = np.array([[0.0], [1.0]])
    assert principal_components(points).project(points).tolist() == [[-0.5, 0], [0.5, 0]]
