"""The head of the page, and the panel of proposals. assets/discover/proposals.mjs lists them."""

from collections.abc import Mapping

from dash import dcc, html
from dash.development.base_component import Component

from gapminer.compute.input_limits import BATCH
from gapminer.dashboard.components import (
    NOTHING,
    button,
    field,
    icon,
    number,
    panel,
    select,
    unlabelled,
)
from gapminer.dashboard.links import page_path
from gapminer.studies.state.numerals import LIKELY_RANGE_HELP
from gapminer.studies.views.discover.opening import opening
from gapminer.studies.views.discover.state import DiscoverState

RUN_HELP = "Have the evaluator run it and record the result (the paper's verify)"


def page_head(state: DiscoverState) -> Component:
    said = [html.P(opening(state), id="opening"), html.P(id="caution", role="status")]
    count = number(state.view.batch, 1, BATCH.value, step=1, id="batch")
    where = "Find new trials, inside the filters if there are any"
    return html.Header(
        [
            html.Div(said, className="grow"),
            field("How many", count, className="inline edits"),
            button("Propose", "search", primary=True, id="search", title=where, className="edits"),
        ],
        className="page-head",
    )


def trials_panel(state: DiscoverState, prefix: str, evaluators: Mapping[str, str]) -> Component:
    chosen = state.settings.evaluator
    chosen = chosen if chosen in evaluators else next(iter(evaluators), NOTHING)
    picker = unlabelled("Evaluator", select(evaluators, chosen, id="evaluator"))
    run = button("Run all", "play-fill", id="verify", title=RUN_HELP)
    onward = dcc.Link(
        [html.Span("Sheet and results, on Trials"), icon("arrow-right")],
        href=page_path(prefix, state.snapshot.header.name, "trials"),
        className="btn btn-sm btn-quiet",
    )
    return panel(
        "Proposals",
        f"Click one to see it in every plot, and to change it. {LIKELY_RANGE_HELP}",
        html.Div(id="proposals"),
        html.Div([picker, run], className="pair edits", hidden=not evaluators),
        onward,
        tools=html.Span("with likely ranges", className="muted", id="with-ranges"),
        name="proposals-panel",
    )
