"""The page's frame."""

from dash import html
from dash.development.base_component import Component

from gapminer.dashboard.actions import does
from gapminer.dashboard.components import button
from gapminer.studies.state.snapshot import Snapshot


def trials_layout(snapshot: Snapshot) -> Component:
    settings, names = snapshot.settings, snapshot.settings.names("parameter")
    propose = does("propose_trials", study=snapshot.header.uid, count=5)
    rows = [
        html.Tr([html.Th(t.id), *(html.Td(settings.shown(n, t.cells.get(n))) for n in names)])
        for t in snapshot.pending
    ]
    head = html.Thead(html.Tr([html.Th(name) for name in ("Trial", *names)]))
    primary = button("Propose 5 trials", primary=True, id="trials-primary", **propose)
    table = html.Table([head, html.Tbody(rows)], id="trials-batch", className="plain")
    return html.Main([primary, table], id="trials-page")
