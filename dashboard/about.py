"""What a page is for, and an example that shows it off."""

from dataclasses import dataclass

from dash import html
from dash.development.base_component import Component

from gapminer.dashboard.actions import does
from gapminer.dashboard.components import button, icon_popup
from gapminer.studies.examples.bundled import EXAMPLES


@dataclass(frozen=True)
class About:
    question: str  # that the page answers
    example: str


def about_menu(page: str, about: About) -> Component:
    name = about.example
    offer = [
        html.P(f"{EXAMPLES[name].title}. {EXAMPLES[name].summary}", className="muted"),
        button(f"Try it on the {name} example", **does("open_example", example=name, page=page)),
    ]
    parts = (html.Strong(about.question), html.Div(offer, className="stack creates"))
    return icon_popup("About this page, with an example", "info-circle", *parts)
