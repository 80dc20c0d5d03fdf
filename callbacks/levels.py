"""The Levels page. The browser says what it is set to, and draws the answer."""

from collections.abc import Mapping
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State
from dash.development.base_component import Component

from gapminer.callbacks.answers import Answer
from gapminer.callbacks.context import Context
from gapminer.callbacks.contract import Page
from gapminer.dashboard.about import About
from gapminer.dashboard.levels import payloads
from gapminer.dashboard.levels.layout import levels_layout
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.handle import Handle
from gapminer.studies.views.address import tolerantly
from gapminer.studies.views.levels.settings import LevelsView
from gapminer.studies.views.levels.state import LevelsState

_CONTROLS = ("target", "order", "log", "aim", "list")


def layout(context: Context, handle: Handle, given: Mapping[str, str]) -> Component:
    return levels_layout(LevelsState(handle.snapshot(), tolerantly(LevelsView, given), Focus()))


def _state(handle: Handle, asked: Mapping[str, Any]) -> LevelsState:
    view = tolerantly(LevelsView, asked.get("view", {}))
    return LevelsState(handle.recent_snapshot(), view, Focus.of(asked.get("focus")))


ANSWERS: dict[str, Answer] = {
    "levels": lambda handle, asked: payloads.summary_payload(_state(handle, asked)),
    "best": lambda handle, asked: payloads.best_payload(_state(handle, asked)),
    "untried": lambda handle, asked: payloads.untried_payload(_state(handle, asked)),
}


def register(app: Dash, context: Context) -> None:
    app.clientside_callback(
        ClientsideFunction("levels", "start"),
        Output("levels-started", "data"),
        Input("levels-start", "data"),
        State("focus", "data"),
    )
    app.clientside_callback(
        ClientsideFunction("levels", "control"),
        [Input(f"levels-{name}", "value") for name in _CONTROLS],
        prevent_initial_call=True,
    )


PAGE = Page(
    "levels",
    layout,
    register,
    About("Which settings matter, and which are stable?", "filesystems"),
    view=LevelsView,
    answers=ANSWERS,
)
