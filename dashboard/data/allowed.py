"""The levels that proposals may use, as text and as ticks. See assets/data/allowed.mjs."""

import json
from collections.abc import Callable

import dash_bootstrap_components as dbc
from dash import html
from dash.development.base_component import Component

from gapminer.dashboard.components import attributes, icon_button
from gapminer.studies.state.cells import as_text
from gapminer.studies.views.data.column_edits import levels_text
from gapminer.studies.views.data.columns import ColumnView


def allowed_levels(view: ColumnView, labelled: Callable[[Component], Component]) -> Component:
    """The box holds the present levels, so that an edit starts from them."""
    present = (view.stored and view.stored.values) or view.levels
    box = dbc.Input(
        value=levels_text(present), placeholder="all that were tried", size="sm", autocomplete="off"
    )
    allowed = set(present)
    levels = [
        {"name": as_text(level), "text": levels_text([level]), "allowed": level in allowed}
        for level in dict.fromkeys([*view.known_levels, *present])
    ]
    marks = attributes(data_levels=json.dumps(levels), data_of=view.name, aria_haspopup="dialog")
    opener = icon_button(f"Tick the allowed values of {view.name}", "list-check", **marks)
    return html.Div([labelled(box), opener], className="field allowed-levels")
