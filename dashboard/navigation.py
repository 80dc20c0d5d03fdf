"""The links to a study's pages. assets/navigation.mjs follows them and works the menu."""

from collections.abc import Mapping

from dash import html
from dash.development.base_component import Component

from gapminer.dashboard.about import About
from gapminer.dashboard.components import attributes, icon
from gapminer.dashboard.links import page_path, page_title

EXPLORING = ("levels", "subspaces", "projection", "navigate")


def page_links(
    prefix: str, study: str, pages: Mapping[str, About], current: str, query: str
) -> list[Component]:
    """The exploring pages share a menu, which stands where the first of them would."""

    def link(page: str) -> Component:
        marks = attributes(aria_current="page") if page == current else {}
        return html.A(page_title(page), href=page_path(prefix, study, page) + query, **marks)

    grouped = [page for page in pages if page in EXPLORING]
    inside = html.Span(f": {page_title(current)}") if current in grouped else None
    opener = html.Summary(
        ["Explore", inside, icon("chevron-down")], className="current" if inside else ""
    )
    items = [html.Li([link(page), html.Small(pages[page].question)]) for page in grouped]
    menu = html.Details(
        [opener, html.Ul(items, className="menu")], className="popup", id="exploring"
    )
    return [menu if page in grouped else link(page) for page in pages if page not in grouped[1:]]


def skip_link() -> Component:
    return html.A("Skip to the content", href="#content", id="skip")
