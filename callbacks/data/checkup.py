"""The checkup, on the Data page."""

from typing import Any

from dash import Dash, Input, Output, State
from dash.exceptions import PreventUpdate

from gapminer.callbacks.actions import Id, Key, Reply, action_on
from gapminer.callbacks.context import Context, PageStore
from gapminer.callbacks.needs import EDITOR, VIEWER, needs
from gapminer.callbacks.visitors import visitor_here
from gapminer.dashboard.data.checkup import checkup_content
from gapminer.studies.storage.cache import digest_of
from gapminer.studies.views.data import checkup


def register(app: Dash, context: Context) -> None:
    action = action_on(app)

    @app.callback(
        Output("checkup", "children"),
        Output("checked", "data"),
        Input("revision", "data"),
        State("checked", "data"),
        State("page", "data"),
    )
    @needs(VIEWER)
    def show_checkup(_: int, drawn: str | None, page: PageStore) -> tuple[Any, str]:
        snapshot = context.handle(page).snapshot()
        editable = visitor_here().may("editor") and snapshot.header.archived_at is None
        if (look := digest_of(snapshot.version, editable)) == drawn:
            raise PreventUpdate
        return checkup_content(checkup.checkup_of(snapshot), snapshot.header.uid, editable), look

    @action
    @needs(EDITOR)
    def answer_finding(study: str, finding: Key, answer: Id) -> Reply:
        checkup.answer(context.study(study), finding, answer)
        return {"message": "Saved your answer."}

    @action
    @needs(EDITOR)
    def ask_again(study: str) -> Reply:
        checkup.ask_again(context.study(study))
        return {}
