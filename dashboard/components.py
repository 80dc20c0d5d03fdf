"""The small parts that pages are built from."""

from collections.abc import Mapping, Sequence
from typing import Any

import dash_bootstrap_components as dbc
from dash import dcc, html
from dash.development.base_component import Component

from gapminer.compute.input_limits import MEGABYTE, UPLOAD_MB
from gapminer.dashboard.figures.style import CONFIG

# A select hides an option whose value is empty, and no column is called this.
NOTHING = " "


def attributes(**values: Any) -> dict[str, Any]:
    """`aria_label="x"` as `aria-label`, and so on."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def icon(name: str) -> Component:
    return html.I(className=f"bi bi-{name}", **attributes(aria_hidden="true"))


def hidden(text: str) -> Component:
    """For screen readers alone."""
    return html.Span(text, className="visually-hidden")


def tip(text: str) -> Component:
    described = attributes(data_tip=text, aria_label=text)
    return html.Span(icon("question-circle"), className="tip", tabIndex=0, role="note", **described)


def button(
    label: str, symbol: str | None = None, *, primary: bool = False, **others: Any
) -> Component:
    classes = f"btn btn-sm btn-{'primary' if primary else 'quiet'} {others.pop('className', '')}"
    children = [icon(symbol), html.Span(label)] if symbol else label
    return html.Button(children, type="button", className=classes.strip(), **others)


def icon_button(label: str, symbol: str, **others: Any) -> Component:
    described = attributes(aria_label=label, title=label)
    classes = f"icon-button {others.pop('className', '')}".strip()
    return html.Button(icon(symbol), type="button", className=classes, **described, **others)


def upload_target(url: str) -> dict[str, Any]:
    """Makes an element choose a file, and its page take a dropped one."""
    limit, refusal = UPLOAD_MB.value * MEGABYTE, str(UPLOAD_MB.refusal("This file"))
    return attributes(data_upload=url, data_limit=limit, data_refusal=refusal)


def download(label: str, url: str, **others: Any) -> Component:
    children = [icon("download"), html.Span(label)]
    return html.A(children, href=url, download="", className="btn btn-sm btn-quiet", **others)


def select(options: Mapping[Any, str], value: Any, **others: Any) -> Component:
    return dbc.Select(choices(options), value, size="sm", **others)


def tabs(options: Mapping[Any, str], value: Any, name: str) -> Component:
    return dbc.RadioItems(choices(options), value, id=name, inline=True, class_name="tabs")


def choices(options: Mapping[Any, str]) -> list[dict[str, Any]]:
    return [{"value": value, "label": label} for value, label in options.items()]


def number(
    value: float | None, least: float, most: float | None = None, **others: Any
) -> Component:
    return dbc.Input(type="number", value=value, min=least, max=most, size="sm", **others)


def field(label: str, control: Component, **others: Any) -> Component:
    classes = f"field {others.pop('className', '')}".strip()
    return html.Label([html.Span(label, className="name"), control], className=classes, **others)


def unlabelled(label: str, control: Component, **others: Any) -> Component:
    """A control whose place says what it is, which a screen reader cannot see."""
    return html.Label([hidden(label), control], className="field", **others)


def panel(title: str, help: str, *children: Any, tools: Any = None, name: str = "") -> Component:
    head = [html.H2(title), tip(help), html.Div(tools, className="tools")]
    return html.Section(
        [html.Header(head), *children], className=f"panel {name}", **attributes(aria_label=title)
    )


def table_of(
    titles: Sequence[str], rows: Sequence[Sequence[Any]], name: str = "sheet"
) -> Component:
    head = html.Thead(html.Tr([html.Th(title) if title else html.Td() for title in titles]))
    body = html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in rows])
    return html.Div(html.Table([head, body]), className=name)


def graph(name: str) -> Component:
    """Its note says what to do when there is nothing to draw, and "Loading" until then."""
    blank = {"layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}
    plot = dcc.Graph(id=name, figure=blank, config=CONFIG, responsive=True, className="graph")
    note = html.P("Loading…", id=f"{name}-note", className="empty")
    return html.Div([plot, note], className="plot")


def dialog(name: str, title: str | None, *footer: Component, **others: Any) -> Component:
    """Callbacks fill `<name>-body`, and `<name>-title` if there is no `title`."""
    parts = [
        dbc.ModalHeader(dbc.ModalTitle(title, id=f"{name}-title")),
        dbc.ModalBody(id=f"{name}-body", class_name="stack"),
        *([dbc.ModalFooter(list(footer))] if footer else []),
    ]
    return dbc.Modal(parts, id=name, labelledby=f"{name}-title", fade=False, **others)


def fold(title: str, *children: Any) -> Component:
    return html.Details([html.Summary(title), html.Div(list(children), className="stack")])


def popup(title: str, *children: Any) -> Component:
    summary = html.Summary(title, className="btn btn-sm btn-quiet")
    return html.Details([summary, html.Div(list(children), className="menu")], className="popup")


def icon_popup(label: str, symbol: str, *children: Any) -> Component:
    named = attributes(aria_label=label, title=label)
    opener = html.Summary(icon(symbol), className="icon-button", role="button", **named)
    return html.Details(
        [opener, html.Div(list(children), className="menu stack")], className="popup"
    )


def key(**labels: str) -> Component:
    """A legend, by the marks of assets/figures.css. Plotly's own takes a fifth of a small plot."""
    items = [html.Li(label, className=f"key-{mark}") for mark, label in labels.items()]
    return html.Ul(items, className="key", **attributes(aria_label="Key"))
