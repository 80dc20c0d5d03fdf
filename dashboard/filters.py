"""The parts of a focus in words, and as chips."""

import math

from dash import html
from dash.development.base_component import Component

from gapminer.compute.errors import counted
from gapminer.dashboard.components import attributes, icon
from gapminer.studies.state.focus import Focus, joined
from gapminer.studies.state.numerals import shown

_MOST_NAMED = 4


def _stretch(low: float | None, high: float | None, upper: str) -> str:
    low, high = (None if end is None or math.isinf(end) else end for end in (low, high))
    if low is None:
        return "any number" if high is None else f"{upper} {shown(high)}"
    return f"from {shown(low)}" if high is None else f"{shown(low)} to {shown(high)}"


def filter_text(focus: Focus, name: str) -> str:
    texts = []
    if name in focus.ranges:
        texts.append(_stretch(*focus.ranges[name], "up to"))
    if name in focus.levels:
        levels = focus.levels[name]
        many = len(levels) > _MOST_NAMED
        texts.append(counted(len(levels), "level") if many else ", ".join(map(shown, levels)))
    if name in focus.bins:
        spans = [_stretch(*span, "below") for span in joined(focus.bins[name])]
        texts.append(", ".join(spans + ["missing"] * (None in focus.bins[name])))
    return f"{name}: {' and '.join(text or 'nothing' for text in texts)}"


def chips(focus: Focus) -> list[Component]:
    names = dict.fromkeys([*focus.ranges, *focus.levels, *focus.bins])
    parts = [("filter", name, filter_text(focus, name)) for name in names]
    if focus.rows is not None:
        parts.append(("rows", "", counted(len(focus.rows), "picked row")))
    if focus.columns:
        parts.append(("columns", "", f"vary {', '.join(focus.columns)}"))
    return [
        html.Button(
            [html.Span(text), icon("x")],
            className="chip",
            title=f"Remove the filter {text}",
            **attributes(data_unfocus=part, data_column=name),
        )
        for part, name, text in parts
    ]
