"""The page's frame. assets/subspaces/ fills it."""

import dash_bootstrap_components as dbc
from dash import dcc, html
from dash.development.base_component import Component

from gapminer.dashboard.components import (
    NOTHING,
    button,
    choices,
    field,
    key,
    number,
    panel,
    popup,
    select,
    tabs,
)
from gapminer.studies.explore.subspaces.mapping import LEAST_CITIES, MOST_CITIES
from gapminer.studies.views.points.shading import shading_options
from gapminer.studies.views.subspaces.settings import MOST_SECONDS, SubspacesView
from gapminer.studies.views.subspaces.state import SubspacesState
from gapminer.studies.views.targets import targets

LEVELS = {"national": "Countries", "provincial": "Provinces", "urban": "Cities"}


def subspaces_layout(state: SubspacesState, view: SubspacesView) -> Component:
    stores = [dcc.Store("subspaces-start", data=view.model_dump(mode="json"))]
    stores += [dcc.Store("subspaces-started"), dcc.Store("mining")]
    listing = panel(
        "Subspaces",
        "The sets of columns (subspaces) in view. Click a bar to keep the sets with that column, "
        "and again to keep those without it.",
        html.Div(id="city-list"),
        tools=html.Span(id="city-count", className="muted"),
    )
    side = html.Div([_detail(state, view), _travel(view)], className="beside")
    return html.Main([*stores, listing, _map(state, view), side], className="subspaces")


def _mining(state: SubspacesState, view: SubspacesView) -> Component:
    cities = number(view.cities, LEAST_CITIES, MOST_CITIES, step=1, id="mine-cities")
    seconds = number(view.seconds, 1, MOST_SECONDS, id="mine-seconds")
    variety = number(round(100 * view.variety, 6), 0, 100, id="mine-variety")
    options = choices({name: name for name in state.options})
    return popup(
        "Settings",
        html.Div(
            [
                field("Most sets", cities),
                field("Seconds", seconds, title="The most time to spend in looking for them"),
                field("Random (%)", variety, title="This share of the sets is drawn by chance"),
            ],
            className="pair",
        ),
        html.Fieldset(
            [html.Legend("Columns"), dbc.Checklist(options, state.columns, id="mine-columns")]
        ),
    )


def _map(state: SubspacesState, view: SubspacesView) -> Component:
    shades = {name: f"how it explains {name}" for name in targets(state.snapshot.settings)[:8]}
    shade = view.shade if view.shade in shades else NOTHING
    legend = key(
        country="Country: alike",
        province="Province",
        island="Island: unlike any",
        town="Municipality: in no province",
        capital="Capital: the most typical",
        road="Land",
        crossing="Sea",
        flight="Flight",
        fan="A filled blade: it has that column",
    )
    return panel(
        "Map",
        "Each hexagon is a set of columns, which the paper calls a city. Sets that give the rows "
        "the same neighbours lie together, in like colours, as countries and provinces. "
        "Double-click to go closer; drag to pan.",
        html.Div(html.P("Loading…", className="empty"), id="map"),
        html.Footer([legend, html.P(id="map-notes", className="muted")]),
        tools=[
            tabs(LEVELS, view.level, "subspaces-level"),
            field(
                "Colour",
                select({NOTHING: "similarity"} | shades, shade, id="subspaces-shade"),
                className="inline",
            ),
            _mining(state, view),
            button("Make the map", "map", primary=True, id="mine", className="edits"),
        ],
        name="map-panel",
    )


def _detail(state: SubspacesState, view: SubspacesView) -> Component:
    names = {name: name for name in shading_options(state.snapshot.settings)}
    dots = select(
        {NOTHING: "nothing"} | names,
        view.dots if view.dots in names else NOTHING,
        id="subspaces-dots",
    )
    search = button(
        "Search this subspace", "search", primary=True, id="subspace-search", disabled=True
    )
    return panel(
        "Detail",
        "The rows as this subspace lays them out. The more solid a row, the better it keeps its "
        "neighbours across the region; the matrix shows that alone, in one order everywhere.",
        html.Div(id="detail"),
        html.Footer([field("Colour by", dots, className="inline"), search]),
        tools=tabs({"picture": "Picture", "matrix": "Matrix"}, view.detail, "subspaces-detail"),
        name="detail-panel",
    )


def _travel(view: SubspacesView) -> Component:
    return panel(
        "Tour",
        "Watch the rows change from one subspace to another, step by step or at once.",
        html.Div(id="tour"),
        tools=tabs({"ground": "Land and sea", "air": "Flight"}, view.by, "subspaces-by"),
    )
