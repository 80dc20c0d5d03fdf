"""The Projection page."""

from collections.abc import Mapping
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State
from dash.development.base_component import Component

from gapminer.callbacks.answers import Answer
from gapminer.callbacks.context import Context, PageStore, changed, clicked
from gapminer.callbacks.contract import Page
from gapminer.callbacks.needs import EDITOR, needs
from gapminer.callbacks.points import POINT_ANSWERS, Asked, connect, table_of
from gapminer.compute.errors import GapMinerError
from gapminer.dashboard.about import About
from gapminer.dashboard.projection import payloads
from gapminer.dashboard.projection.layout import projection_layout
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.handle import Handle
from gapminer.studies.views.address import tolerantly
from gapminer.studies.views.projection.jobs import JOBS, submit_projection
from gapminer.studies.views.projection.settings import MOST_VALUE, ProjectionView, Training
from gapminer.studies.views.projection.state import ProjectionState

_WHERE = (State("focus", "data"), State("page", "data"))


def layout(context: Context, handle: Handle, given: Mapping[str, str]) -> Component:
    return projection_layout(handle.snapshot().settings, tolerantly(ProjectionView, given))


def _state(handle: Handle, asked: Asked) -> ProjectionState:
    return ProjectionState(
        table_of(handle, asked), tolerantly(ProjectionView, asked.get("view", {}))
    )


ANSWERS: dict[str, Answer] = {
    **POINT_ANSWERS,
    "projection": lambda h, asked: payloads.projection_payload(_state(h, asked), asked.get("key")),
    "errors": lambda h, asked: payloads.errors_payload(_state(h, asked), bool(asked.get("every"))),
    "check": lambda h, asked: payloads.check_payload(_state(h, asked)),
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
    @needs(EDITOR)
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
        submit_projection(handle, "project", ProjectionView(**settings), Focus.of(focus), key)
        changed(handle)
        return settings

    @app.callback(
        Output("checking", "data"),
        Input("check", "n_clicks"),
        State("view", "data"),
        *_WHERE,
        prevent_initial_call=True,
    )
    @needs(EDITOR)
    def check(_: int, view: dict[str, Any], focus: Any, page: PageStore) -> Any:
        key, handle = clicked(page), context.handle(page)
        settings = tolerantly(ProjectionView, view)
        submit_projection(handle, "check", settings, Focus.of(focus), key)
        changed(handle)
        return {"checked": True, "value": settings.value}

    for store in ("training", "checking"):
        app.clientside_callback(ClientsideFunction("projection", "submitted"), Input(store, "data"))
    connect(app, "projection", ("colour", "method"))


PAGE = Page(
    "projection",
    layout,
    register,
    About("Is this cluster real, or an effect of the projection's settings?", "digits"),
    view=ProjectionView,
    answers=ANSWERS,
    jobs=JOBS,
)
