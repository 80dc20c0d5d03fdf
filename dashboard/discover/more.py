"""The expert's settings, folded away under More: how to propose, and what to show."""

import json
from typing import Any

import dash_bootstrap_components as dbc
from dash import dcc, html
from dash.development.base_component import Component

from gapminer.compute.propose.strategies import STRATEGIES
from gapminer.dashboard.components import (
    NOTHING,
    attributes,
    button,
    choices,
    field,
    fold,
    number,
    panel,
    select,
)
from gapminer.dashboard.picker import with_picker
from gapminer.studies.search.filling import fillings
from gapminer.studies.state.numerals import shown
from gapminer.studies.state.settings import Settings
from gapminer.studies.views.discover.settings import MOST_INTERVALS, DiscoverView
from gapminer.studies.views.discover.state import DiscoverState, divisors
from gapminer.studies.views.targets import targets

PERCENTAGES = ("t1", "t2", "explore")
_FOLDED = ("strategy", "per", "hide_measured", "hide_proposed", "pca")
_NO_EVALUATOR = "It needs an evaluator: a program that runs a trial. This study has none."


def more_fold(state: DiscoverState, can_run: bool) -> Component:
    """Empty until it is opened. A link that sets something in it opens it, to hide nothing."""
    usual = DiscoverView()
    used = any(getattr(state.view, name) != getattr(usual, name) for name in _FOLDED)
    opener = html.Summary([html.Strong("More"), " strategy, budget, autopilot, colours"])
    body = html.Div(more_panels(state, can_run) if used else None, id="more-body")
    return html.Details([opener, body], id="more", open=used)


def more_panels(state: DiscoverState, can_run: bool) -> list[Component]:
    return [_search(state), _autopilot(can_run), _target(state), _components(state)]


def search_settings_of(settings: Settings) -> dict[str, Any]:
    """The stored values of the fields under "Budget and thresholds", by their ids."""
    percent = {name: round(100 * getattr(settings, name), 6) for name in PERCENTAGES}
    return {"budget": settings.budget, "trial-cost": settings.trial_cost, **percent}


def _search(state: DiscoverState) -> Component:
    view, settings = state.view, state.settings
    titles = {name: strategy.title for name, strategy in STRATEGIES.items()}
    strategy = view.strategy if view.strategy in titles else "auto"
    stored = search_settings_of(settings)
    cost = dbc.Input(id="trial-cost", value=settings.trial_cost, placeholder="1", size="sm")
    limits = [
        field("Budget", number(settings.budget, 0, id="budget", placeholder="no limit")),
        with_picker(
            field("Cost of a trial", cost, title="A formula, such as 'hours * 40'"), "cost"
        ),
    ]
    stages = [
        field("Usable below (%)", number(stored["t1"], 0, 100, id="t1"), title="The paper's t1"),
        field("Reliable below (%)", number(stored["t2"], 0, 100, id="t2"), title="The paper's t2"),
    ]
    explore = number(stored["explore"], 0, 100, id="explore")
    return panel(
        "How to propose",
        "What Propose looks for. To keep it to a region, drag along an axis under What if.",
        field("Strategy", select(titles, strategy, id="strategy")),
        html.P(STRATEGIES[strategy].summary, id="strategy-summary", className="muted"),
        _filling(state),
        fold(
            "Budget and thresholds",
            html.Div(limits, className="pair"),
            html.P("The budget counts trials, or else their cost.", className="muted"),
            html.Div(stages, className="pair"),
            html.P("The model's errors at which it counts as such.", className="muted"),
            field(
                "Share of each batch that only explores (%)",
                explore,
                title="These go where nobody has looked, whatever the model expects (pure gaps)",
            ),
            button("Save", id="save-settings"),
            dcc.Store("search-settings", data=stored),
        ),
        name="stack edits",
    )


def _filling(state: DiscoverState) -> Component:
    options = {
        json.dumps([each.column, each.level]): f"{each.column}: {shown(each.level)} ({count:,})"
        for each, count in fillings(state.measured)
    }
    choice = select(options, next(iter(options), None), id="class")
    what = "Gaps among that class's rows; each takes its nearest row's class, as an estimate."
    pair = html.Div([field("Class (rows)", choice), button("Fill", id="fill")], className="pair")
    return html.Div(
        fold("Fill a thin class", pair, html.P(what, className="muted")), hidden=not options
    )


def _autopilot(can_run: bool) -> Component:
    patience = number(5, 1, step=1, id="pilot-patience", placeholder="never")
    fields = [
        field("Trials to run", number(20, 1, step=1, id="pilot-budget")),
        field("Stop after this many batches without a gain", patience),
        button("Start", "fast-forward-fill", id="pilot"),
    ]
    return panel(
        "Autopilot",
        "Proposes, runs and learns, batch after batch, even while this page is closed.",
        *(fields if can_run else [html.P(_NO_EVALUATOR, className="muted")]),
        name="stack edits",
    )


def _target(state: DiscoverState) -> Component:
    view, options = state.view, targets(state.settings)
    help = (
        "The result or ratio that shades every plot (the paper's target). "
        "Untick an interval of it to hide its rows."
    )
    first, per = [*state.target, NOTHING, NOTHING][:2]
    over = {NOTHING: "nothing"} | {name: name for name in divisors(state.settings)}
    counts = {count: str(count) for count in range(1, MOST_INTERVALS + 1)}
    ticks = [
        html.Fieldset(
            [
                html.Legend(title),
                dbc.Checklist(
                    id=f"show-{name}", value=[i for i in range(view.intervals) if i not in hide]
                ),
            ]
        )
        for name, title, hide in (
            ("measured", "Measured", view.hide_measured),
            ("proposed", "Proposed", view.hide_proposed),
        )
    ]
    body = [
        field("Colour by", select({name: name for name in options}, first, id="target")),
        html.Div(
            [
                field("Divided by", select(over, per, id="per"), className="wide"),
                field("Intervals", select(counts, view.intervals, id="intervals")),
            ],
            className="pair",
        ),
        html.Div(id="histogram", **attributes(aria_hidden="true")),
        html.Div([html.Div(id="interval-names"), *ticks], className="intervals"),
    ]
    none = html.P("This study has no result; choose one on the Data page.", className="muted")
    fields = html.Div(body, className="stack", hidden=not options)
    return panel("Colours", help, fields, None if options else none, name="stack")


def _components(state: DiscoverState) -> Component:
    options = choices({"all": "All rows", "subset": "Shown rows"})
    return panel(
        "What the map shows",
        "The map has room for the two directions in which the settings vary most (principal "
        "components). Each bar is one direction's share of the variance.",
        dbc.RadioItems(options, state.view.pca, id="pca", inline=True),
        html.Div(id="scree"),
        name="stack",
    )
