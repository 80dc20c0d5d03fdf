"""The list of studies."""

from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx

from gapminer.callbacks.context import Context, Page, clicked
from gapminer.dashboard.links import page_path
from gapminer.studies.cache import Recent
from gapminer.studies.examples import EXAMPLES, create_example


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
        name = made.get(key, lambda: create_example(example, home=context.home).name)
        return page_path(context.prefix, name, EXAMPLES[example].page)

    app.clientside_callback(ClientsideFunction("gapminer", "go"), Input("destination", "data"))
