"""The Subspaces page."""

from collections.abc import Mapping
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State
from dash.development.base_component import Component

from gapminer.callbacks.answers import Answer
from gapminer.callbacks.context import Context, PageStore, changed, clicked
from gapminer.callbacks.contract import Page
from gapminer.callbacks.needs import EDITOR, needs
from gapminer.compute.errors import GapMinerError
from gapminer.dashboard.about import About
from gapminer.dashboard.subspaces import payloads
from gapminer.dashboard.subspaces.layout import subspaces_layout
from gapminer.studies.explore.subspaces.mapping import LEAST_CITIES, MOST_CITIES, SubspaceMap
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.handle import Handle
from gapminer.studies.views.address import tolerantly
from gapminer.studies.views.cached_results import CachedResults
from gapminer.studies.views.subspaces.jobs import JOBS, submit_mining
from gapminer.studies.views.subspaces.settings import MOST_SECONDS, Mining, SubspacesView
from gapminer.studies.views.subspaces.state import SubspacesState

_CONTROLS = ("level", "shade", "dots", "detail", "by")


def layout(context: Context, handle: Handle, given: Mapping[str, str]) -> Component:
    view = tolerantly(SubspacesView, given)
    return subspaces_layout(SubspacesState(handle.snapshot(), view, Focus()), view)


def _map(handle: Handle, asked: Mapping[str, Any]) -> Mapping[str, Any]:
    mining, focus = tolerantly(Mining, asked.get("view", {})), Focus.of(asked.get("focus"))
    return payloads.map_payload(
        SubspacesState(handle.recent_snapshot(), mining, focus), asked.get("key")
    )


def _shown(handle: Handle, asked: Mapping[str, Any]) -> SubspaceMap:
    found: SubspaceMap | None = CachedResults(handle.recent_snapshot(), "map").get(asked.get("key"))
    if found is None:
        raise GapMinerError("This map is no longer in the cache; press Make the map again.")
    return found


def _route(handle: Handle, asked: Mapping[str, Any]) -> Mapping[str, Any]:
    return payloads.route_payload(_shown(handle, asked), asked["start"], asked["end"], asked["by"])


def _detail(handle: Handle, asked: Mapping[str, Any]) -> Mapping[str, Any]:
    found, snapshot = _shown(handle, asked), handle.recent_snapshot()
    return payloads.detail_payload(
        found, asked["key"], snapshot, asked["places"][:3], asked["dots"]
    )


ANSWERS: dict[str, Answer] = {"map": _map, "route": _route, "detail": _detail}


def register(app: Dash, context: Context) -> None:
    @app.callback(
        Output("mining", "data"),
        Input("mine", "n_clicks"),
        [State(f"mine-{name}", "value") for name in ("columns", "cities", "seconds", "variety")],
        State("focus", "data"),
        State("page", "data"),
        prevent_initial_call=True,
    )
    @needs(EDITOR)
    def mine(
        _: int,
        columns: list[str],
        cities: Any,
        seconds: Any,
        percent: Any,
        focus: Any,
        page: PageStore,
    ) -> dict[str, Any]:
        key, handle = clicked(page), context.handle(page)
        if None in (cities, seconds, percent):  # Dash's word for what a number field refuses.
            raise GapMinerError(
                f"A setting is out of range; give {LEAST_CITIES} to {MOST_CITIES:,} cities, "
                f"1 to {MOST_SECONDS:,} seconds, and 0 to 100 percent."
            )
        usual = set(columns) == set(handle.snapshot().settings.names("parameter"))
        chosen = None if usual else tuple(columns)
        mining = Mining(columns=chosen, cities=cities, seconds=seconds, variety=percent / 100)
        submit_mining(handle, mining, Focus.of(focus), key)
        changed(handle)
        return mining.model_dump(mode="json")

    app.clientside_callback(
        ClientsideFunction("subspaces", "start"),
        Output("subspaces-started", "data"),
        Input("subspaces-start", "data"),
        State("focus", "data"),
    )
    app.clientside_callback(ClientsideFunction("subspaces", "mining"), Input("mining", "data"))
    app.clientside_callback(
        ClientsideFunction("subspaces", "control"),
        [Input(f"subspaces-{name}", "value") for name in _CONTROLS],
        prevent_initial_call=True,
    )


PAGE = Page(
    "subspaces",
    layout,
    register,
    About("Which groups of columns hold structure?", "wine"),
    view=SubspacesView,
    answers=ANSWERS,
    jobs=JOBS,
)
