"""What a batch must be like for the lab to run it."""

from dash import Dash, Input, State

from gapminer.callbacks.context import Context, PageStore, changed, clicked
from gapminer.callbacks.needs import EDITOR, needs
from gapminer.compute.errors import GapMinerError
from gapminer.studies.setup import changing


def register(app: Dash, context: Context) -> None:
    @app.callback(
        Input("add-same", "n_clicks"),
        State("same-parameter", "value"),
        State("page", "data"),
        prevent_initial_call=True,
    )
    @needs(EDITOR)
    def add_shared(_: int, name: str | None, page: PageStore) -> None:
        clicked(page)
        if not name:
            raise GapMinerError("No parameter is chosen; pick the one that is hard to change.")
        changing.configure(handle := context.handle(page), lambda now: {"same": [*now.same, name]})
        changed(handle)
