"""How a value stands against its goal, and against another value, in words."""

import numpy as np
from dash import html
from dash.development.base_component import Component

from gapminer.compute.goals import Goal, Window
from gapminer.studies.state.numerals import shown


def standing(value: float, goal: Goal, *, percent: bool = False) -> str:
    """For a target or a window, such as "0.4 below the target"."""
    what = "the window" if isinstance(goal, Window) else "the target"
    if not (miss := -float(goal.utility(np.array(value)))):
        return f"{'inside' if isinstance(goal, Window) else 'on'} {what}"
    side = "below" if goal.slope(np.array(value)) > 0 else "above"
    return f"{shown(miss, 3, percent=percent)} {side} {what}"


def change(before: float, after: float, goal: Goal, *, percent: bool = False) -> Component:
    """Near a target a share of the old value says nothing, so there it gives what is missing."""
    better, worse = goal.prefers(after, before), goal.prefers(before, after)
    verdict = "better" if better else "worse"
    if goal.ends:
        text = standing(after, goal, percent=percent)
        if not (better or worse):
            return html.Span(text, className="muted")
        return html.Span(f"{text}, {verdict}", className=verdict)
    if after == before:
        return html.Span("the same", className="muted")
    size = shown(abs(after - before), 3)
    if before > 0 and after >= 0:
        size = f"{shown(100 * abs(after / before - 1), 3)}%"
    text = f"{size} {'higher' if after > before else 'lower'}, {verdict}"
    return html.Span(text, className=verdict)
