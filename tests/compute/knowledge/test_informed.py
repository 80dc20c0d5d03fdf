"""The predictors around other predictors, and the weighing of earlier studies."""

import pickle
from functools import partial

import numpy as np
import pytest

from gapminer.compute.knowledge.descriptors import features_of
from gapminer.compute.knowledge.informed import Source, fit_informed
from gapminer.compute.knowledge.relevance import learned_shares
from gapminer.compute.knowledge.shifted import Shifted
from gapminer.compute.knowledge.summary import EarlierRows, summarised
from gapminer.compute.knowledge.weighing import weighed
from gapminer.compute.surrogate.fitting import fit_outcome
from tests.compute.problems import category, cube, ranged, space_of

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

SPACE = space_of([ranged("a"), category("salt", [*"pqrst"]), ranged("b")])
DESCRIPTORS = {"salt": np.arange(5.0)[:, None]}


def truth(codes):
    return np.sin(4 * codes[:, 0]) + codes[:, 1] / 4 + codes[:, 2] ** 2


@pytest.fixture(scope="module")
def earlier():
    codes = SPACE.sample(30, np.random.default_rng(7))
    rows = EarlierRows(SPACE, codes, 70 + 9 * truth(codes), DESCRIPTORS)
    return rows, summarised(rows, SPACE, DESCRIPTORS, 0)


def test_a_summary_has_the_shape_but_no_row_of_its_study(earlier):
    rows, summary = earlier
    codes = SPACE.sample(200, np.random.default_rng(1))
    expected = summary(SPACE.encode(codes))
    assert np.corrcoef(expected, truth(codes))[0, 1] > 0.98
    assert expected.std() == pytest.approx(1, abs=0.2)
    stored = pickle.dumps(summary)
    assert not any(value.tobytes() in stored for value in (*rows.codes[:, 0], *rows.values))


def test_bounds_gradients_and_samples_agree_with_the_moments(earlier):
    rng = np.random.default_rng(2)
    codes, unit = SPACE.sample(10, rng), SPACE.encode(SPACE.sample(6, rng))
    values, sources = truth(codes) + 0.3 * codes[:, 2], [Source("old", earlier[1], 1)]
    fit = partial(fit_outcome, seed=0)
    model, _ = fit_informed(fit, SPACE, codes, values, descriptors=DESCRIPTORS, sources=sources)
    predictor = model.predictor
    assert isinstance(predictor, Shifted)
    assert model.mean_and_std(SPACE.encode(codes))[0] == pytest.approx(values, abs=0.1)
    (mean, variance), beta = predictor.moments(unit), np.full(len(unit), 1.5)
    bound, gradient = predictor.confidence_bound(unit, beta)
    assert bound == pytest.approx(mean + beta * np.sqrt(variance), abs=1e-6)
    for column, step in enumerate(1e-4 * np.eye(unit.shape[1])):
        above, below = (predictor.confidence_bound(unit + way * step, beta)[0] for way in (1, -1))
        assert gradient[:, column] == pytest.approx((above - below) / 2e-4, abs=1e-2)
    centre, deviations = predictor.deviations(unit, rng, 4000)
    assert centre == pytest.approx(mean)
    assert deviations.var(axis=0) == pytest.approx(variance, rel=0.15)


def test_one_shared_switch_is_enough():
    switch = space_of([category("lid", ["off", "on"])])
    theirs = space_of([*switch.axes, *cube(1).axes])
    codes = theirs.sample(12, np.random.default_rng(0))
    summary = summarised(EarlierRows(theirs, codes, codes @ [3, 1], {}), switch, {}, 0)
    off, on = summary(switch.encode(np.array([[0.0], [1.0]])))
    assert on > off + 1


@pytest.mark.parametrize("others", [1, 6])
def test_weights_find_the_related_among_unrelated(others):
    rng = np.random.default_rng(0)
    expected = rng.standard_normal((30, 2 + others))
    target = expected[:, 0] - expected[:, 1] + 0.3 * rng.standard_normal(30)
    found = weighed(rng.random((30, 3)), 3, target, expected, np.ones(2 + others))
    assert min(found.agrees[0], found.opposes[1]) > 0.9
    assert found.weights * target.std() == pytest.approx([1, -1] + [0] * others, abs=0.2)


def test_equal_results_refute_no_study():
    found = weighed(np.eye(5), 5, np.zeros(5), np.arange(5.0)[:, None], np.ones(1))
    assert found.agrees.item() > 0.5


def test_the_descriptor_that_matters_gets_the_largest_share():
    rng, space = np.random.default_rng(0), space_of([category("salt", [*range(30)]), ranged("a")])
    features, codes = rng.standard_normal((30, 4)), space.sample(40, rng)
    values = features[codes[:, 0].astype(int), 2] + codes[:, 1]
    assert learned_shares(space, {"salt": features}, codes, values)["salt"][1 + 2] > 0.6


def test_features_bear_blanks_constants_and_wild_sizes():
    table = np.array([[1e300, 5, np.nan, 1], [-1e300, 5, np.nan, 1e3], [np.nan, 5, np.nan, 1e6]])
    features = features_of(table)
    assert np.sign(features.round(9)).tolist() == [[1, -1], [-1, 0], [0, 1]]
