"""Names are matched as they look, and exact expressions stay as they are."""

import random

import pytest

from gapminer import GapMinerError
from gapminer.compute.names import Names
from gapminer.compute.space.parser import parse
from gapminer.compute.space.spelling import quoted, respelled

WATER = "Water  (part 4)(kg in a m^3 mix)"
ODD = [WATER, "Fly Ash (part 3)(kg in a m^3 mix)", "dose (µg)", "net\nweight", "2-θ [deg]"]
ODD += ["Young\u2019s modulus", "flow\u00a0rate", "zero\u200bwidth", "a/b ratio", "Min", "pH"]
NAMES = Names([*ODD, "a", "b", "A - B", "time (s)", "time (min)", "mM", "mm", "tick`s"])


def columns(text):
    return parse(respelled(text, NAMES), dict.fromkeys(NAMES.exact, "number")).columns


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("Water (part 4)(kg in a m^3 mix)", WATER),
        ("water (part 4) (kg in a m^3 mix)", WATER),
        ("Water (part 4)", WATER),
        ("Water", WATER),
        ("fly ash", ODD[1]),
        ("dose (\u03bcg)", "dose (µg)"),
        ("net weight", "net\nweight"),
        ("2\u2013θ", "2-θ [deg]"),
        ("2-θ [deg]", "2-θ [deg]"),
        ("Young's modulus", "Young\u2019s modulus"),
        ("flow rate", "flow\u00a0rate"),
        ("zerowidth", "zero\u200bwidth"),
        ("A/B Ratio", "a/b ratio"),
        ("\uff50\uff28", "pH"),
        ("min", "Min"),
        ("Time (min)", "time (min)"),
        ("mM", "mM"),
    ],
)
def test_a_name_is_found_alone_bare_and_in_backticks(typed, name):
    assert NAMES.find(typed) == NAMES.find(f"`{typed}`") == name
    for text in (f"{typed} <= 3", f"`{typed}`<=3", f"1 < min({typed}, 2*{typed})"):
        assert columns(text) == (name,)


def test_what_is_exact_wins_even_beside_what_is_not():
    assert respelled("a - b  <= min(a,b)", NAMES) == "a - b  <= min(a,b)"
    assert columns("a - b <= PH") == ("a", "b", "pH")
    assert respelled("PH == 'water'", NAMES) == "pH == 'water'"


def test_whatever_parses_is_left_as_it_is():
    exact = ["a", "A", "b", "A - B", "a b", "Min", "LOG(a)", "2 (mg)", "True (x)", "AND", "or"]
    pieces = [*exact, "`a`", "2", "true", "min(", "log(", "'A'", "and", *"-+*(),< "]
    names, rng, parsed = Names(exact), random.Random(0), 0
    for _ in range(5000):
        text = rng.choice(["", " "]).join(rng.choices(pieces, k=rng.randint(1, 5)))
        try:
            parse(text, dict.fromkeys(exact, "number"))
        except GapMinerError:
            continue
        parsed += 1
        assert respelled(text, names) == text
    assert parsed > 300


def test_signs_and_quotes_from_a_word_processor():
    assert respelled("b \u2212 a == \u201cwater\u201d", NAMES) == 'b - a == "water"'


@pytest.mark.parametrize("text", ["time < 3", "`MM` < 3", "MM < 3"])
def test_a_name_that_fits_two_columns_is_refused(text):
    with pytest.raises(GapMinerError, match="fits several columns"):
        columns(text)


def test_the_refusal_shows_an_invisible_difference():
    with pytest.raises(GapMinerError, match=r"'a b', 'a\\xa0b'"):
        Names(["a b", "a\u00a0b"]).find("a  b")


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("a + Youngs modulos < 3", "Young\u2019s modulus"),
        ("Fly Ahs > 0", ODD[1]),
        ("Fly > 0", ODD[1]),
        ("Water (part 5) > 0", WATER),
        ("dose (mg) > 0", "dose (µg)"),
        ("modulus > 0", "Young\u2019s modulus"),
    ],
)
def test_a_wrong_name_suggests_the_nearest(text, meant):
    with pytest.raises(GapMinerError) as refusal:
        columns(text)
    assert str(refusal.value).endswith(f"did you mean {meant!r}?")


@pytest.mark.parametrize("name", [*NAMES.exact, "and", "log", "true", "1e3"])
def test_a_quoted_name_reads_back(name):
    assert parse(f"{quoted(name)} < 1", {name: "number"}).columns == (name,)


def test_headers_take_only_columns_that_have_none():
    assert NAMES.among(["WATER", "Water (part 4)(kg in a m^3 mix)"]) == {
        "Water (part 4)(kg in a m^3 mix)": WATER
    }
    assert NAMES.among(["time (s)", "time", "dose (mg)"]) == {}
    assert NAMES.among(["time"], strict=False) == {}
    with pytest.raises(GapMinerError, match="fits several"):
        NAMES.among(["time"])
