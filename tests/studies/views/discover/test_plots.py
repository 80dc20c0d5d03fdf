import json

import numpy as np
import pandas as pd
import pytest

import gapminer
from gapminer.dashboard.figures.learning import accuracy_figure
from gapminer.dashboard.figures.neighbours import neighbours_figure
from gapminer.dashboard.figures.overview import overview_figure
from gapminer.dashboard.figures.results import plane_figure
from gapminer.studies.views.discover.overview import overview_of
from gapminer.studies.views.discover.progress import Check
from gapminer.studies.views.discover.results import plane_of, ranked_gaps
from gapminer.studies.views.discover.selection import neighbours_of, selected_of
from tests.studies.views.samples import FRONT, LADDER, add, ladder_study, large_study, state_of

pytestmark = pytest.mark.usefixtures("no_model")


def test_the_overview_holds_every_point_once_inside_its_frame(ladder):
    trial = add(ladder)
    overview = overview_of(state_of(ladder))
    parts = (overview.front, overview.measured, overview.proposed)
    assert [part.ids for part in parts] == [FRONT, [2, 4, 6, 8], [trial]]
    xy = np.concatenate([*(part.xy for part in parts), list(overview.loadings.values())])
    assert ((overview.low < xy) & (xy < overview.high)).all()
    assert "mode = a" in overview.loadings


def test_changing_one_value_moves_a_point_along_its_loading_vector(ladder):
    """Equation 4 of the paper; `size` spans 8."""
    for size in (1.0, 3.0, 7.0):
        add(ladder, size=size)
    state = state_of(ladder)
    overview, loading = overview_of(state), state.components.loadings[0]
    assert np.diff(overview.proposed.xy, axis=0) == pytest.approx(np.outer([2 / 8, 4 / 8], loading))
    spoke = overview.loadings["size"]
    assert spoke / np.linalg.norm(spoke) == pytest.approx(loading / np.linalg.norm(loading))


def test_components_follow_the_focus_only_when_asked():
    study, focus = large_study(300), {"ranges": {"a": (0.45, 0.55)}}
    whole, narrowed = overview_of(state_of(study)), overview_of(state_of(study, focus))
    assert np.array_equal([whole.low, whole.high], [narrowed.low, narrowed.high])
    assert whole.shares[2] > 0.2
    assert overview_of(state_of(study, focus, pca="subset")).shares[2] < 0.02


def test_without_an_objective_gaps_are_ranked_by_size():
    study = gapminer.create_study("s", pd.DataFrame({"x": [0.0, 2.5, 10.0]}))
    near, far = study.add({"x": 1.0}), study.add({"x": 6.0})
    gaps = ranked_gaps(state_of(study))
    assert [gap.trial for gap in gaps] == [far, near]
    assert [gap.size for gap in gaps] == pytest.approx([0.35, 0.1])
    assert state_of(study).target == ()
    assert overview_of(state_of(study)).target_range is None


def test_one_objective_gives_the_best_so_far_in_order_of_arrival():
    study = ladder_study(goals={"heat": "minimize"})
    early, late = add(study, size=6.5), add(study, size=7.5)
    study.record({"trial": late, "heat": -1.0})
    study.record({"trial": early, "heat": -0.5})
    add(study)
    plane = plane_of(state_of(study))
    assert (plane.x, plane.y) == (None, "heat")
    assert plane.line.ids == [1, 2, 3, 4, late]
    assert plane.line.x.tolist() == [1, 2, 3, 4, 9]
    assert plane.proposed.x.tolist() == [11]


def test_two_objectives_give_the_front_of_the_shown_rows(ladder):
    plane = plane_of(state_of(ladder))
    assert (plane.x, plane.y, plane.signs) == ("cost", "speed", (-1, 1))
    assert (plane.line.ids, plane.line.x.tolist()) == (FRONT[::-1], [1, 2, 5, 8])
    focused = plane_of(state_of(ladder, {"levels": {"mode": ["b"]}}))
    assert (focused.line.ids, focused.front.ids) == ([2, 5], [5])
    assert plane_of(state_of(ladder, {"rows": []})).is_empty


def test_three_objectives_give_the_whole_front_and_the_line_of_any_two(ladder):
    ladder.configure(goals={"heat": "minimize"})
    plane = plane_of(state_of(ladder, x="heat", y="cost"))
    assert sorted(plane.front.ids) == [1, 3, 4, 5, 6, 7]
    assert plane.line.ids == [4, 3, 1]


def test_there_is_no_front_against_a_column_without_a_goal(ladder):
    plane = plane_of(state_of(ladder, x="heat"))
    assert (plane.x, plane.signs, plane.line.ids) == ("heat", None, [])


def test_an_outcome_over_many_magnitudes_gets_a_log_axis():
    study = ladder_study(LADDER.assign(cost=10.0 ** np.arange(8)))
    assert plane_of(state_of(study)).log == (True, False)


def test_figures_escape_what_users_wrote():
    table = pd.DataFrame({"<b>": np.arange(10) / 3, "m": ["<i>", "<u>"] * 5})
    table = table.assign(**{"<a>%{z}": np.arange(10.0), "$<s>$": np.arange(10.0) ** 2})
    goals = {"<a>%{z}": "maximize", "$<s>$": "minimize"}
    state = state_of(gapminer.create_study("s", table, goals=goals))
    figures = [
        overview_figure(overview_of(state), ""),
        plane_figure(plane_of(state)),
        neighbours_figure(neighbours_of(state, selected_of(state)), state.target_name, {}, None),
        accuracy_figure(state.target_name, [Check(1, 2.0, 0.1, 2.5)]),
    ]
    for figure in figures:
        figure["layout"].pop("uirevision", None)  # compared, but never shown
        text = json.dumps(figure)
        assert "&lt;a&gt;&#37;{z}" in text
        assert not [raw for raw in ("<b>", "<i>", "<u>", "<a>", "<s>", "%{z}", "$") if raw in text]
