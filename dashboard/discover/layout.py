"""The page's frame. Callbacks and assets/discover/ fill it."""

from collections.abc import Mapping
from typing import Any

import dash_bootstrap_components as dbc
from dash import dcc, html
from dash.development.base_component import Component

from gapminer.compute.propose.strategies import STRATEGIES
from gapminer.dashboard.components import (
    NOTHING,
    attributes,
    button,
    choices,
    field,
    graph,
    key,
    number,
    panel,
    popup,
    select,
    unlabelled,
)
from gapminer.dashboard.discover.controls import controls, search_settings_of
from gapminer.dashboard.discover.payloads import form_of
from gapminer.dashboard.discover.progress import progress_panel
from gapminer.dashboard.discover.trials import result_dialog, trials_panel
from gapminer.dashboard.discover.trust import trust_dialog
from gapminer.studies.views.discover.editor import FIRST_AXES, axis_names, axis_options
from gapminer.studies.views.discover.results import plane_axes
from gapminer.studies.views.discover.settings import MOST_AXES, MOST_NEIGHBOURS
from gapminer.studies.views.discover.state import DiscoverState
from gapminer.studies.views.targets import targets


def discover_layout(state: DiscoverState, prefix: str, evaluators: Mapping[str, str]) -> Component:
    view = state.view.model_dump(mode="json")
    summaries = {name: strategy.summary for name, strategy in STRATEGIES.items()}
    start: dict[str, Any] = {"view": view, "summaries": summaries, "canVerify": bool(evaluators)}
    start |= {"form": form_of(state.settings), "columns": axis_options(state.settings)[:MOST_AXES]}
    # "looks" and "pick" are copies of the view, renewed only when a part that they need changes.
    stores: dict[str, Any] = {
        "start": start,
        "looks": view,
        "pick": view,
        "search-settings": search_settings_of(state.settings),
    }
    stores |= {name: {} for name in ("plot-data", "model", "model-key", "selection", "choose")}
    front = {"front": "Front"} if state.settings.objectives else {}
    overview = panel(
        "Overview",
        "All parameters flattened to a plane; spokes show where each one moves a point.",
        graph("overview"),
        tools=key(measured="Measured", **front, proposed="Proposed", selected="Selected"),
        name="overview-panel",
    )
    panels = [
        overview,
        _results(state),
        progress_panel(state.view),
        _editor(state),
        _neighbours(state),
    ]
    return html.Main(
        [
            *(dcc.Store(name, data=value) for name, value in stores.items()),
            controls(state, bool(evaluators)),
            html.Div([*panels, trials_panel(state, prefix, evaluators)], className="bench"),
            result_dialog(),
            trust_dialog(),
        ],
        className="discover",
    )


def _results(state: DiscoverState) -> Component:
    count = min(len(state.settings.objectives), 2)
    title, help = [
        ("Gaps by size", "How far each proposal is from anything tried; a parameter's range is 1."),
        ("Best so far", "Each measurement in order, with the proposals' predictions at the end."),
        ("Pareto front", "Red rows are beaten by no other; the dashed front is only predicted."),
    ][count]
    options = {name: name for name in targets(state.settings)}
    x, y = plane_axes(state) if count else (None, "")
    across = ({NOTHING: "order"} if count == 1 else {}) | options
    pickers = [
        unlabelled("Vertical axis", select(options, y, id="results-y")),
        html.Span("vs", className="muted"),
        unlabelled("Horizontal axis", select(across, x or NOTHING, id="results-x")),
    ]
    tools = html.Div(pickers, className="pair", hidden=not count or len(options) < 2)
    marks = [
        key(inside="Inside the data", rim="On its rim"),
        key(measured="Measured", front="Best", proposed="Proposed"),
        key(measured="Measured", front="Front", proposed="Proposed", predicted="Predicted front"),
    ][count]
    if count == 2 and sum(bool(goal.sign) for goal in state.settings.goals.values()) < 2:
        marks = key(measured="Measured", front="Front", proposed="Proposed")
    return panel(title, help, marks, graph("results"), tools=tools, name="results-panel")


def _editor(state: DiscoverState) -> Component:
    options = choices({name: name for name in axis_options(state.settings)})
    shown = axis_names(state.settings, state.view.axes)
    every = button("Show all", id="all-axes", hidden=len(options) <= FIRST_AXES)
    picker = popup("Axes", every, dbc.Checklist(options, shown, id="axes"))
    return panel(
        "Editor",
        "Drag a handle or type a value to change the selection; drag along an axis to filter; "
        "drag a name to reorder.",
        html.Div(id="editor"),
        tools=[
            html.Span(id="selected-name"),
            html.Span(id="broken", className="problem grow", **attributes(aria_live="polite")),
            key(density="Density", **({"target": "Mean target"} if state.target else {})),
            picker,
            button("Blank", id="blank", title="Start from the middle of every range"),
            button("Undo edits", id="undo", disabled=True),
            button("Save as proposal", id="save-draft", className="edits", disabled=True),
            button("Verify this", id="verify-draft", className="edits", disabled=True),
        ],
        name="editor-panel",
    )


def _neighbours(state: DiscoverState) -> Component:
    count = number(state.view.neighbours, 1, MOST_NEIGHBOURS, step=1, id="neighbour-count")
    return panel(
        "Neighbours",
        "The nearest measured rows at their true distances; an open side means an open gap.",
        graph("neighbours"),
        tools=field("Count", count, className="inline", title="How many to show"),
        name="neighbours-panel",
    )
