"""The Levels page. The browser says what it is set to, and draws the answer."""

from collections.abc import Mapping
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from gapminer.callbacks.context import Context, Page
from gapminer.dashboard.levels import payloads
from gapminer.dashboard.levels.layout import levels_layout
from gapminer.studies.focus import Focus
from gapminer.studies.handle import Handle
from gapminer.studies.levels.board import Board
from gapminer.studies.levels.settings import LevelsView
from gapminer.studies.views.address import tolerantly

_CONTROLS = ("target", "order", "log", "aim", "list")


def layout(context: Context, handle: Handle, given: Mapping[str, str]) -> Component:
    return levels_layout(Board(handle.snapshot(), tolerantly(LevelsView, given), Focus()))


def register(app: Dash, context: Context) -> None:
    def board_for(asked: dict[str, Any] | None, page: Page) -> Board:
        if not asked:
            raise PreventUpdate
        view = tolerantly(LevelsView, asked["view"])
        return Board(context.handle(page).snapshot(), view, Focus.of(asked["focus"]))

    @app.callback(
        Output("levels-board", "data"),
        Input("levels-ask", "data"),
        Input("revision", "data"),
        State("page", "data"),
    )
    def draw(asked: dict[str, Any], _: int, page: Page) -> dict[str, Any]:
        return payloads.board_payload(board_for(asked, page)) | {"turn": asked["turn"]}

    # Asked for once the bars are drawn, so that it never holds them up.
    @app.callback(
        Output("levels-lists", "data"),
        Input("levels-drawn", "data"),
        State("page", "data"),
        prevent_initial_call=True,
    )
    def list_configurations(asked: dict[str, Any], page: Page) -> dict[str, Any]:
        board = board_for(asked, page)
        make = payloads.untried_payload if asked["list"] == "untried" else payloads.best_payload
        return make(board) | {"turn": asked["turn"]}

    app.clientside_callback(
        ClientsideFunction("levels", "start"),
        Output("levels-ask", "data"),
        Input("levels-start", "data"),
        State("focus", "data"),
    )
    for store in ("board", "lists"):
        show = ClientsideFunction("levels", store)
        app.clientside_callback(show, Input(f"levels-{store}", "data"))
    app.clientside_callback(
        ClientsideFunction("levels", "control"),
        [Input(f"levels-{name}", "value") for name in _CONTROLS],
        prevent_initial_call=True,
    )
