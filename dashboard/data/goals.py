"""A column's goal on the Data page. The style sheet shows the fields of the goal that is chosen."""

from collections.abc import Callable

from dash import html
from dash.development.base_component import Component

from gapminer.compute.goals import GOALS, Target, Window
from gapminer.dashboard.components import NOTHING, select
from gapminer.studies.state.cells import as_text, typable
from gapminer.studies.views.data.columns import ColumnView

_GOALS = {NOTHING: "None"} | {name: each.title for name, each in GOALS.items()}


def goal_cell(
    view: ColumnView,
    control: Callable[[str, str, Component], Component],
    text: Callable[[str, str], Component],
) -> Component:
    """`control` marks an input with its field and label; `text` makes one with a placeholder."""

    def number(field: str, label: str, value: float | None, hint: str) -> Component:
        typed = typable(value, view.stored) if view.stored else as_text(value)
        return control(field, label, text("" if value is None else typed, hint))

    goal = view.goal
    value = goal.value if isinstance(goal, Target) else None
    low, high = goal.ends if isinstance(goal, Window) else (None, None)
    ends: list[Component | str] = [
        number("goal-low", "Lower end of the window", low, "any"),
        "to",
        number("goal-high", "Upper end of the window", high, "any"),
    ]
    parts = [
        control("goal", "Goal", select(_GOALS, goal.name if goal else NOTHING)),
        html.Div(number("goal-value", "Target", value, "the value"), className="for-target"),
        html.Div(ends, className="for-window"),
    ]
    if view.weighed:
        weight = text("" if view.weight == 1 else as_text(view.weight), "1")
        parts.append(html.Div(["Weight", control("weight", "Weight", weight)], className="weight"))
    return html.Div(parts, className="goal-cell")
