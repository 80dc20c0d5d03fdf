"""Work that must grow no faster than its input, counted in calls and sizes."""

import difflib

import numpy as np
import pandas as pd
import pytest
from sklearn.decomposition import PCA

import gapminer
from gapminer.compute.errors import unknown
from gapminer.compute.pca import EXACT_COLUMNS, principal_components
from gapminer.compute.projection import weighted
from gapminer.compute.space import expression
from gapminer.compute.space.parser import parse
from gapminer.compute.space.ranges import ContinuousAxis
from gapminer.compute.space.space import Space
from gapminer.compute.surrogate.importance import importance
from gapminer.compute.surrogate.surrogate import Surrogate
from gapminer.studies.explore.levels.ordering import natural_key
from gapminer.studies.state.focus import in_bins
from gapminer.studies.views.review.findings import Findings

TABLE = pd.DataFrame({"x": [0.0, 1.0, 2.0, 2.0, 2.0], "y": [1.0, 2.0, 3.0, 4.0, 5.0]})


def calls_of(monkeypatch, owner, name):
    calls, real = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *a, **k: calls.append(a) or real(*a, **k))
    return calls


def space_of(size, when=lambda _: ()):
    names = dict.fromkeys([f"x{index}" for index in range(size)], "number")
    axes = tuple(ContinuousAxis(name, (0, 1), 0, 1) for name in names)
    return Space(axes, (), tuple((name, parse(text, names)) for name, text in when(size)))


def wide(rows=60):
    rng = np.random.default_rng(0)
    hidden = rng.standard_normal((rows, 3)) * [5, 3, 1]
    size = EXACT_COLUMNS + 1
    return hidden @ rng.standard_normal((3, size)) + rng.standard_normal((rows, size))


def test_a_chain_of_derived_columns_works_out_each_link_once(monkeypatch):
    chain = {f"d{index}": f"d{index - 1} * 2" if index else "y * 2" for index in range(50)}
    formulas = gapminer.create_study("s", TABLE, derived=chain).handle.snapshot().measured.formulas
    products = []
    monkeypatch.setitem(expression.OPERATIONS, "*", (2, lambda a, b: products.append(1) or a * b))
    assert formulas.derive(TABLE)["d49"].tolist() == (TABLE.y * 2.0**50).tolist()
    assert len(products) == 50


def test_a_derived_column_sees_the_infinity_in_another():
    rows = gapminer.create_study("s", TABLE, derived={"a": "1 / x", "b": "1 / a"}).to_frame()
    assert rows["a"].isna().tolist() == [True, False, False, False, False]
    assert rows["b"].tolist() == TABLE.x.tolist()


def test_nested_conditions_take_one_pass_in_any_order(monkeypatch):
    space = space_of(30, lambda n: [(f"x{i}", f"x{i - 1} > 0.5") for i in range(n - 1, 0, -1)])
    codes, calls = np.ones((1, 30)), calls_of(monkeypatch, Space, "_all")
    codes[0, 9] = 0
    assert space.applies(codes)[0].tolist() == [True] * 10 + [False] * 20
    assert len(calls) == 29


def test_importance_predicts_many_parameters_at_once(monkeypatch):
    space, calls = space_of(100), calls_of(monkeypatch, Surrogate, "mean_and_std")
    formula = parse("x7 + 3 * x80", dict.fromkeys(space.names, "number"))
    shares = importance(Surrogate(space, {}), formula, np.random.default_rng(0).random((50, 100)))
    assert np.flatnonzero(shares).tolist() == [7, 80]
    assert shares[80] > 4 * shares[7]
    assert len(calls) == 2


def test_components_of_a_wide_table_need_no_square_of_its_columns(monkeypatch):
    points, calls = wide(), calls_of(monkeypatch, np.linalg, "eigh")
    ours = principal_components(points)
    assert max(len(matrix) for (matrix,) in calls) < 100
    theirs = PCA(2, svd_solver="full").fit(points)
    np.testing.assert_allclose(ours.project(points), theirs.transform(points), atol=1e-6)
    np.testing.assert_allclose(ours.shares[:2], theirs.explained_variance_ratio_)


@pytest.mark.parametrize("rows", [0, 1, 4])
def test_wide_rows_that_do_not_vary_still_give_a_plane(rows):
    found = principal_components(np.ones((rows, EXACT_COLUMNS + 1)))
    np.testing.assert_allclose(found.loadings.T @ found.loadings, np.eye(2), atol=1e-9)
    assert not found.shares.any()


def test_weights_on_a_wide_table_agree_with_its_covariance(monkeypatch):
    points, weights = wide(), np.linspace(0, 2, EXACT_COLUMNS + 1)
    quick = weighted.WeightedPCA.of(points)
    assert not quick.covariance.size
    monkeypatch.setattr(weighted, "EXACT_COLUMNS", 10 * EXACT_COLUMNS)
    wanted = weighted.WeightedPCA.of(points).project(points, weights)
    np.testing.assert_allclose(quick.project(points, weights), wanted, atol=0.01)


def test_a_long_name_is_not_compared_letter_by_letter(monkeypatch):
    name, calls = "ab" * 500, calls_of(monkeypatch, difflib.SequenceMatcher, "ratio")
    assert "choose from" in str(unknown("column", name, [name + "c"]))
    assert not calls
    assert "did you mean" in str(unknown("column", name, [name.upper()]))


def test_a_long_run_of_digits_sorts_as_text():
    assert natural_key("1" * 200_000 + "x")[0] == 2
    assert sorted(["10.", "1.5k", "2"], key=natural_key) == ["2", "10.", "1.5k"]


def test_bins_hold_their_lower_edge_only():
    values = np.array([-5, 0, 1, 2, 3, 4, 9, np.nan])
    assert np.flatnonzero(in_bins(values, [(None, 0), (1, 2), (2, 3), (9, None)])).tolist() == [
        0,
        2,
        3,
        6,
    ]
    assert np.flatnonzero(in_bins(values, [None])).tolist() == [7]


def test_a_review_counts_the_runs_of_a_configuration():
    findings = Findings(gapminer.create_study("s", TABLE, maximize="y").handle.snapshot().measured)
    assert [findings.row(number)[1] for number in range(1, 6)] == [1, 1, 3, 3, 3]
