"""The page's frame. Callbacks and assets/discover/ fill it."""

from collections.abc import Mapping
from typing import Any

import dash_bootstrap_components as dbc
from dash import dcc, html
from dash.development.base_component import Component

from gapminer.compute.propose.strategies import STRATEGIES
from gapminer.dashboard.actions import comment_form, does
from gapminer.dashboard.components import (
    NOTHING,
    attributes,
    button,
    choices,
    field,
    graph,
    icon_popup,
    key,
    number,
    panel,
    popup,
    select,
    unlabelled,
)
from gapminer.dashboard.discover.more import more_fold
from gapminer.dashboard.discover.payloads import form_of
from gapminer.dashboard.discover.progress import progress_panel
from gapminer.dashboard.discover.trials import RUN_HELP, page_head, trials_panel
from gapminer.dashboard.discover.trust import trust_dialog
from gapminer.studies.state.numerals import LIKELY_RANGE_HELP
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
    # These are copies of the view, each renewed only when a part that it needs changes.
    stores: dict[str, Any] = {"start": start, **dict.fromkeys(("looks", "pick", "learnt"), view)}
    stores |= {name: {} for name in ("plot-data", "model", "model-key", "selection", "choose")}
    best = {"front": "Best"} if state.settings.objectives else {}
    overview = panel(
        "Map",
        "Rows with like settings lie close together, so empty ground is untried. A spoke shows "
        "where raising a setting moves a point. This is the paper's overview, on two principal "
        "components.",
        key(measured="Measured", **best, proposed="Proposed", selected="Selected"),
        graph("overview"),
        tools=html.Span(id="shown-count", className="muted"),
        name="overview-panel",
    )
    plots = [overview, _results(state), progress_panel(state.view)]
    plots += [_editor(state, bool(evaluators)), _neighbours(state)]
    side = [trials_panel(state, prefix, evaluators), more_fold(state, bool(evaluators))]
    return html.Main(
        [
            *(dcc.Store(name, data=value) for name, value in stores.items()),
            dcc.Store("more-wanted"),
            page_head(state),
            html.Aside(side, className="controls"),
            html.Div(plots, className="bench"),
            trust_dialog(),
        ],
        className="discover",
    )


def _results(state: DiscoverState) -> Component:
    count = min(len(state.settings.objectives), 2)
    title, help = [
        (
            "Gaps by size",
            "How far each proposal is from anything tried, where a setting's whole range is 1. "
            "Those at the edge are on what the paper calls the rim.",
        ),
        ("Best so far", "Each measurement in order, then the proposals with their likely ranges."),
        (
            "Best trade-offs",
            "No row beats a red one on every goal (the Pareto front). The dashed line is only "
            "predicted, and whiskers are likely ranges.",
        ),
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
        key(inside="Among what was tried", rim="At its edge"),
        key(measured="Measured", front="Best", proposed="Proposed"),
        key(measured="Measured", front="Best", proposed="Proposed", predicted="Predicted"),
    ][count]
    if count == 2 and sum(bool(goal.sign) for goal in state.settings.goals.values()) < 2:
        marks = key(measured="Measured", front="Best", proposed="Proposed")
    return panel(title, help, marks, graph("results"), tools=tools, name="results-panel")


def _others(study: str) -> Component:
    """assets/discover/toolbar.mjs tells the shortlist and the comment what is selected."""
    comment = does("comment", comment_form("Comment on the selected row or trial"), study=study)
    middle = "A new trial, in the middle of every range (the paper's blank)"
    return icon_popup(
        "More to do with the selection",
        "three-dots",
        button("Start from the middle", id="blank", title=middle),
        button("Shortlist", id="shortlist", className="edits", **does("shortlist", study=study)),
        button("Comment", id="comment", className="comments", **comment),
        button(
            "Reject", id="reject", className="edits", title="Do not run it, or propose it again"
        ),
    )


def _editor(state: DiscoverState, can_run: bool) -> Component:
    options = choices({name: name for name in axis_options(state.settings)})
    shown = axis_names(state.settings, state.view.axes)
    every = button("Show all", id="all-axes", hidden=len(options) <= FIRST_AXES)
    picker = popup("Axes", every, dbc.Checklist(options, shown, id="axes"))
    waits: dict[str, Any] = {"className": "edits", "disabled": True}
    shade = {"target": "Higher result"} if state.target else {}
    return panel(
        "What if",
        "Drag a handle or type a value, and the prediction follows. Drag along an axis to filter, "
        f"or its name to move it. This is the paper's editor. {LIKELY_RANGE_HELP}",
        html.Div(id="editor"),
        html.Footer(
            [
                html.Span(id="broken", className="problem grow", **attributes(aria_live="polite")),
                key(density="More rows", **shade, likely="Likely range"),
            ]
        ),
        tools=[
            html.Span(id="selected-name", className="grow"),
            button("Undo edits", id="undo", disabled=True),
            button("Save as proposal", id="save-draft", **waits),
            button("Run this", id="verify-draft", title=RUN_HELP, hidden=not can_run, **waits),
            picker,
            _others(state.snapshot.header.uid),
        ],
        name="editor-panel",
    )


def _neighbours(state: DiscoverState) -> Component:
    count = number(state.view.neighbours, 1, MOST_NEIGHBOURS, step=1, id="neighbour-count")
    return panel(
        "Nearest rows",
        "The measured rows most like the selection, at their true distances, where a setting's "
        "whole range is 1. An open side is untried. This is the paper's neighbour plot.",
        graph("neighbours"),
        tools=field("Count", count, className="inline", title="How many to show"),
        name="neighbours-panel",
    )
