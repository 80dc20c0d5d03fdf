"""Which page an address shows, and the address of what a page shows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, set_props
from dash.development.base_component import Component
from pydantic import BaseModel

from gapminer.callbacks import levels, members, navigate, people, projection, review, subspaces
from gapminer.callbacks.context import Context, Page
from gapminer.callbacks.data import page as data
from gapminer.callbacks.discover import page as discover
from gapminer.callbacks.visitors import access_here, visitor, visitor_here
from gapminer.compute.errors import GapMinerError
from gapminer.dashboard import shell
from gapminer.dashboard.filters import chips
from gapminer.dashboard.home import home_layout
from gapminer.dashboard.links import page_path, path_parts
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.handle import Handle
from gapminer.studies.views import address
from gapminer.studies.views.activity import activity_of
from gapminer.studies.views.discover.settings import DiscoverView
from gapminer.studies.views.home.listing import study_lines
from gapminer.studies.views.levels.settings import LevelsView
from gapminer.studies.views.navigate.settings import NavigateView
from gapminer.studies.views.projection.settings import ProjectionView
from gapminer.studies.views.subspaces.settings import SubspacesView


@dataclass(frozen=True)
class StudyPage:
    layout: Callable[[Context, Handle, Mapping[str, str]], Component]
    view: type[BaseModel] | None = None  # the settings that its address holds


STUDY_PAGES = {
    "data": StudyPage(data.layout),
    "discover": StudyPage(discover.layout, DiscoverView),
    "levels": StudyPage(levels.layout, LevelsView),
    "subspaces": StudyPage(subspaces.layout, SubspacesView),
    "projection": StudyPage(projection.layout, ProjectionView),
    "navigate": StudyPage(navigate.layout, NavigateView),
    "review": StudyPage(review.layout),
    "members": StudyPage(members.layout),
}


def _page(context: Context, pathname: str, query: str) -> Component:
    prefix, who = context.prefix, visitor()
    match path_parts(prefix, pathname):
        case [] | ["studies"]:
            lines = study_lines(context.home, who)
            return shell.plain_frame(prefix, who, home_layout(prefix, lines, who.signed_in))
        case ["people"]:
            return shell.plain_frame(prefix, who, people.layout(context))
        case ["studies", name]:
            return _study_page(context, name, "discover", query)
        case ["studies", name, page] if page in STUDY_PAGES:
            return _study_page(context, name, page, query)
    return shell.message_page(prefix, who, "Page not found", "There is no page at this address.")


def _study_page(context: Context, name: str, page: str, query: str) -> Component:
    handle = context.named(name)
    given = address.arguments(handle, query)
    body = STUDY_PAGES[page].layout(context, handle, given)
    snapshot = handle.snapshot()
    focus = address.focus_in(given).within(snapshot.measured.everything)
    viewing = (visitor(), visitor_here().role, access_here())
    visit = shell.Visit(context.prefix, *viewing, snapshot.header, page, focus, activity_of(handle))
    return shell.study_frame(visit, body)


def register(app: Dash, context: Context) -> None:
    @app.callback(
        Output("content", "children"),
        Input("location", "pathname"),
        Input("rebuild", "data"),
        State("location", "search"),
    )
    def route(pathname: str | None, rebuild: dict[str, Any] | None, query: str | None) -> Component:
        if rebuild and ctx.triggered_id == "rebuild":
            query = rebuild["query"]  # dcc.Location does not see the address follow the view.
        try:
            return _page(context, pathname or context.prefix, query or "")
        except GapMinerError as error:
            title = "This page cannot be opened"
            return shell.message_page(context.prefix, visitor(), title, str(error))

    @app.callback(
        Output("chips", "children"),
        Output("pages", "children"),
        Input("focus", "data"),
        State("page", "data"),
    )
    def show_focus(given: dict[str, Any], page: Page) -> tuple[list[Component], list[Component]]:
        focus = Focus.of(given)
        query = context.query(page, focus)
        return chips(focus), shell.page_links(context.prefix, page["name"], page["page"], query)

    @app.callback(Output("onward", "href"), Input("focus", "data"), State("page", "data"))
    def lead_on(given: dict[str, Any], page: Page) -> str:
        query = context.query(page, Focus.of(given))
        return page_path(context.prefix, page["name"], "discover") + query

    @app.callback(Input("leave", "data"), State("page", "data"), prevent_initial_call=True)
    def leave(asked: dict[str, Any] | None, page: Page) -> None:
        if asked:
            set_props("destination", {"data": lead_on(asked["focus"], page)})

    @app.callback(
        Output("query", "data"),
        Input("focus", "data"),
        Input("view", "data"),
        State("page", "data"),
        prevent_initial_call=True,
    )
    def query(focus: dict[str, Any], view: dict[str, Any] | None, page: Page) -> str:
        model = STUDY_PAGES[page["page"]].view
        settings = address.tolerantly(model, view or {}) if model else None
        return context.query(page, Focus.of(focus), settings)

    app.clientside_callback(ClientsideFunction("gapminer", "address"), Input("query", "data"))
    app.clientside_callback(ClientsideFunction("gapminer", "outdated"), Input("outdated", "data"))
    app.clientside_callback(ClientsideFunction("gapminer", "notice"), Input("notice", "data"))
    app.clientside_callback(ClientsideFunction("gapminer", "arrive"), Input("location", "pathname"))
    app.clientside_callback(
        ClientsideFunction("gapminer", "focus"), Output("chips", "hidden"), Input("focus", "data")
    )
