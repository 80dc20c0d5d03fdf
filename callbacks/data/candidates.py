"""The list to choose from, on the Data page. Its upload is a plain route."""

from typing import Any

from dash import Dash, Input, Output, State

from gapminer.callbacks.actions import Reply, action_on
from gapminer.callbacks.context import Context, PageStore
from gapminer.callbacks.needs import EDITOR, VIEWER, needs
from gapminer.dashboard.data.candidates import candidate_tools
from gapminer.studies.rows import candidates
from gapminer.studies.views.data.candidates import list_line


def register(app: Dash, context: Context) -> None:
    action = action_on(app)

    @app.callback(
        Output("candidates", "children"),
        Output("candidate-tools", "children"),
        Input("revision", "data"),
        State("page", "data"),
    )
    @needs(VIEWER)
    def show_list(_: int, page: PageStore) -> tuple[str, Any]:
        snapshot = context.handle(page).snapshot()
        line = list_line(snapshot)
        return line.text, candidate_tools(context.prefix, snapshot.header, line)

    @action
    @needs(EDITOR)
    def remove_list(study: str) -> Reply:
        candidates.configure(context.study(study), {"candidates": None})
        return {"message": "Removed the list."}

    @action
    @needs(EDITOR)
    def leave_plan(study: str) -> Reply:
        candidates.configure(context.study(study), {"blank_rows": "ignored"})
        return {"message": "Set the plan aside; “Ask again” brings it back."}
