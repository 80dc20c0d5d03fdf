"""The page's frame. assets/projection/ fills it."""

from dash import dcc, html
from dash.development.base_component import Component

from gapminer.compute.projection.methods import METHODS
from gapminer.dashboard.components import (
    button,
    field,
    fold,
    number,
    panel,
    tabs,
)
from gapminer.dashboard.points.layout import colour_options, points_layout
from gapminer.studies.state.settings import Settings
from gapminer.studies.views.projection.settings import MOST_VALUE, ProjectionView

ERRORS = " errors"  # No column's name starts with a space.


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
    colours = colour_options(settings, view.colour, {ERRORS: "each point's error"})
    return points_layout("projection", view, colours, help, side, errors=ERRORS)
