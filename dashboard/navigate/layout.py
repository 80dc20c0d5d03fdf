"""The page's frame. assets/navigate/ fills it."""

from dash import html
from dash.development.base_component import Component

from gapminer.dashboard.components import (
    button,
    field,
    panel,
    select,
)
from gapminer.dashboard.points.layout import colour_options, points_layout
from gapminer.studies.state.settings import Settings
from gapminer.studies.views.navigate.settings import MOST_MOVES, VISIBLE_CHOICES, NavigateView


def navigate_layout(settings: Settings, view: NavigateView) -> Component:
    counts = {count: f"{count:,}" for count in sorted({*VISIBLE_CHOICES, view.visible})}
    side = [
        panel(
            "View",
            "A view is a sample of one part of the table. Its share is an estimate.",
            html.Div(id="standing"),
            button(
                "Index the rows",
                "play-fill",
                primary=True,
                id="index",
                className="edits",
                hidden=True,
            ),
            tools=field(
                "Rows", select(counts, view.visible, id="navigate-visible"), className="inline"
            ),
        ),
        panel(
            "What sets it apart",
            "The parameters whose mean in this view is furthest from that of the whole table.",
            html.Div(id="differences"),
        ),
        panel(
            "Way here", "Click a view to go back to it.", html.Div(id="crumbs"), name="way-panel"
        ),
    ]
    help = (
        "Click or scroll to zoom in: half of the points stay, and their true neighbours in the "
        "whole table join them. Drag around some to make them the focus. Arrows and Enter work too."
    )
    colours = colour_options(settings, view.colour, {})
    return points_layout("navigate", view, colours, help, side, mostMoves=MOST_MOVES)
