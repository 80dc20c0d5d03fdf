import numpy as np
import pytest

from gapminer.compute.space.digits import breaks
from gapminer.compute.space.parser import parse

WHOLE = [(20, 30, 50)] * 6


@pytest.mark.parametrize(
    ("text", "rows", "broken"),
    [
        ("a + b + c == 1", [(0.333,) * 3, (0.33,) * 3, (0.5, 0.3, 0.3), (0.332,) * 3], [2, 3]),
        ("a + b + c <= 1", [(0.667, 0.167, 0.167), (0.668, 0.167, 0.167)], [1]),
        ("a * b >= c or a > 5", [(0.333, 3, 1), (0.331, 3, 1)], [1]),
        ("a + b + c == 1", [(0.5, 0.4, 0), (0.1, 0.2, 0.7)], [0]),
        ("a + b + c == 100", [(33, 33, 33), *WHOLE], [0]),
        ("a + b + c == 100", [(33, 33, 33), (17, 17, 67), (12, 44, 43), *WHOLE], []),
        ("a < b", [(0.25, 0.25, 0), (0.26, 0.25, 0)], [0, 1]),
        ("a <= b", [(0.34, 0.33, 0), (np.nan, 0.33, 0)], [0]),
        ("not a == b", [(0.25, 0.25, 0), (0.251, 0.25, 0)], [0]),
    ],
)
def test_rounding_explains_only_small_misses(text, rows, broken):
    rule = parse(text, dict.fromkeys("abc", "number"))
    columns = dict(zip("abc", np.array(rows, float).T, strict=True))
    assert np.flatnonzero(breaks(rule, columns, rule.evaluate(columns))).tolist() == broken
