import numpy as np
import pandas as pd
import pytest

import gapminer
from gapminer.studies.views.discover.editor import FIRST_AXES, axis_names, editor_of
from gapminer.studies.views.discover.selection import neighbours_of, selected_of
from gapminer.studies.views.discover.settings import BLANK
from tests.studies.views.samples import FRONT, LADDER, add, ladder_study, state_of

NAN = np.nan


@pytest.mark.parametrize(
    ("name", "kind", "role", "places"),
    [
        ("size", "continuous", "parameter", np.array([0, 1, 2, 3, 4, 5, 6, 8]) / 8),
        ("rate", "log", "parameter", [0, 0.25, 0.5, 0.75, 1, 0, NAN, 0.5]),
        ("mode", "categorical", "parameter", [0, 0.5, 1, 0, 0.5, NAN, 1, 0]),
        ("speed", "continuous", "outcome", np.array([0, 1, 2, 3, 4, 5, 8, NAN]) / 8),
        ("twice", "continuous", "derived", np.array([0, 1, 2, 3, 4, 5, 6, 8]) / 8),
        ("rig", "categorical", "label", [0.5] * 8),
        ("year", "continuous", "label", [0.5] * 8),
    ],
)
def test_where_values_lie_on_an_axis(name, kind, role, places):
    study = ladder_study(LADDER.assign(rig="one", year=1999), derived={"twice": "2 * size"})
    editor = editor_of(state_of(study, axes=(name,)))
    [each] = editor.axes
    assert (each.axis.kind, each.role, each.missing) == (kind, role, np.isnan(places).any())
    order = np.argsort(editor.front.ids + editor.measured.ids)
    found = np.concatenate([editor.front.positions, editor.measured.positions])[order, 0]
    np.testing.assert_allclose(found, places, atol=1e-12)
    assert each.density.sum() == np.isfinite(places).sum()


def test_density_is_of_the_shown_rows_and_the_target_bar_of_all(ladder):
    editor = editor_of(state_of(ladder, {"ranges": {"size": (0, 3)}}, axes=("mode", "size")))
    assert editor.axes[0].density.tolist() == [2, 1, 1]
    assert editor.axes[0].target == pytest.approx(np.array([15, 25, 50]) / 80)


def test_rows_outside_a_brush_are_sent_only_if_the_browser_can_dim_them(ladder):
    focus = {"ranges": {"size": (0, 3)}}
    assert sorted(editor_of(state_of(ladder, focus)).measured.ids) == [2, 4, 5, 6, 7, 8]
    assert editor_of(state_of(ladder, focus, axes=("mode",))).measured.ids == [2, 4]


def test_a_proposal_without_a_prediction_has_no_place_on_an_outcome(ladder):
    trial = add(ladder, size=2.0)
    proposed = editor_of(state_of(ladder, axes=("size", "speed"))).proposed
    assert proposed.ids == [trial]
    np.testing.assert_array_equal(proposed.positions, [[0.25, NAN]])


def test_a_wide_table_starts_with_a_few_axes_and_keeps_a_chosen_order():
    table = pd.DataFrame(np.random.default_rng(0).random((6, 50))).add_prefix("c")
    settings = gapminer.create_study("wide", table, maximize="c49").settings
    assert axis_names(settings, None) == [*table.columns[: FIRST_AXES - 1], "c49"]
    assert axis_names(settings, ("c40", "gone", "c2", "c40")) == ["c40", "c2"]
    assert axis_names(settings, ("gone",)) == axis_names(settings, None)


def test_a_study_without_rows_has_axes_and_a_blank_selection():
    study = gapminer.create_study("s", space={"x": (2.0, 4.0), "m": ["p", "q"]}, maximize="y")
    state = state_of(study)
    editor, selected = editor_of(state), selected_of(state)
    assert [each.axis.name for each in editor.axes] == ["x", "m", "y"]
    assert editor.measured.positions.shape == (0, 3)
    assert (selected.id, selected.parameters) == (BLANK, {"x": 3.0, "m": "p"})
    assert neighbours_of(state, selected).ids == []


def test_the_selection_falls_back_on_a_proposal_and_then_on_the_front(ladder):
    assert selected_of(state_of(ladder)).id == 5
    trial = add(ladder)
    fallen = selected_of(state_of(ladder, selected=999, edits=[("size", 1.0)]))
    assert (fallen.id, fallen.status, fallen.edited) == (trial, "proposed", False)
    ladder.reject([trial])
    chosen = [selected_of(state_of(ladder, selected=n)) for n in (trial, 2, 3, BLANK)]
    assert [each.status for each in chosen] == ["rejected", "measured", "front", "blank"]


def test_edits_apply_to_parameters_alone_and_junk_is_passed_over(ladder):
    edits = [("size", 2.5), ("rate", "fast"), ("speed", 99.0), ("gone", 1)]
    selected = selected_of(state_of(ladder, selected=2, edits=edits))
    assert selected.parameters == {"size": 2.5, "rate": 1e-3, "mode": "b"}
    assert (selected.edited, selected.cells["size"], selected.cells["speed"]) == (True, 1, 10)


def test_neighbours_are_the_nearest_other_rows_whatever_the_focus(ladder):
    state = state_of(ladder, {"rows": [4]}, selected=4, neighbours=2)
    near = neighbours_of(state, selected_of(state))
    assert near.ids == [8, 1]
    assert near.distances == pytest.approx([np.hypot(5 / 8, 1 / 4), np.hypot(3 / 8, 3 / 4)])
    assert np.linalg.norm(near.xy, axis=1) == pytest.approx(near.distances)
    assert near.on_front.tolist() == [number in FRONT for number in near.ids]


def test_an_edited_row_has_its_original_as_a_neighbour(ladder):
    state = state_of(ladder, selected=4, edits=[("size", 4.0)], neighbours=1)
    near = neighbours_of(state, selected_of(state))
    assert (near.ids, near.distances.tolist()) == ([4], [1 / 8])


@pytest.mark.parametrize(
    ("goal", "results", "span"),
    [
        ((6, 8), [], (5, 9)),
        (80, [], (72, 88)),
        ((6, None), [], (5.4, 6.6)),
        ((6, 8), [2], (-1, 11)),
    ],
)
def test_an_axis_without_a_span_of_its_own_is_scaled_to_its_goal(goal, results, span):
    study = gapminer.create_study("bare", space={"x": (0.0, 1.0)}, goals={"y": goal})
    for result in results:
        study.record({"x": 0.5, "y": result})
    [each] = editor_of(state_of(study, axes=("y",))).axes
    assert each.axis.span == pytest.approx(span)
    assert each.scaled


def test_an_empty_axis_with_no_such_goal_has_no_scale():
    study = gapminer.create_study("bare", space={"x": (0.0, 1.0)}, maximize="y")
    assert [each.scaled for each in editor_of(state_of(study)).axes] == [True, False]
