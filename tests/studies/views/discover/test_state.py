import numpy as np
import pytest

from gapminer.studies.views.discover.results import plane_of
from gapminer.studies.views.discover.state import DRAWN_ROWS
from gapminer.studies.views.discover.target import intervals_of
from tests.studies.views.samples import FRONT, LADDER, add, ids, ladder_study, large_study, state_of


def test_intervals_split_the_target_evenly_and_count_what_is_in_focus(ladder):
    intervals = intervals_of(state_of(ladder))
    assert [each.label for each in intervals] == ["0 to 20", "20 to 40", "40 to 60", "60 to 80"]
    assert [each.measured for each in intervals] == [2, 2, 2, 1]
    focused = intervals_of(state_of(ladder, {"levels": {"mode": ["a"]}}))
    assert [each.label for each in focused] == [each.label for each in intervals]
    assert [each.measured for each in focused] == [1, 1, 0, 0]


@pytest.mark.parametrize("count", [1, 3, 7])
def test_an_intervals_bars_add_up_to_its_rows(ladder, count):
    intervals = intervals_of(state_of(ladder, intervals=count))
    assert len(intervals) == count
    assert [sum(each.bars) for each in intervals] == [each.measured for each in intervals]


def test_shown_rows_are_in_focus_and_in_a_ticked_interval(ladder):
    state = state_of(ladder, {"ranges": {"size": (1, None)}}, hide_measured=(1,))
    assert ids(state, state.shown) == [2, 5, 6, 7, 8]
    assert (ids(state, state.drawn_front), ids(state, state.drawn)) == ([7, 5], [2, 6, 8])


def test_a_ratio_has_no_value_where_its_divisor_is_zero(ladder):
    state = state_of(ladder, target="cost", per="size")
    assert state.target_name == "cost / size"
    np.testing.assert_allclose(state.target_values, [np.nan, 4, 1, 2, 1.25, 2, 8 / 6, 3 / 8])
    assert state.target_range == (3 / 8, 4)
    assert state.intervals[0] == -1


def test_names_from_an_aged_link_are_passed_over(ladder):
    focus = {"ranges": {"gone": (0, 1), "mode": (0, 1)}, "levels": {"gone": [1]}}
    state = state_of(ladder, focus, target="gone", per="mode")
    assert state.target == ("speed",)
    assert ids(state, state.drawn_front) == FRONT
    assert state.shown.all()


@pytest.mark.parametrize(("speed", "counts"), [(3.0, [8, 0]), (np.nan, [])])
def test_a_constant_or_empty_target(speed, counts):
    state = state_of(ladder_study(LADDER.assign(speed=speed)), intervals=2)
    assert [each.measured for each in intervals_of(state)] == counts


def test_only_filters_on_parameters_hide_proposals(ladder):
    add(ladder, size=1.5)
    kept = add(ladder, size=7.0)
    state = state_of(ladder, {"ranges": {"size": (4, 8), "speed": (70, 90)}, "rows": [7]})
    assert state.proposals.table.index[state.shown_proposals].tolist() == [kept]


def test_a_proposal_shows_its_prediction_and_is_never_a_measured_row(study):
    study.configure(derived={"value": "throughput / cost"})
    parameters = {"l1": 20.0, "l2": 80.0, "policy": "lru"}
    trial = study.add(parameters)
    assert state_of(study).proposals.table["throughput"].isna().all()
    expected = study.predict(parameters).iloc[0]

    state = state_of(study, x="cost", y="throughput")
    plane = plane_of(state)
    assert plane.proposed.ids == [trial]
    assert trial not in plane.measured.ids + plane.front.ids + plane.line.ids
    assert plane.proposed.y == pytest.approx([expected["throughput_predicted"]])
    assert plane.proposed.x_spread == pytest.approx([expected["cost_std"]])
    assert state.proposals.table["value"].to_numpy() == pytest.approx(
        plane.proposed.y / plane.proposed.x
    )
    [interval] = state.proposed_intervals.tolist()
    assert [each.proposed for each in intervals_of(state)] == [i == interval for i in range(4)]
    assert not len(state_of(study, hide_proposed=(interval,)).shown_proposals)


def test_a_large_table_is_sampled_but_keeps_its_front_and_its_newest_results(no_model):
    study = large_study(20 * DRAWN_ROWS)
    newest = study.record([{"a": a, "b": 0.5, "c": 0.5, "y": 1.0} for a in (0.1, 0.2, 0.3)])
    state = state_of(study)
    assert DRAWN_ROWS <= len(state.drawn) <= DRAWN_ROWS + 3
    assert set(newest.measured) <= set(ids(state, state.drawn))
    assert ids(state, state.drawn_front) == [study.to_frame()["y"].idxmax()]
    assert sum(each.measured for each in intervals_of(state)) == 20 * DRAWN_ROWS + 3
