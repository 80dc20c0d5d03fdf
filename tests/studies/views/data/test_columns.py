import pandas as pd
import pytest

import gapminer
from gapminer.studies.state.focus import Focus
from gapminer.studies.views.data.column_edits import changes_for, levels_text
from gapminer.studies.views.data.columns import column_views
from gapminer.studies.views.data.rows import MOST_ROWS, window
from tests.studies.views.samples import large_study


def rows_in(study, start=0, stop=100, by="id", descending=False, focus=None):
    return window(study.handle.snapshot(), Focus.of(focus), start, stop, by, descending)


def edit(study, name, field, text):
    study.configure(**changes_for(study.settings, name, field, text))
    return next(v for v in column_views(study.handle.snapshot().measured) if v.name == name)


@pytest.mark.parametrize(
    ("asked", "expected", "total"),
    [
        ({"start": 2, "stop": 4}, [3, 4], 8),
        ({"start": 50}, [], 8),
        ({"stop": 2, "descending": True}, [8, 7], 8),
        ({"by": 3, "descending": True}, [7, 6, 5, 4, 3, 2, 1, 8], 8),
        ({"by": 2}, [1, 4, 8, 2, 5, 3, 7, 6], 8),
        ({"by": "state", "stop": 5}, [1, 3, 5, 7, 2], 8),
        ({"by": 99, "stop": 2}, [1, 2], 8),
        ({"by": 4, "stop": 2, "focus": {"levels": {"mode": ["a"], "gone": [1]}}}, [1, 8], 3),
    ],
)
def test_a_window_of_rows(ladder, asked, expected, total):
    rows, count = rows_in(ladder, **asked)
    assert ([row.id for row in rows], count) == (expected, total)


def test_a_window_follows_exclusions(ladder):
    assert rows_in(ladder, by="state")[0][-1].id == 8
    ladder.exclude([7])
    rows, _ = rows_in(ladder, by="state")
    assert [row.id for row in rows if row.state == "front"] == [1, 3, 5, 6]
    assert (rows[-1].state, rows[-1].cells) == ("excluded", [6.0, None, "c", 80.0, 8.0, 8.0])


def test_a_window_is_never_the_whole_of_a_large_table():
    rows, total = rows_in(large_study(2 * MOST_ROWS), stop=10**9)
    assert (len(rows), total) == (MOST_ROWS, 2 * MOST_ROWS)


def test_columns_are_described_in_the_users_units(ladder):
    views = {view.name: view for view in column_views(ladder.handle.snapshot().measured)}
    speed = views["speed"]
    assert (speed.goal_text, speed.measured, speed.missing) == ("maximize", "0 to 80", 1)
    assert sum(speed.histogram) == 7
    assert (views["mode"].levels, views["mode"].histogram) == (("a", "b", "c"), (3, 2, 2))


def test_each_bound_is_set_and_cleared_alone(ladder):
    assert edit(ladder, "size", "low", " 2 ").bounds == (2, 8)
    assert edit(ladder, "size", "high", "20").bounds == (2, 20)
    cleared = edit(ladder, "size", "low", "")
    assert (cleared.bounds, cleared.kind) == ((0, 20), "continuous")
    assert edit(ladder, "size", "kind", "integer").kind == "integer"


def test_levels_with_commas_and_quotes_can_be_typed_as_they_are_shown():
    levels = ("a, b", "plain", 'say "c"')
    study = gapminer.create_study("s", pd.DataFrame({"m": [*levels, "z"] * 2}))
    assert edit(study, "m", "levels", levels_text(levels)).levels == levels
    assert edit(study, "m", "levels", " ").levels == (*levels, "z")


def test_an_ignored_column_loses_its_goal(ladder):
    view = edit(ladder, "cost", "role", "ignored")
    assert (view.role, view.goal) == ("ignored", None)
    assert edit(ladder, "heat", "goal", "minimize").goal_text == "minimize"
    assert edit(ladder, "speed", "goal", " ").role == "outcome"
    assert ladder.settings.objectives == {"heat": "minimize"}


@pytest.mark.parametrize(
    ("name", "role"), [("a", "parameter"), ("b", "parameter"), ("e", "outcome")]
)
def test_a_goal_makes_an_outcome_only_of_a_column_near_the_others(name, role):
    table = pd.DataFrame({column: [0.5, 1.5, 4.0] for column in "abcdey"})
    view = edit(gapminer.create_study("s", table, maximize="y"), name, "goal", "minimize")
    assert (view.role, view.goal_text) == (role, "minimize")


@pytest.mark.parametrize(
    "change",
    [
        ("size", "low", "much"),
        ("size", "low", "9"),
        ("size", "role", "boss"),
        ("size", "colour", "red"),
        ("mode", "kind", "log"),
        ("speed", "goal", "sideways"),
        ("gone", "low", "1"),
    ],
)
def test_a_wrong_edit_is_refused_and_changes_nothing(ladder, change):
    before = ladder.settings
    with pytest.raises(gapminer.GapMinerError):
        ladder.configure(**changes_for(before, *change))
    assert ladder.settings == before
