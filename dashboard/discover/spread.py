"""How the rows are spread: over the result that colours them, and over the map's directions."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from gapminer.compute.arrays import Array
from gapminer.compute.errors import counted
from gapminer.dashboard.components import hidden
from gapminer.studies.views.discover.state import DiscoverState
from gapminer.studies.views.discover.target import Interval

_SCREE_BARS = 10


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
    return [html.Div(bars), html.Span([html.Strong(f"{shares[:2].sum():.0%}"), "is on the map"])]


def shown_count(state: DiscoverState) -> str:
    shown, total = int(state.shown.sum()), len(state.shown)
    drawn = len(state.drawn) + len(state.drawn_front)
    text = f"Showing {'all' if shown == total else f'{shown:,} of'} {counted(total, 'row')}"
    if drawn < shown:
        text += f"; {drawn:,} are drawn"
    if shown > state.summary_size:
        text += f", and densities come from {state.summary_size:,}"
    return f"{text}." if total else "No rows are measured yet."
