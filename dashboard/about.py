"""What each page is for, and an example that shows it off."""

from dash import html
from dash.development.base_component import Component

from gapminer.dashboard.actions import does
from gapminer.dashboard.components import button, icon_popup
from gapminer.studies.examples.bundled import EXAMPLES

ABOUT = {
    "data": ("Was my file read correctly? What may vary, and what do I want?", "cache"),
    "discover": ("What should I try next, and why? What if I change this value?", "cache"),
    "levels": ("Which settings matter, and which are stable?", "filesystems"),
    "subspaces": ("Which groups of columns hold structure?", "wine"),
    "projection": ("Is this cluster real, or an effect of the projection's settings?", "digits"),
    "navigate": ("What is inside this part of a huge table?", "blobs"),
    "review": ("What did we find, at what cost, and what do we choose?", "cache"),
}


def about_menu(page: str) -> Component:
    question, name = ABOUT[page]
    offer = [
        html.P(f"{EXAMPLES[name].title}. {EXAMPLES[name].summary}", className="muted"),
        button(f"Try it on the {name} example", **does("open_example", example=name, page=page)),
    ]
    parts = (html.Strong(question), html.Div(offer, className="stack creates"))
    return icon_popup("About this page, with an example", "info-circle", *parts)
