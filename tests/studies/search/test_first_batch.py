"""The quality of the batch that comes before there is a model."""

from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist, pdist

import gapminer
from gapminer.studies.search.reasons import reason_line

CUBE = dict.fromkeys("abc", (0.0, 1.0))


@pytest.fixture
def start(tmp_path):
    names = (f"s{number}" for number in range(100))

    def make(space, table=None, **settings):
        return gapminer.create_study(
            next(names), table, home=tmp_path, space=space, maximize="y", **settings
        )

    return make


def unevenness(values, levels):
    counts = pd.Series(list(values)).value_counts().reindex(list(levels), fill_value=0)
    return counts.max() - counts.min()


def strata(values, count):
    return len({*np.minimum((np.asarray(values, float) * count).astype(int), count - 1)})


@pytest.mark.parametrize("count", [5, 12, 96])
def test_levels_are_balanced_and_ranges_stratified_in_their_own_scale(start, count):
    space = {"x": (10.0, 30.0), "lr": (1e-5, 1e-1), "c": [*"pqr"], "n": (1, 4), "t": (8, 9, 0.1)}
    batch = start(space, kinds={"lr": "log"}).propose(count)
    assert strata((batch.x - 10) / 20, count) == count
    assert strata((np.log10(batch.lr) + 5) / 4, count) == count
    assert unevenness(batch.c, "pqr") <= 1
    assert unevenness(batch.n, range(1, 5)) <= 1
    assert unevenness(batch.t, [tenths / 10 for tenths in range(80, 91)]) <= 1


def test_every_pair_of_levels_occurs_about_equally_often(start):
    space = {"p": [*"abc"], "q": [*"abcd"], "r": [*"ab"], "s": [*"abc"], "x": (0.0, 1.0)}
    batch = start(space).propose(24)
    for one, other in combinations("pqrs", 2):
        pairs = zip(batch[one], batch[other], strict=True)
        assert unevenness(pairs, product(space[one], space[other])) <= 1


def test_it_is_further_apart_than_random_and_more_even_than_gaps(start):
    def batches(strategy):
        found = (start(CUBE, seed=seed).propose(16, strategy) for seed in range(3))
        return [batch[[*CUBE]].to_numpy() for batch in found]

    designed, gaps, random = map(batches, ("auto", "gaps", "random"))
    assert min(pdist(b).min() for b in designed) > 1.5 * max(pdist(b).min() for b in random)
    assert min(strata(c, 16) for b in designed for c in b.T) == 16
    assert max(strata(c, 16) for b in gaps for c in b.T) < 16


def test_a_second_batch_completes_the_first(start):
    study = start({**CUBE, "k": [*"pqrst"]})
    both = pd.concat([study.propose(8), study.propose(7)])
    assert unevenness(both.k, "pqrst") == 0
    assert min(strata(both[name], 15) for name in CUBE) >= 14
    assert pdist(both[[*CUBE]]).min() > 0.15


def test_two_halves_make_the_full_factorial(start):
    study = start({"p": [*"ab"], "q": [*"abc"], "r": [1, 2, 4, 8]})
    first, second = study.propose(12), study.propose(12)
    assert unevenness(first.r, [1, 2, 4, 8]) == 0
    assert len(pd.concat([first, second]).drop_duplicates([*"pqr"])) == 24


def test_it_keeps_away_from_the_rows_that_exist(start):
    rows = pd.DataFrame(np.random.default_rng(0).uniform(0.3, 0.6, (4, 3)), columns=[*CUBE])
    batch = start(CUBE, rows.assign(y=[1.0, 2, 3, 4])).propose(10)
    assert cdist(batch[[*CUBE]], rows).min() > 0.25


def test_a_sum_and_a_forbidden_pair_hold_and_the_rest_stays_even(start):
    space = {**CUBE, "p": [*"uvw"], "q": [*"uv"], "t": (0.0, 1.0)}
    rules = ["a + b + c == 1", "not (p == 'u' and q == 'u')"]
    batch = start(space, constraints=rules).propose(18)
    assert np.allclose(batch.a + batch.b + batch.c, 1)
    assert not ((batch.p == "u") & (batch.q == "u")).any()
    assert (unevenness(batch.p, "uvw"), unevenness(batch.q, "uv")) == (0, 0)
    assert strata(batch.t, 18) == 18
    assert (batch[[*CUBE]].max() > 0.6).all()
    assert (batch[[*CUBE]] > 0).all(axis=1).mean() > 0.6


def test_a_mixture_alone_is_spread_better_than_at_random(start):
    found = (start(CUBE, constraints="a + b + c == 1").propose(12, s) for s in ("auto", "random"))
    designed, random = (pdist(batch[[*CUBE]]).min() for batch in found)
    assert designed > max(0.15, 1.5 * random)


def test_a_conditional_range_is_covered_where_it_applies(start):
    space = {"solver": ["sgd", "adam"], "momentum": (0.0, 1.0), "x": (0.0, 1.0)}
    batch = start(space, when={"momentum": "solver == 'sgd'"}).propose(16)
    assert batch.momentum.notna().equals(batch.solver == "sgd")
    assert strata(batch.momentum.dropna(), 8) == batch.momentum.count() == 8


def test_followers_keep_to_their_level(start):
    rows = pd.DataFrame({"salt": [*"pqr"], "mass": [58.4, 74.6, 42.4], "x": 0.5, "y": [1.0, 2, 3]})
    study = start({"x": (0.0, 1.0)}, rows, parameters=["salt", "mass"], follows={"mass": "salt"})
    batch = study.propose(9)
    assert unevenness(batch.salt, "pqr") == 0
    assert batch.mass.tolist() == batch.salt.map(rows.set_index("salt").mass).tolist()


def test_a_lopsided_list_gives_balanced_levels(start):
    rng = np.random.default_rng(0)
    rows = pd.DataFrame({"k": rng.choice([*"pqr"], 400, p=[0.85, 0.1, 0.05]), "x": rng.random(400)})
    batch = start({}, candidates=rows, parameters=["k", "x"]).propose(9)
    assert unevenness(batch.k, "pqr") == 0
    assert batch.x.isin(rows.x).all()


def test_only_a_designed_trial_says_so(start):
    study = start(CUBE)
    batch = study.propose(6)
    study.record(batch[["trial"]].assign(y=batch.a))
    study.propose(1)
    reasons = [reason_line(trial.details) for trial in study.handle.snapshot().trials]
    assert ["even spread" in reason for reason in reasons] == [True] * 6 + [False]
