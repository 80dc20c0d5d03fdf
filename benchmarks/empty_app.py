"""The least that a Dash round trip can be: a button that counts, on GapMiner's web server."""

import sys

from dash import Dash, Input, Output, html
from waitress import serve

if __name__ == "__main__":
    app = Dash(update_title="")
    app.layout = html.Div([html.Button("Count", id="button"), html.Div(id="count")])
    app.callback(Output("count", "children"), Input("button", "n_clicks"))(lambda n: str(n or 0))
    serve(app.server, host="127.0.0.1", port=int(sys.argv[-1]))
