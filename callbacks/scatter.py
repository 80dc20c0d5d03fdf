"""The Projection and Navigate pages."""

from collections.abc import Mapping
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State
from dash.development.base_component import Component

from gapminer.callbacks.answers import Answer
from gapminer.callbacks.context import Context, Page, changed, clicked
from gapminer.compute.errors import GapMinerError
from gapminer.dashboard.scatter import layouts, payloads
from gapminer.studies.rows.images import pictured
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.handle import Handle
from gapminer.studies.views import jobs
from gapminer.studies.views.address import tolerantly
from gapminer.studies.views.navigate.settings import NavigateView
from gapminer.studies.views.points.table import PointTable
from gapminer.studies.views.projection.settings import MOST_VALUE, ProjectionView, Training
from gapminer.studies.views.projection.state import ProjectionState

Asked = Mapping[str, Any]
_CONTROLS = {"projection": ("colour", "method"), "navigate": ("colour", "visible")}
_WHERE = (State("focus", "data"), State("page", "data"))


def projection_layout(context: Context, handle: Handle, given: Mapping[str, str]) -> Component:
    return layouts.projection_layout(handle.snapshot().settings, tolerantly(ProjectionView, given))


def navigate_layout(context: Context, handle: Handle, given: Mapping[str, str]) -> Component:
    return layouts.navigate_layout(handle.snapshot().settings, tolerantly(NavigateView, given))


def _table(handle: Handle, asked: Asked) -> PointTable:
    return PointTable(handle.recent_snapshot(), Focus.of({"columns": asked.get("columns")}))


def _projection_state(handle: Handle, asked: Asked) -> ProjectionState:
    return ProjectionState(_table(handle, asked), tolerantly(ProjectionView, asked.get("view", {})))


def _marks(handle: Handle, asked: Asked) -> Asked:
    focus = Focus.of(asked["focus"])
    return payloads.marks_payload(handle.recent_snapshot(), asked["ids"], focus, asked["colour"])


def _navigate(handle: Handle, asked: Asked) -> Asked:
    view = tolerantly(NavigateView, asked.get("view", {}))
    return payloads.navigate_payload(_table(handle, asked), view)


def _row(handle: Handle, asked: Mapping[str, Any]) -> dict[str, Any]:
    facts = payloads.row_payload(handle.recent_snapshot(), asked["id"], asked["colour"])
    return {**facts, "pictured": bool(pictured(handle, [asked["id"]]))}


ANSWERS: dict[str, Answer] = {
    "marks": _marks,
    "row": _row,
    "projection": lambda h, asked: payloads.projection_payload(
        _projection_state(h, asked), asked.get("key")
    ),
    "errors": lambda h, asked: payloads.errors_payload(
        _projection_state(h, asked), bool(asked.get("every"))
    ),
    "check": lambda h, asked: payloads.check_payload(_projection_state(h, asked)),
    "navigate": _navigate,
}


def register(app: Dash, context: Context) -> None:
    @app.callback(
        Output("training", "data"),
        Input("train", "n_clicks"),
        State("projection-method", "value"),
        [State(f"train-{name}", "value") for name in ("fraction", "gap", "highest")],
        *_WHERE,
        prevent_initial_call=True,
    )
    def train(_: int, method: Any, percent: Any, gap: Any, highest: Any, *where: Any) -> Any:
        focus, page = where
        key, handle = clicked(page), context.handle(page)
        if None in (gap, highest):  # Dash's word for what a number field refuses.
            raise GapMinerError(
                f"A setting is out of range; give a gap from 1, and a highest value from 3, "
                f"both up to {MOST_VALUE}."
            )
        fraction = percent / 100 if percent else None
        settings = Training(method=method, fraction=fraction, gap=gap, highest=highest).model_dump()
        jobs.submit_projection(handle, "project", ProjectionView(**settings), Focus.of(focus), key)
        changed(handle)
        return settings

    @app.callback(
        Output("checking", "data"),
        Input("check", "n_clicks"),
        State("view", "data"),
        *_WHERE,
        prevent_initial_call=True,
    )
    def check(_: int, view: dict[str, Any], focus: Any, page: Page) -> Any:
        key, handle = clicked(page), context.handle(page)
        settings = tolerantly(ProjectionView, view)
        jobs.submit_projection(handle, "check", settings, Focus.of(focus), key)
        changed(handle)
        return {"checked": True, "value": settings.value}

    @app.callback(Input("index", "n_clicks"), *_WHERE, prevent_initial_call=True)
    def index(_: int, focus: Any, page: Page) -> None:
        key, handle = clicked(page), context.handle(page)
        jobs.submit_indexing(handle, Focus.of(focus), key)
        changed(handle)

    for store in ("training", "checking"):
        app.clientside_callback(ClientsideFunction("projection", "submitted"), Input(store, "data"))
    for name, controls in _CONTROLS.items():
        app.clientside_callback(
            ClientsideFunction(name, "start"),
            Output(f"{name}-started", "data"),
            Input(f"{name}-start", "data"),
            State("focus", "data"),
        )
        app.clientside_callback(
            ClientsideFunction(name, "control"),
            [Input(f"{name}-{control}", "value") for control in controls],
            prevent_initial_call=True,
        )
