"""The frames of the Projection and Navigate pages. assets/scatter/ fills them."""

from collections.abc import Mapping
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component
from pydantic import BaseModel

from gapminer.compute.projection.methods import METHODS
from gapminer.dashboard.components import (
    NOTHING,
    button,
    field,
    fold,
    key,
    number,
    panel,
    select,
    tabs,
)
from gapminer.studies.state.settings import Settings
from gapminer.studies.views.navigate.settings import MOST_MOVES, VISIBLE_CHOICES, NavigateView
from gapminer.studies.views.points.shading import shading_options
from gapminer.studies.views.projection.settings import MOST_VALUE, ProjectionView

ERRORS = " errors"  # No column's name starts with a space.


def _colours(settings: Settings, chosen: str | None, others: Mapping[str, str]) -> dict[str, str]:
    """The options, with the one to start from first."""
    names = shading_options(settings)
    options = {NOTHING: "nothing", **others} | {name: name for name in names}
    telling = [name for name in names[:1] if name not in settings.names("parameter")]
    first = chosen if chosen is not None and chosen in options else [*telling, NOTHING][0]
    return {first: options[first]} | options


def _page(
    name: str, view: BaseModel, colours: dict[str, str], help: str, side: list[Any], **start: Any
) -> Component:
    colour = next(iter(colours))
    given = {"view": view.model_dump(mode="json"), "colour": colour, **start}
    plot = panel(
        name.capitalize(),
        help,
        html.Div(html.P("Loading…", className="empty"), id="scatter"),
        html.Footer([html.Div(id="scatter-legend", className="grow"), key(proposed="Proposed")]),
        html.P(id="scatter-notes", className="muted"),
        tools=field("Colour by", select(colours, colour, id=f"{name}-colour"), className="inline"),
        name="scatter-panel",
    )
    stores = [dcc.Store(f"{name}-start", data=given), dcc.Store(f"{name}-started")]
    return html.Main([*stores, plot, html.Aside(side)], className="scattered", id=name)


def projection_layout(settings: Settings, view: ProjectionView) -> Component:
    percent = None if view.fraction is None else round(100 * view.fraction, 6)
    fraction = number(percent, 0.001, 100, id="train-fraction", placeholder="auto")
    gap, highest = (
        number(getattr(view, name), least, MOST_VALUE, step=1, id=f"train-{name}")
        for name, least in (("gap", 1), ("highest", 3))
    )
    options = [
        field("Rows (%)", fraction, title="Auto is a fifth of them, but 1,000 to 3,000"),
        field("Gap", gap, title="The largest step between the values that are really run"),
        field("Highest", highest, title="Where the slider ends"),
    ]
    training = [
        html.P(id="training-note", className="muted"),
        fold("Training settings", html.Div(options, className="pair")),
        button("Train", "play-fill", primary=True, id="train", className="edits"),
        dcc.Store("training"),
    ]
    methods = {"pca": "PCA"} | {name: method.title for name, method in METHODS.items()}
    side = [
        panel(
            "Method",
            "PCA is exact and instant. For the others, a network learns from a few real runs.",
            tabs(methods, view.method, "projection-method"),
            html.Div(training, id="training-part", className="stack", hidden=view.method == "pca"),
            html.Div(id="sliders"),
            name="method-panel",
        ),
        panel(
            "Quality",
            "Trustworthiness is 1 if neighbours in the picture are true ones; continuity is 1 if "
            "true neighbours are near in the picture. Both look at the nearest seven.",
            html.Div(id="quality"),
            button("Check against the real method", id="check", className="edits", hidden=True),
            dcc.Store("checking"),
        ),
    ]
    help = "Every row as a point. Drag around some to make them the focus; click to let them go."
    colours = _colours(settings, view.colour, {ERRORS: "each point's error"})
    return _page("projection", view, colours, help, side, errors=ERRORS)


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
    colours = _colours(settings, view.colour, {})
    return _page("navigate", view, colours, help, side, mostMoves=MOST_MOVES)
