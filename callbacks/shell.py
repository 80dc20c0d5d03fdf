"""Which page an address shows, and the address of what a page shows."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, set_props
from dash.development.base_component import Component

from gapminer.callbacks import home, people
from gapminer.callbacks.context import Context, PageStore
from gapminer.callbacks.needs import PAGE_ADDRESS, VIEWER, needs
from gapminer.callbacks.pages import NAVIGATION, PAGES, page_at
from gapminer.callbacks.visitors import access_here, visitor, visitor_here
from gapminer.compute.errors import GapMinerError
from gapminer.dashboard import shell
from gapminer.dashboard.filters import chips
from gapminer.dashboard.links import page_path, path_parts
from gapminer.dashboard.navigation import page_links
from gapminer.studies.state.focus import Focus
from gapminer.studies.views import address
from gapminer.studies.views.activity import activity_of


def _page(context: Context, pathname: str, query: str) -> Component:
    prefix, who = context.prefix, visitor()
    match path_parts(prefix, pathname):
        case [] | ["studies"]:
            return shell.plain_frame(prefix, who, home.layout(context))
        case ["people"]:
            return shell.plain_frame(prefix, who, people.layout(context))
        case ["studies", name, *_] as parts if page := page_at(parts, bool(query.strip("?"))):
            return _study_page(context, name, page, query)
    return shell.message_page(prefix, who, "Page not found", "There is no page at this address.")


def _study_page(context: Context, name: str, page: str, query: str) -> Component:
    handle = context.named(name)
    given = address.arguments(handle, query)
    activity = activity_of(handle)  # First, so that a change while the page is built is news.
    body = PAGES[page].layout(context, handle, given)
    snapshot = handle.snapshot()
    focus = snapshot.focus(address.focus_in(given)).within(snapshot.measured.everything)
    viewing = (visitor(), visitor_here().role, access_here())
    visit = shell.Visit(context.prefix, *viewing, snapshot.header, page, focus, activity)
    return shell.study_frame(visit, NAVIGATION, body)


def register(app: Dash, context: Context) -> None:
    @app.callback(
        Output("content", "children"),
        Input("location", "pathname"),
        Input("rebuild", "data"),
        State("location", "search"),
    )
    @needs(VIEWER, study_in=PAGE_ADDRESS)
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
    @needs(VIEWER)
    def show_focus(
        given: dict[str, Any], page: PageStore
    ) -> tuple[list[Component], list[Component]]:
        focus = Focus.of(given)
        query = context.query(page, focus)
        return chips(focus), page_links(
            context.prefix, page["name"], NAVIGATION, page["page"], query
        )

    @app.callback(Output("onward", "href"), Input("focus", "data"), State("page", "data"))
    @needs(VIEWER)
    def lead_on(given: dict[str, Any], page: PageStore) -> str:
        query = context.query(page, Focus.of(given))
        return page_path(context.prefix, page["name"], "discover") + query

    @app.callback(Input("leave", "data"), State("page", "data"), prevent_initial_call=True)
    @needs(VIEWER)
    def leave(asked: dict[str, Any] | None, page: PageStore) -> None:
        if asked:
            set_props("destination", {"data": lead_on(asked["focus"], page)})

    @app.callback(
        Output("query", "data"),
        Input("focus", "data"),
        Input("view", "data"),
        State("page", "data"),
        prevent_initial_call=True,
    )
    @needs(VIEWER)
    def query(focus: dict[str, Any], view: dict[str, Any] | None, page: PageStore) -> str:
        model = PAGES[page["page"]].view
        settings = address.tolerantly(model, view or {}) if model else None
        return context.query(page, Focus.of(focus), settings)

    app.clientside_callback(ClientsideFunction("gapminer", "address"), Input("query", "data"))
    app.clientside_callback(ClientsideFunction("gapminer", "outdated"), Input("outdated", "data"))
    app.clientside_callback(ClientsideFunction("gapminer", "notice"), Input("notice", "data"))
    app.clientside_callback(ClientsideFunction("gapminer", "arrive"), Input("location", "pathname"))
    app.clientside_callback(
        ClientsideFunction("gapminer", "focus"), Output("chips", "hidden"), Input("focus", "data")
    )
