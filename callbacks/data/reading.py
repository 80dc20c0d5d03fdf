"""Overruling how a file was read, on the Data page."""

from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx

from gapminer.callbacks.context import Context, PageStore, changed, clicked, notify
from gapminer.callbacks.needs import EDITOR, needs
from gapminer.dashboard.components import NOTHING
from gapminer.dashboard.data.reading import reading_form
from gapminer.studies.rows.rereading import import_numbered, reread


def register(app: Dash, context: Context) -> None:
    @app.callback(
        Output("overrule", "is_open"),
        Output("overrule-title", "children"),
        Output("overrule-body", "children"),
        Input("reread", "data"),
        State("page", "data"),
        prevent_initial_call=True,
    )
    @needs(EDITOR)
    def show_reading(asked: dict[str, Any], page: PageStore) -> tuple[bool, str, Any]:
        clicked(page)
        snapshot = context.handle(page).snapshot()
        part = import_numbered(snapshot, asked["number"])
        return True, f"Read {part.source} again", reading_form(part, snapshot.settings.names())

    @app.callback(
        Output("overrule", "is_open", allow_duplicate=True),
        Input("read-again", "n_clicks"),
        Input("close-reading", "n_clicks"),
        State({"option": ALL}, "value"),
        State("reread", "data"),
        State("page", "data"),
        running=[(Output("read-again", "disabled"), True, False)],
        prevent_initial_call=True,
    )
    @needs(EDITOR)
    def finish_reading(
        _read: int, _close: int, _: list[Any], asked: dict[str, Any], page: PageStore
    ) -> bool:
        clicked(page)
        if ctx.triggered_id == "read-again":
            given = {each["id"]["option"]: each.get("value") for each in ctx.states_list[0]}
            options = {name: value for name, value in given.items() if value != NOTHING}
            notify(reread(handle := context.handle(page), asked["number"], options), "lasting")
            changed(handle)
        return False
