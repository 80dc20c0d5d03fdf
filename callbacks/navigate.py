"""The Navigate page."""

from collections.abc import Mapping
from typing import Any

from dash import Dash, Input, State
from dash.development.base_component import Component

from gapminer.callbacks.answers import Answer
from gapminer.callbacks.context import Context, Page, changed, clicked
from gapminer.callbacks.points import Asked, connect, table_of
from gapminer.dashboard.navigate import payloads
from gapminer.dashboard.navigate.layout import navigate_layout
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.handle import Handle
from gapminer.studies.views import jobs
from gapminer.studies.views.address import tolerantly
from gapminer.studies.views.navigate.settings import NavigateView

_WHERE = (State("focus", "data"), State("page", "data"))


def layout(context: Context, handle: Handle, given: Mapping[str, str]) -> Component:
    return navigate_layout(handle.snapshot().settings, tolerantly(NavigateView, given))


def _navigate(handle: Handle, asked: Asked) -> Asked:
    view = tolerantly(NavigateView, asked.get("view", {}))
    return payloads.navigate_payload(table_of(handle, asked), view)


ANSWERS: dict[str, Answer] = {"navigate": _navigate}


def register(app: Dash, context: Context) -> None:
    @app.callback(Input("index", "n_clicks"), *_WHERE, prevent_initial_call=True)
    def index(_: int, focus: Any, page: Page) -> None:
        key, handle = clicked(page), context.handle(page)
        jobs.submit_indexing(handle, Focus.of(focus), key)
        changed(handle)

    connect(app, "navigate", ("colour", "visible"))
