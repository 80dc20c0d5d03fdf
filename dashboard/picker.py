"""A box for a rule or a formula, with the study's columns to pick. See assets/picker.mjs."""

from dash import html
from dash.development.base_component import Component

from gapminer.dashboard.components import attributes, icon_button


def with_picker(box: Component, what: str) -> Component:
    """`box` is a labelled field. The down arrow in it opens the list too."""
    opener = icon_button(
        f"Insert a column into the {what}", "list-ul", **attributes(aria_haspopup="dialog")
    )
    return html.Div([box, opener], className="field with-picker")
