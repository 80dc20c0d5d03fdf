"""A frame with a scatter plot, and panels beside it."""

from collections.abc import Mapping
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component
from pydantic import BaseModel

from gapminer.dashboard.components import (
    NOTHING,
    field,
    key,
    panel,
    select,
)
from gapminer.dashboard.links import page_title
from gapminer.studies.state.settings import Settings
from gapminer.studies.views.points.shading import shading_options


def colour_options(
    settings: Settings, chosen: str | None, others: Mapping[str, str]
) -> dict[str, str]:
    """The options, with the one to start from first."""
    names = shading_options(settings)
    options = {NOTHING: "nothing", **others} | {name: name for name in names}
    telling = [name for name in names[:1] if name not in settings.names("parameter")]
    first = chosen if chosen is not None and chosen in options else [*telling, NOTHING][0]
    return {first: options[first]} | options


def points_layout(
    name: str, view: BaseModel, colours: dict[str, str], help: str, side: list[Any], **start: Any
) -> Component:
    colour = next(iter(colours))
    given = {"view": view.model_dump(mode="json"), "colour": colour, **start}
    plot = panel(
        page_title(name),
        help,
        html.Div(html.P("Loading…", className="empty"), id="scatter"),
        html.Footer([html.Div(id="scatter-legend", className="grow"), key(proposed="Proposed")]),
        html.P(id="scatter-notes", className="muted"),
        tools=field("Colour by", select(colours, colour, id=f"{name}-colour"), className="inline"),
        name="scatter-panel",
    )
    stores = [dcc.Store(f"{name}-start", data=given), dcc.Store(f"{name}-started")]
    return html.Main([*stores, plot, html.Aside(side)], className="scattered", id=name)
