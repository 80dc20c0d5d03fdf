"""How a value stands against its goal, and against another value."""

import math

import pandas as pd
from dash import html
from dash.development.base_component import Component

from gapminer.studies.state.cells import plain
from gapminer.studies.state.measured import Measured
from gapminer.studies.views.review.wording import change, standing


def changed(measured: Measured, name: str, before: float, after: float) -> Component:
    found = change(measured, name, before, after)
    if not found.verdict:
        return html.Span(found.text, className="muted")
    return html.Span(f"{found.text}, {found.verdict}", className=found.verdict)


def _number(row: pd.Series | None, name: str) -> float | None:
    value = None if row is None else plain(row[name])
    return float(value) if isinstance(value, int | float) and math.isfinite(value) else None


def against(
    measured: Measured, name: str, row: pd.Series, base: pd.Series | None
) -> Component | None:
    """A row's objective beside the baseline's, or else beside its target."""
    settings, before, after = measured.settings, _number(base, name), _number(row, name)
    if name not in settings.objectives or after is None:
        return None
    if before is not None:
        return changed(measured, name, before, after)
    if (goal := settings.goals[name]).ends:
        text = standing(after, goal, percent=settings.is_percent(name))
        return html.Span(text, className="muted")
    return None
