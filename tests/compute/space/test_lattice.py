from itertools import product

import numpy as np
import pytest

from gapminer.compute.errors import GapMinerError
from gapminer.compute.space.contradictions import refuse_contradictions
from gapminer.compute.space.lattice import all_valid
from gapminer.compute.space.parser import parse
from gapminer.compute.space.sampling import draw, is_possible, listed, make_valid
from tests.compute.problems import category, one_of, ranged, space_of
from tests.compute.space.test_stepped import stepped


def names(size):
    return [f"x{at}" for at in range(size)]


def doses(size, step=0.01, low=0, high=1):
    return [stepped(low, high, step, name=name) for name in names(size)]


def total(size):
    return " + ".join(names(size))


def used(size):
    return f"count({', '.join(f'{name} > 0' for name in names(size))})"


SHARES = [ranged(name) for name in names(8)]
HARD = {
    "twenty hundredths": (doses(20), f"{total(20)} == 1"),
    "five of twenty": (doses(20), f"{total(20)} == 1", f"{used(20)} == 5"),
    "capped": (doses(12, high=0.3), f"{total(12)} == 1", f"{used(12)} <= 4"),
    "at least": (doses(10, 0.05), f"{total(10)} == 1", f"{used(10)} >= 9"),
    "at most a total": (doses(15), f"{total(15)} < 0.5"),
    "billionths": (doses(5, 1e-9), f"{total(5)} == 1"),
    "unequal steps": (
        [
            stepped(0, 3, step, name=n)
            for n, step in zip(names(4), (0.25, 0.1, 0.07, 0.3), strict=True)
        ],
        f"{total(4)} == 4.01",
    ),
    "lists": ([one_of(n, (0, 1, 2, 5, 10, 20, 50)) for n in names(12)], f"{total(12)} == 100"),
    "weighted whole": (
        [ranged(n, 0, 500, "integer") for n in names(3)],
        "3 * x0 + 5 * x1 == 1001 - x2 * 7",
    ),
    "two sums": (doses(10), f"{total(10)} == 1", "x0 + x1 + x2 == 0.4", "x3 >= 2 * x4"),
    "a curve too": (doses(10), f"{total(10)} == 1", "x0 * x1 >= 0.02"),
    "continuous": (SHARES, f"{total(8)} == 1", f"{used(8)} <= 3"),
    "a count alone": (SHARES, f"2 <= {used(8)} < 4"),
    "two counts": (SHARES, f"{total(8)} == 1", f"{used(8)} <= 3", "count(x0 > 0, x1 != 0) == 1"),
    "with a level": (
        [*doses(6), category("dye", ("none", "red"))],
        f"{total(6)} == 1",
        f"{used(6)[:-1]}, dye != 'none') <= 3",
    ),
    "one continuous": ([*doses(9, 0.05), ranged("x9", 0, 0.2)], f"{total(10)} == 1.00037"),
}


@pytest.mark.parametrize("name", HARD)
def test_most_draws_are_valid_and_differ_where_chance_would_hardly_hit(name):
    space = space_of(*HARD[name])
    refuse_contradictions(space)
    codes = draw(space, 100, np.random.default_rng(0))
    assert space.allows(codes).all()
    assert len(np.unique(codes, axis=0)) >= 70
    if space.count < np.inf:
        np.testing.assert_array_equal(space.snap(codes), codes)


def test_draws_try_every_choice_of_ingredients_with_exact_zeros():
    space = space_of(SHARES[:5], f"{total(5)} == 1", f"{used(5)} <= 2")
    codes = draw(space, 300, np.random.default_rng(0))
    assert len(np.unique(codes > 0, axis=0)) == 5 + 10
    assert codes[codes > 0].min() >= 0.001


def test_repair_drops_the_smallest_amount_and_stays_near():
    space = space_of(doses(4), f"{total(4)} == 1", f"{used(4)} <= 3")
    assert make_valid(space, np.array([[0.5, 0.03, 0.3, 0.17]])).tolist() == [[0.51, 0, 0.31, 0.18]]


def test_the_listing_is_that_of_the_whole_grid():
    axes = [category("dye", ("a", "b")), *doses(4, 0.1)]
    space = space_of(axes, f"{total(4)} == 1", f"{used(4)} <= 3", "x0 * x1 < 0.2")
    every = np.concatenate(list(listed(space)))
    assert sorted(all_valid(space, 3000).tolist()) == sorted(every.tolist())
    assert all_valid(space, 50) is None


@pytest.mark.parametrize(
    ("axes", "rules", "cause"),
    [
        (doses(20, 0.03), [f"{total(20)} == 1"], "steps of 0.03, from 0.99 to 1.02"),
        (doses(3, 0.1, 0.05), [f"{total(3)} == 1"], "from 0.95 to 1.05"),
        (doses(3, high=0.3), [f"{total(3)} == 1"], "at most 0.9"),
        (doses(3, low=0.1), [f"{used(3)} <= 2"], "every allowed value of 'x0', 'x1', 'x2'"),
        (doses(3), ["count(x0 > 1, x1 > 0) == 2"], "no allowed value of 'x0'"),
        (doses(3), [f"{used(3)} >= 4"], "no count from 0 to 3"),
        (doses(3), [f"{used(3)} == 1.5"], "no count from 0 to 3"),
        (
            doses(9, high=0.3),
            [f"{total(9)} == 1", f"{used(9)} <= 3"],
            "count the sum is at most 0.9",
        ),
        (doses(9, 0.2), [f"{total(9)} == 1", f"{used(9)} >= 6"], "count the sum is at least 1.2"),
    ],
)
def test_a_contradiction_is_named_with_its_cause(axes, rules, cause):
    with pytest.raises(GapMinerError, match=cause):
        refuse_contradictions(space_of(axes, *rules))


def test_just_what_a_full_listing_finds_empty_is_refused():
    rng, verdicts = np.random.default_rng(0), set()
    for comparison, _ in product(("<=", ">=", "==", "<"), range(30)):
        lows, steps = rng.choice([0, 0, 0.1, -0.2], 3), rng.choice([0.1, 0.2, 0.25], 3)
        axes = [stepped(a, 0.6, b, name=n) for a, b, n in zip(lows, steps, names(3), strict=True)]
        rule = f"x0 {rng.choice(['+', '-'])} 2 * x1 + x2 == {rng.integers(30) / 20}"
        space = space_of(axes, rule, f"{used(3)} {comparison} {rng.integers(4)}")
        try:
            refuse_contradictions(space)
            possible = is_possible(space, np.empty((0, 3)))
        except GapMinerError:
            possible = False
        assert possible == any(map(len, listed(space)))
        verdicts.add(possible)
    assert verdicts == {True, False}


def test_a_column_may_be_called_count():
    rule = parse("count + count(count > 0, a > 5)", {"count": "number", "a": "number"})
    assert rule.evaluate({"count": np.array([3, 0]), "a": np.array([9, 1])}).tolist() == [5, 0]


@pytest.mark.parametrize("text", ["count(a, a) < 2", "count() < a", "count(a > 0,) < 2"])
def test_count_takes_conditions_only(text):
    with pytest.raises(GapMinerError, match="Cannot read"):
        parse(text, {"a": "number"})
