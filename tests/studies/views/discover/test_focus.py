import pytest

from gapminer import GapMinerError
from gapminer.studies.state.focus import Focus
from tests.studies.views.samples import LADDER


@pytest.mark.parametrize(
    ("focus", "expected"),
    [
        (None, [1, 2, 3, 4, 5, 6, 7, 8]),
        ({"ranges": {"size": (2, 4)}}, [3, 4, 5]),
        ({"ranges": {"speed": (50, None)}}, [6, 7]),
        ({"ranges": {"size": (4, 2)}}, []),
        ({"levels": {"mode": ["b", None]}}, [2, 5, 6]),
        ({"levels": {"size": [1, 3], "mode": ["a"]}}, [4]),
        ({"levels": {"rate": [None]}}, [7]),
        ({"levels": {"mode": []}}, []),
        ({"rows": [2, 8, 99], "ranges": {"cost": (None, 3)}}, [8]),
        ({"rows": []}, []),
        ({"bins": {"size": [(None, 1), (4, 5), (5, 6)]}}, [1, 5, 6]),
        ({"bins": {"rate": [(1, None), None]}}, [5, 7]),
    ],
)
def test_which_rows_are_in_focus(focus, expected):
    assert LADDER.index[Focus.of(focus).mask(LADDER)].tolist() == expected


@pytest.mark.parametrize("strategy", ["auto", "random"])
def test_filters_on_parameters_confine_a_batch_even_where_no_row_is(ladder, strategy):
    focus = {"ranges": {"size": (6.5, 7.5), "rate": (0.2, None)}, "levels": {"mode": ["b", "c"]}}
    batch = ladder.propose(12, strategy, focus=focus)
    assert len(batch) == 12
    assert Focus.of(focus).mask(batch).all()


@pytest.mark.parametrize("focus", [{"ranges": {"speed": (10, 20)}}, {"rows": [2, 3]}])
def test_other_filters_confine_a_batch_to_the_extent_of_their_rows(ladder, focus):
    batch = ladder.propose(12, "random", focus=focus)
    assert batch["size"].between(1, 2).all()
    assert batch["rate"].between(1e-3, 1e-2).all()
    assert set(batch["mode"]) <= {"b", "c"}


def test_parameters_outside_the_chosen_columns_come_from_a_good_row(ladder):
    batch = ladder.propose(4, "random", focus={"columns": ["size"], "levels": {"mode": ["b"]}})
    assert batch["size"].nunique() == 4
    assert batch[["rate", "mode"]].to_numpy().tolist() == [[1.0, "b"]] * 4


def test_a_focus_widens_neither_the_bounds_nor_the_constraints(ladder):
    ladder.configure(space={"size": (2.0, 5.0)}, constraints=["size * rate >= 1"])
    batch = ladder.propose(12, "random", focus={"ranges": {"size": (4, 100)}})
    assert batch["size"].between(4, 5).all()
    assert (batch["size"] * batch["rate"] >= 1).all()


@pytest.mark.parametrize(
    ("focus", "message"),
    [
        ({"rows": []}, "No measured row is in focus"),
        ({"ranges": {"speed": (500, None)}}, "No measured row is in focus"),
        ({"ranges": {"size": (50, 60)}}, "no allowed value of 'size'"),
        ({"levels": {"mode": ["z"]}}, "no allowed value of 'mode'"),
        ({"ranges": {"mode": (0, 1)}}, "filter it by levels"),
        ({"columns": ["sise"]}, "did you mean 'size'"),
        ({"ranges": {"size": 3}}, r"focus\.ranges\.size is wrong"),
        ({"range": {}}, "a focus has ranges"),
    ],
)
def test_an_empty_or_wrong_focus_is_explained_and_proposes_nothing(ladder, focus, message):
    with pytest.raises(GapMinerError, match=message):
        ladder.propose(2, "random", focus=focus)
    assert ladder.trials().empty


def test_levels_of_a_range_allow_those_values_and_none_between(ladder):
    batch = ladder.propose(12, "random", focus={"levels": {"size": [2, 6]}})
    assert set(batch["size"]) == {2, 6}


@pytest.mark.parametrize("strategy", ["auto", "random"])
def test_a_search_keeps_out_of_a_dropped_bin(ladder, strategy):
    sizes = ladder.propose(30, strategy, focus={"bins": {"size": [(None, 1), (6, 7)]}})["size"]
    assert set(sizes // 1) == {0, 6}
