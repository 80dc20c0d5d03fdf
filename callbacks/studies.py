"""The list of studies."""

from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx

from gapminer.callbacks.actions import Reply, action_on
from gapminer.callbacks.context import Context, Page, clicked
from gapminer.callbacks.visitors import visitor
from gapminer.dashboard.links import page_path
from gapminer.studies import naming
from gapminer.studies.cache import Recent
from gapminer.studies.examples import EXAMPLES, example_for


def register(app: Dash, context: Context) -> None:
    made: Recent[str] = Recent(100)

    @app.callback(
        Output("destination", "data"),
        Input({"example": ALL}, "n_clicks"),
        State("visit", "data"),
        running=[(Output("examples", "disabled"), True, False)],
        prevent_initial_call=True,
    )
    def open_example(_: list[Any], visit: Page) -> str:
        key, example = clicked(visit), ctx.triggered_id["example"]
        name = made.get(key, lambda: example_for(visitor().name, context.home, example).name)
        return page_path(context.prefix, name, EXAMPLES[example].page)

    app.clientside_callback(ClientsideFunction("gapminer", "go"), Input("destination", "data"))
    action = action_on(app)

    @action
    def rename(study: str, name: str, seen: str) -> Reply:
        naming.rename(context.study(study), name.strip(), seen)
        return {"rebuild": True}

    @action
    def archive(study: str, archived: bool) -> Reply:
        naming.set_archived(context.study(study), archived)
        return {"rebuild": True}
