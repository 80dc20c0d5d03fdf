import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gapminer.compute.errors import GapMinerError
from gapminer.compute.space.parser import parse

ROW = {"a": 2.0, "b": 3.0, "c": 5.0, "policy": "lru", "gone": np.nan, "n": 4, "on": True}
ROW |= {"free sulfur": 7.0, "free sulfur dioxide": 11.0, "Latency-": 13.0, "odd`name": 17.0}
ROW |= {"2020": 19.0, "größe": 23.0, "p99 (ms)": 29.0, "free sulfur+a": 31.0, "ab": 37.0}
COLUMNS = {k: np.array([v], object if isinstance(v, str) else None) for k, v in ROW.items()}
TYPES = {k: "text" if isinstance(v, str) else "number" for k, v in ROW.items()}


def value(text):
    return parse(text, TYPES).evaluate(COLUMNS).item()


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("a + b * c", 17),
        ("(a + b) * c", 25),
        ("c - b - a", 0),
        ("c / a / a", 1.25),
        ("a ^ b ^ a", 512),
        ("a ** b * c", 40),
        ("-a ^ 2", -4),
        ("a ^ -1 * c", 2.5),
        ("a - +b", -1),
        ("c % b * a", 4),
        ("1.5e2 + .5 * a", 151),
        ("max(a, c, b) - min(b, a)", 3),
        ("sqrt(abs(-8 * a)) + log2(a) + log(exp(b)) + log10(a * c)", 9),
        ("n ^ -n", 1 / 256),
        ("-on", -1),
        ("free sulfur dioxide - free sulfur", 4),
        ("`free sulfur` * a", 14),
        ("free sulfur+ab", 44),
        ("Latency- - a", 11),
        ("`odd``name`", 17),
        ("`2020` + 2020", 2039),
        ("größe + p99 (ms)", 52),
    ],
)
def test_arithmetic_and_names(text, wanted):
    assert value(text) == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("a <= 2", True),
        ("a < 2", False),
        ("a ≥ b", False),
        ("a = 2", True),
        ("a != 2", False),
        ("a < b <= c", True),
        ("a < c <= b", False),
        ("a < b or a > b and a > c", True),
        ("(a < b or a > b) and a > c", False),
        ("not a < b or a < c", True),
        ("not a > b and a > c", False),
        ("policy == 'lru'", True),
        ('policy != "lru"', False),
        ("on == true", True),
        ("a / 20 + 0.2 == 0.3", True),
        ("a / 20 + 0.2 - 0.3 == 0", True),
        ("a / 20 + 0.2 - 0.3 > 0", False),
        ("a * 1e-20 <= 1e-20", False),
        ("gone <= 1", False),
        ("not gone <= 1", False),
        ("gone <= 1 or a < b", True),
    ],
)
def test_conditions(text, holds):
    assert parse(text, TYPES).type == "condition"
    assert (value(text) == 0) == holds


def test_a_violation_is_the_distance_from_holding():
    assert value("c <= a") == 3
    assert value("c <= a and b == a") == 4
    assert value("c <= a or b == a") == 1


@pytest.mark.parametrize("text", ["a / 0", "a / 0 + 1", "log(-a)", "a ^ 9 ^ 9 ^ 9", "gone + 1"])
def test_an_undefined_value_is_missing(text):
    assert np.isnan(value(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "found the end"),
        ("a +", "found the end"),
        ("(a", r"expected '\)'"),
        ("a b", "expected an operator"),
        ("a.real", "expected an operator"),
        ("polcy == 'x'", "did you mean 'policy'"),
        ("sin(a)", "no function 'sin'"),
        ("min(a)", "expected ','"),
        ("1 < 2", "names no column"),
        ("policy == 1", "put levels in quotes"),
        ("policy < 'x'", "works on numbers"),
        ("a and b", "works on conditions"),
        ("(a < b) + 1", "works on numbers"),
        (None, "must be text"),
    ],
)
def test_mistakes_are_named(text, message):
    with pytest.raises(GapMinerError, match=message):
        parse(text, TYPES)


def test_a_thousand_characters_is_the_limit(monkeypatch):
    longest = "a+" * 499 + "10"
    assert value(longest) == 1008
    with pytest.raises(GapMinerError, match=r"1,000 characters.*GAPMINER_MAX_EXPRESSION_LENGTH"):
        value(longest + "0")
    monkeypatch.setenv("GAPMINER_MAX_EXPRESSION_LENGTH", "1001")
    assert value(longest + "0") == 1098


@pytest.mark.parametrize(
    ("opening", "closing"), [("(", ")"), ("abs(", ")"), ("0+1*(", ")"), ("-", ""), ("1^", "")]
)
def test_fifty_levels_is_the_limit(opening, closing):
    assert value(opening * 50 + "a" + closing * 50) == (1 if opening == "1^" else 2)
    with pytest.raises(GapMinerError, match="50 levels of nesting"):
        value(opening * 51 + "a" + closing * 51)


PIECES = [*ROW, *"+-*/%^<>=(),`'\" .", "==", "!=", " and ", " or ", "not ", "min(", "1e999", "'x'"]


@settings(derandomize=True, database=None, deadline=None, max_examples=500)
@given(st.text(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=8).map("".join))
def test_any_text_is_evaluated_or_refused(text):
    try:
        expression = parse(text, TYPES)
    except GapMinerError:
        return
    assert expression.type == "text" or expression.evaluate(COLUMNS).shape == (1,)


FORMULAS = st.recursive(
    st.sampled_from(["a", "b", "c", "7"]),
    lambda inner: (
        st.tuples(inner, st.sampled_from("+-*"), inner).map(" ".join)
        | inner.map("({})".format)
        | inner.map("-{}".format)
        | inner.map("({}) ** 2".format)
    ),
    max_leaves=8,
)


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(FORMULAS)
def test_precedence_is_pythons(formula):
    text = f"a * {formula}"
    assert value(text) == pytest.approx(eval(text, {"a": 2.0, "b": 3.0, "c": 5.0}))
