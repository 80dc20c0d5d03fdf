"""The Navigate page."""

from collections.abc import Mapping
from typing import Any

from dash import Dash, Input, State
from dash.development.base_component import Component

from gapminer.callbacks.answers import Answer
from gapminer.callbacks.context import Context, PageStore, changed, clicked
from gapminer.callbacks.contract import Page
from gapminer.callbacks.needs import EDITOR, needs
from gapminer.callbacks.points import POINT_ANSWERS, Asked, connect, table_of
from gapminer.dashboard.about import About
from gapminer.dashboard.navigate import payloads
from gapminer.dashboard.navigate.layout import navigate_layout
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.handle import Handle
from gapminer.studies.views.address import tolerantly
from gapminer.studies.views.navigate.jobs import JOBS, submit_indexing
from gapminer.studies.views.navigate.settings import NavigateView

_WHERE = (State("focus", "data"), State("page", "data"))


def layout(context: Context, handle: Handle, given: Mapping[str, str]) -> Component:
    return navigate_layout(handle.snapshot().settings, tolerantly(NavigateView, given))


def _navigate(handle: Handle, asked: Asked) -> Asked:
    view = tolerantly(NavigateView, asked.get("view", {}))
    return payloads.navigate_payload(table_of(handle, asked), view)


ANSWERS: dict[str, Answer] = {**POINT_ANSWERS, "navigate": _navigate}


def register(app: Dash, context: Context) -> None:
    @app.callback(Input("index", "n_clicks"), *_WHERE, prevent_initial_call=True)
    @needs(EDITOR)
    def index(_: int, focus: Any, page: PageStore) -> None:
        key, handle = clicked(page), context.handle(page)
        submit_indexing(handle, Focus.of(focus), key)
        changed(handle)

    connect(app, "navigate", ("colour", "visible"))


PAGE = Page(
    "navigate",
    layout,
    register,
    About("What is inside this part of a huge table?", "blobs"),
    view=NavigateView,
    answers=ANSWERS,
    jobs=JOBS,
)
