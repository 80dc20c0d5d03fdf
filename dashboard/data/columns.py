"""The table of columns on the Data page. assets/data/page.mjs passes on its changes."""

from functools import partial
from typing import Any

import dash_bootstrap_components as dbc
from dash import html
from dash.development.base_component import Component

from gapminer.compute.space.kinds import KINDS, kind_named
from gapminer.dashboard.actions import Entry, Form, does
from gapminer.dashboard.components import NOTHING, attributes, icon_button, select, unlabelled
from gapminer.dashboard.data.allowed import allowed_levels
from gapminer.dashboard.data.goals import goal_cell
from gapminer.studies.state.cells import typable
from gapminer.studies.state.numerals import shown
from gapminer.studies.state.settings import Column
from gapminer.studies.views.data.columns import ColumnView

PAGE_SIZE = 25
_ROLES = {"parameter": "Parameter", "outcome": "Outcome", "label": "Label", "ignored": "Ignored"}


def columns_table(views: list[ColumnView], study: str) -> Component:
    titles = ("Column", "Measured", "Role", "Goal", "Kind", "Allowed in proposals")
    head = html.Thead(html.Tr([html.Th(title) for title in titles]))
    return html.Table([head, html.Tbody([_row(view, study) for view in views])])


def _control(view: ColumnView, field: str, label: str, control: Component) -> Component:
    marks = attributes(data_column=view.name, data_field=field)
    return unlabelled(f"{label} of {view.name}", control, **marks)


def _text(value: str, placeholder: str) -> Component:
    return dbc.Input(value=value, placeholder=placeholder, size="sm", autocomplete="off")


def _row(view: ColumnView, study: str) -> Component:
    role: Any = html.Span("Derived", className="muted")
    if view.stored:
        role = _control(view, "role", "Role", select(_ROLES, view.role))
    goal = kind = None
    numeric = view.type == "number" or bool(view.stored and view.stored.has_none)
    if numeric or view.type == "boolean" or view.goal:
        goal = goal_cell(view, partial(_control, view), _text)
    elif view.role == "outcome" and view.levels:
        levels = {NOTHING: "Choose a class"} | {str(each): str(each) for each in view.levels}
        goal = _control(view, "class", "Goal", select(levels, NOTHING))
    if view.role == "parameter":
        kinds = {
            name: each.title for name, each in KINDS.items() if numeric or not each.needs_numbers
        }
        kind = _control(view, "kind", "Kind", select(kinds, view.kind))
    name = [_name(view.name, study), _remark(view)]
    cells = (_measured(view), role, goal, kind, _allowed(view))
    classes = f"{view.role} {'objective' if view.goal else ''}"
    return html.Tr([html.Th(name, scope="row"), *map(html.Td, cells)], className=classes)


def _name(name: str, study: str) -> Component:
    form = Form(
        "Rename the column",
        "Rename",
        [Entry("name", "New name", value=" ".join(name.split()))],
        "Its rules and results follow it, and sheets with the old name can still be recorded.",
    )
    marks = does("rename_column", form, study=study, column=name)
    rename = icon_button(f"Rename {name}", "pencil", className="edits", **marks)
    return html.Div([html.Span(name, title=name), rename], className="column-name")


def _remark(view: ColumnView) -> Component | None:
    if view.role == "parameter" and view.goal:
        return html.Small("Known, not predicted. If you measure it, make it an outcome.")
    return None


def _measured(view: ColumnView) -> Component:
    tallest = max(view.histogram, default=1)
    bars = [
        f"linear-gradient(var(--measured), var(--measured)) {3 * index}px 100% / 2px "
        f"{max(8, round(100 * count / tallest))}% no-repeat"
        for index, count in enumerate(view.histogram)
        if count
    ]
    unit = view.stored.unit if view.stored and view.measured and not view.stored.is_percent else ""
    text = f"{view.measured} {unit}".strip() + f"; {view.missing:,} missing" * bool(view.missing)
    spark = html.Span(className="spark", style={"background": ", ".join(bars)})
    return html.Div([spark, html.Span(text.lstrip("; "), title=text)], className="measured")


def _allowed(view: ColumnView) -> Any:
    stored = view.stored
    if stored is None:
        marks = attributes(data_column=view.name, data_remove="derived")
        remove = icon_button(f"Remove {view.name}", "x-lg", **marks)
        return html.Div([html.Code(view.why), remove], className="pair")
    if view.role != "parameter":
        return html.Span(view.why, className="muted")
    if not kind_named(view.kind).is_range:
        return allowed_levels(view, partial(_control, view, "levels", "Allowed values"))
    ends = [
        _control(
            view,
            field,
            label,
            _text(
                "" if set_to is None else typable(set_to, stored),
                shown(end, percent=stored.is_percent),
            ),
        )
        for field, label, set_to, end in zip(
            ("low", "high"),
            ("Lower bound", "Upper bound"),
            (stored.low, stored.high),
            view.bounds or (None, None),
            strict=True,
        )
    ]
    return html.Div([ends[0], "to", ends[1], *_step(view, stored)], className="pair")


def _step(view: ColumnView, stored: Column) -> list[Any]:
    kind = kind_named(view.kind)
    if kind.is_log:
        return []
    unset = shown(view.step, percent=stored.is_percent) if view.step else "any"
    typed = "" if stored.step is None else typable(stored.step, stored)
    return ["step", _control(view, "step", "Step", _text(typed, "1" if kind.is_whole else unset))]
