"""The cases that `npm test` puts to the browser's code, put to its twins in Python."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from gapminer.compute.space.parser import parse
from gapminer.studies.state.numerals import likely_range, shown


def cases(name):
    return json.loads(Path(__file__).with_name(f"{name}.json").read_text("utf-8"))


EXPRESSIONS = cases("expressions")


@pytest.mark.parametrize("case", cases("numerals"), ids=lambda case: case["shown"])
def test_a_value_is_shown_as_in_the_browser(case):
    value = case["value"]
    forms = [value, float(value), np.float64(value)] if type(value) in (int, float) else [value]
    assert {shown(each, case["digits"]) for each in forms} == {case["shown"]}


@pytest.mark.parametrize("case", cases("ranges"), ids=lambda case: case["shown"])
def test_a_likely_range_is_written_as_in_the_browser(case):
    assert likely_range(case["mean"], case["std"], percent=case["percent"]) == case["shown"]


def test_what_json_cannot_carry_is_shown_as_in_the_browser():
    assert [shown(each) for each in (math.nan, math.inf, -math.inf)] == ["missing", "inf", "-inf"]


@pytest.mark.parametrize("case", EXPRESSIONS["expressions"], ids=lambda case: case["text"])
def test_an_expression_has_the_steps_and_the_value_that_it_has_in_the_browser(case):
    row = EXPRESSIONS["row"]
    types = {name: "text" if isinstance(cell, str) else "number" for name, cell in row.items()}
    columns = {n: np.array([row[n]], object if types[n] == "text" else float) for n in row}
    expression = parse(case["text"], types)
    assert [list(step) for step in expression.steps] == case["steps"]
    wanted = math.nan if case["value"] is None else case["value"]
    assert expression.evaluate(columns)[0] == pytest.approx(wanted, abs=1e-12, nan_ok=True)
