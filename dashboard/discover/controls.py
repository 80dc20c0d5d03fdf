"""The left column: what to search for, and what to show."""

import json
from typing import Any

import dash_bootstrap_components as dbc
from dash import html
from dash.development.base_component import Component

from gapminer.compute.arrays import Array
from gapminer.compute.errors import counted
from gapminer.compute.input_limits import BATCH
from gapminer.compute.propose.strategies import STRATEGIES
from gapminer.dashboard.components import (
    NOTHING,
    attributes,
    button,
    choices,
    field,
    fold,
    hidden,
    number,
    panel,
    select,
)
from gapminer.dashboard.discover.trials import NO_EVALUATOR
from gapminer.dashboard.picker import with_picker
from gapminer.studies.search.filling import fillings
from gapminer.studies.state.numerals import shown
from gapminer.studies.state.settings import Settings
from gapminer.studies.views.discover.settings import MOST_INTERVALS
from gapminer.studies.views.discover.state import DiscoverState, divisors
from gapminer.studies.views.discover.target import Interval
from gapminer.studies.views.targets import targets

PERCENTAGES = ("t1", "t2", "explore")
_SCREE_BARS = 10


def controls(state: DiscoverState, can_verify: bool) -> Component:
    panels = [_search(state), _autopilot(can_verify), _target(state), _components(state)]
    return html.Aside(panels, className="controls")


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
    return panel(
        "Search",
        "Propose untried configurations inside the focus; brush the editor's axes to confine it.",
        html.Div(
            [
                field("Strategy", select(titles, strategy, id="strategy"), className="wide"),
                field("Batch", number(view.batch, 1, BATCH.value, step=1, id="batch")),
            ],
            className="pair",
        ),
        html.P(STRATEGIES[strategy].summary, id="strategy-summary", className="muted"),
        button("Search", "search", primary=True, id="search"),
        _filling(state),
        fold(
            "Budget and thresholds",
            html.Div(
                [
                    field("Budget", number(settings.budget, 0, id="budget", placeholder="none")),
                    with_picker(
                        field("Cost of a trial", cost, title="A formula, such as 'hours * 40'"),
                        "cost",
                    ),
                ],
                className="pair",
            ),
            html.Div(
                [
                    field("t1: developed (%)", number(stored["t1"], 0, 100, id="t1")),
                    field("t2: mature (%)", number(stored["t2"], 0, 100, id="t2")),
                ],
                className="pair",
                title="The model reaches each stage when its error falls below this",
            ),
            field(
                "Pure gaps in each batch (%)",
                number(stored["explore"], 0, 100, id="explore"),
                title="This share goes where nobody has looked, whatever the model expects",
            ),
            button("Save", id="save-settings"),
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


def _autopilot(can_verify: bool) -> Component:
    patience = number(5, 1, step=1, id="pilot-patience", placeholder="none")
    start = button("Start", "fast-forward-fill", id="pilot", disabled=not can_verify)
    return panel(
        "Autopilot",
        "Search, verify and retrain, batch after batch, even while this page is closed.",
        html.Div(
            [
                field("Trials", number(20, 1, step=1, id="pilot-budget")),
                field("Patience", patience, title="Stop after this many batches without a gain"),
                html.Span(start, title=None if can_verify else NO_EVALUATOR),
            ],
            className="pair",
        ),
        name="stack edits",
    )


def _target(state: DiscoverState) -> Component:
    view, options = state.view, targets(state.settings)
    help = "The outcome or ratio that shades every view; tick the intervals of it to show."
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
        field("Target", select({name: name for name in options}, first, id="target")),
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
    none = html.P("This study has no outcome; choose one on the Data page.", className="muted")
    fields = html.Div(body, className="stack", hidden=not options)
    return panel("Target", help, fields, None if options else none, name="stack")


def _components(state: DiscoverState) -> Component:
    options = choices({"all": "All rows", "subset": "Shown rows"})
    return panel(
        "Components",
        "The overview shows the first two principal components; the bars give each one's variance.",
        dbc.RadioItems(options, state.view.pca, id="pca", inline=True),
        html.Div(id="scree"),
        html.P(id="shown-count", className="muted"),
        name="stack",
    )


def histogram(intervals: list[Interval], left_out: tuple[int, ...]) -> list[Component]:
    tallest = max((count for each in intervals for count in each.bars), default=0) or 1
    return [
        html.Div(
            [
                html.I(style={"height": f"{max(4, 100 * n / tallest) * (n > 0):.0f}%"})
                for n in each.bars
            ],
            className="off" if index in left_out else "",
            title=f"{each.label}: {counted(each.measured, 'row')}",
        )
        for index, each in enumerate(intervals)
    ]


def interval_names(intervals: list[Interval]) -> list[Component]:
    return [html.Div(each.label, title=each.label) for each in reversed(intervals)]


def interval_options(intervals: list[Interval], kind: str) -> list[dict[str, Any]]:
    """The highest first."""
    return [
        {"value": index, "label": [f"{getattr(each, kind):,}", hidden(f" {kind} in {each.label}")]}
        for index, each in reversed(list(enumerate(intervals)))
    ]


def scree(shares: Array) -> list[Component]:
    if not shares.any():
        return []
    bars = [
        html.I(style={"height": f"{100 * share / shares[0]:.0f}%"}, title=f"{share:.1%}")
        for share in shares[:_SCREE_BARS]
    ]
    return [html.Div(bars), html.Span([html.Strong(f"{shares[:2].sum():.0%}"), "of the variance"])]


def shown_count(state: DiscoverState) -> str:
    shown, total = int(state.shown.sum()), len(state.shown)
    drawn = len(state.drawn) + len(state.drawn_front)
    text = f"Showing {'all' if shown == total else f'{shown:,} of'} {counted(total, 'row')}"
    if drawn < shown:
        text += f"; {drawn:,} are drawn"
    if shown > state.summary_size:
        text += f", and densities come from {state.summary_size:,}"
    return f"{text}." if total else "No rows are measured yet."
