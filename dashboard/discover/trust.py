"""The dialog that says how far the model may be believed."""

import pandas as pd
from dash import dcc, html
from dash.development.base_component import Component

from gapminer.dashboard.components import dialog
from gapminer.dashboard.figures.learning import unseen_figure
from gapminer.dashboard.figures.style import CONFIG
from gapminer.studies.search.trust import Trust
from gapminer.studies.state.numerals import LIKELY_RANGE_HELP

_MOST_PARAMETERS = 15


def trust_dialog() -> Component:
    return dialog("trust", "Why trust the model", size="xl", scrollable=True)


def trust_report(trust: Trust | None) -> list[Component]:
    if trust is None:
        return [html.P("The model is in training; open this again when it has finished.")]
    if trust.summary.empty:
        return [html.P("There is no model yet: it needs results for five different rows.")]
    cards = [
        _card(str(name), facts, trust.unseen[trust.unseen["outcome"] == name])
        for name, facts in trust.summary.iterrows()
    ]
    return [
        html.H3("Predictions of rows that it had not seen"),
        html.P(
            "A good model keeps the points near the diagonal. "
            f"{LIKELY_RANGE_HELP} It is widened until it holds at least nine in ten of these rows, "
            "so trials are the stricter test.",
            className="muted",
        ),
        html.Div(cards, className="cards"),
        *_importance(trust.importance),
    ]


def _card(name: str, facts: pd.Series, unseen: pd.DataFrame) -> Component:
    def held(share: float, count: int) -> str:
        return f"{round(share * count):,} of {count:,} ({share:.0%})" if count else "none yet"

    lines = {
        "Model": facts["model"],
        "Typical miss, of the range": f"{facts['error']:.1%}",
        "Unseen rows in their likely range": held(facts["held"], facts["rows"]),
        "Trials in their likely range": held(facts["trials_held"], facts["trials"]),
    }
    terms = [part for term, text in lines.items() for part in (html.Dt(term), html.Dd(text))]
    plot = dcc.Graph(figure=unseen_figure(unseen), config=CONFIG, responsive=True)
    return html.Section([html.H4(name), html.Div(plot, className="chart"), html.Dl(terms)])


def _importance(shares: pd.DataFrame) -> list[Component]:
    if shares.empty:
        return []
    order = shares.max(axis=1).sort_values(ascending=False).index[:_MOST_PARAMETERS]
    rows = [html.Tr([html.Th(name, scope="row"), *map(_bar, shares.loc[name])]) for name in order]
    head = html.Thead(html.Tr([html.Th(name) for name in ("Setting", *shares.columns)]))
    rest = len(shares) - len(order)
    return [
        html.H3("Which settings matter"),
        html.P(
            "Each setting's share in how the prediction varies over the measured rows, alone "
            "and together with others." + f" The {rest:,} weakest are left out." * (rest > 0),
            className="muted",
        ),
        html.Table([head, html.Tbody(rows)], className="importance"),
    ]


def _bar(share: float) -> Component:
    return html.Td([html.Span(f"{share:.0%}"), html.I(style={"width": f"{80 * share:.1f}%"})])
