"""The page's frame. assets/levels/ fills it."""

import dash_bootstrap_components as dbc
from dash import dcc, html
from dash.development.base_component import Component

from gapminer.dashboard.components import (
    attributes,
    button,
    field,
    icon_button,
    key,
    panel,
    select,
    tabs,
)
from gapminer.studies.views.levels.settings import MOST_STEPS
from gapminer.studies.views.levels.state import LevelsState

AIMS = {"highest": "Highest", "lowest": "Lowest", "stable": "Most stable"}


def levels_layout(state: LevelsState) -> Component:
    start = {"view": state.view.model_dump(mode="json"), "mostSteps": MOST_STEPS}
    stores = [dcc.Store("levels-start", data=start), dcc.Store("levels-started")]
    side = html.Div([_trail(), _advice(state), _configurations()], className="beside")
    return html.Main([*stores, _explorer(state), side], className="levels")


def _explorer(state: LevelsState) -> Component:
    view, targets = state.view, {title: title for title in state.targets}
    orders = {"effect": "By effect", "table": "As in the table"}
    return panel(
        "Levels",
        "How the measured result is spread at each value (level) of each setting. Click a level "
        "to drop it or bring it back, and Only to keep it alone. Drag the bars to pan; scroll on "
        "the axis to zoom.",
        html.Div(id="explorer", children=html.P("Loading…", className="empty")),
        html.Footer(
            [
                html.Span(id="levels-count", className="muted grow"),
                key(
                    span="Lowest to highest",
                    most="10 to 90%",
                    half="25 to 75%",
                    median="Median",
                    mean="Mean",
                    violin="Density",
                ),
            ]
        ),
        tools=[
            field("Result", select(targets, state.target, id="levels-target"), className="inline"),
            field("Order", select(orders, view.order, id="levels-order"), className="inline"),
            dbc.Switch("levels-log", label="Log axis", value=view.log),
            icon_button("Zoom out", "zoom-out", **attributes(data_zoom="out")),
            icon_button("Zoom in", "zoom-in", **attributes(data_zoom="in")),
            icon_button("Zoom to what is kept", "arrows", **attributes(data_zoom="fit")),
        ],
        name="explorer-panel",
    )


def _trail() -> Component:
    return panel(
        "Steps so far",
        "The highest and lowest value after each step; click a step to go on from it (the trail).",
        html.Div(id="trail"),
        tools=[
            button("Start over", id="levels-clear", title="Remove all filters but the locked"),
            button(
                "Search here",
                "search",
                primary=True,
                id="levels-search",
                title="Propose trials within the kept levels, and show them on Discover",
            ),
        ],
        name="trail-panel",
    )


def _advice(state: LevelsState) -> Component:
    targeted = any(goal.ends for goal in state.snapshot.settings.goals.values())
    aims = {"nearest": "On target"} | AIMS | {"stable": "Stable"} if targeted else AIMS
    return panel(
        "Next click",
        "The levels that most surely help, if kept alone; a level of few rows gets no credit.",
        html.Div(id="advice"),
        tools=tabs(aims, state.aim, "levels-aim"),
        name="advice-panel",
    )


def _configurations() -> Component:
    return panel(
        "Combinations",
        "Inside the filter: the best that were tried, and combinations of levels that never were.",
        html.Div(id="configurations", tabIndex=0),
        tools=tabs({"best": "Best", "untried": "Untried"}, "best", "levels-list"),
        name="configurations-panel",
    )
