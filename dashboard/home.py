"""The first page: bring a table, try an example, or open a study."""

import time

import dash_bootstrap_components as dbc
from dash import dcc, html
from dash.development.base_component import Component

from gapminer.compute.errors import counted
from gapminer.compute.input_limits import UPLOAD_MB
from gapminer.dashboard.actions import Entry, Form, does
from gapminer.dashboard.components import button, fold, icon, icon_button, upload_target
from gapminer.dashboard.data.reading import option_fields
from gapminer.dashboard.lifecycle import copies, deletes
from gapminer.dashboard.links import page_path
from gapminer.studies.examples.bundled import EXAMPLES
from gapminer.studies.tables.options import Options
from gapminer.studies.views.home.listing import StudyLine

_KEEP_PRIVATE = "Keep the new study private: only I see it, until I add members"


def home_layout(prefix: str, lines: list[StudyLine], with_logins: bool) -> Component:
    drop = html.Button(
        [
            icon("file-earmark-arrow-up"),
            html.Strong("Drop a table here, or choose a file"),
            html.Span(
                "One row for each thing that you tried: its settings and its results. Excel, "
                f"CSV or other text, Parquet, JSON or .npy, up to {UPLOAD_MB.value:,} MB."
            ),
        ],
        className="drop edits",
        **upload_target(f"{prefix}files/studies"),
    )
    examples = [
        html.Div(
            [
                html.H3(example.title),
                html.P(example.summary),
                button(
                    f"Open the {name} example",
                    **does("open_example", example=name, page=example.page),
                ),
            ],
            className="panel example",
        )
        for name, example in EXAMPLES.items()
    ]
    options = html.Div(option_fields(Options(), None), id="upload-options", className="options")
    private = dbc.Checkbox(id="upload-private", label=_KEEP_PRIVATE, class_name="edits mt-2 mb-0")
    archived = [line for line in lines if line.archived]
    return html.Main(
        [
            html.H1("What should you try next?"),
            html.P(
                "Bring what you have tried. GapMiner proposes the next trials, and learns from "
                "each result.",
                className="lead",
            ),
            drop,
            html.P(
                [
                    button("Start without a table", "plus-lg", id="start-study"),
                    "Nothing tried yet? Say what you set and measure, or drop a settings file.",
                ],
                className="no-table edits",
            ),
            private if with_logins else None,
            html.Div(fold("If a file is refused, say how to read it", options), className="edits"),
            html.H2("Studies"),
            _table(prefix, [line for line in lines if not line.archived]),
            fold(f"Archived ({len(archived):,})", _table(prefix, archived)) if archived else None,
            html.H2("Examples", className="edits"),
            html.Div(examples, id="examples", className="edits"),
        ],
        className="home",
    )


def _ago(moment: float) -> str:
    seconds = time.time() - moment
    for unit, length in (("day", 86_400), ("hour", 3600), ("minute", 60)):
        if seconds >= length:
            return f"{counted(int(seconds // length), unit)} ago"
    return "just now"


def _tools(line: StudyLine) -> list[Component]:
    name, study = line.name, line.uid
    shelve = does("archive", study=study, archived=not line.archived)
    others = [icon_button(f"Copy {name}", "copy", **copies(study, name))]
    if line.deletable:
        others.append(icon_button(f"Delete {name}", "trash", **deletes(study, name, listed=True)))
    if line.archived:
        return [icon_button(f"Restore {name}", "arrow-counterclockwise", **shelve), *others]
    form = Form(f"Rename {name}", "Rename", [Entry("name", "New name", value=name)])
    return [
        icon_button(f"Rename {name}", "pencil", **does("rename", form, study=study, seen=name)),
        icon_button(f"Archive {name}", "archive", **shelve),
        *others,
    ]


def _row(prefix: str, line: StudyLine) -> Component:
    goals = ", ".join(line.aims)
    link = dcc.Link(line.name, href=page_path(prefix, line.name, "trials"))
    lock = html.Span([icon("lock-fill"), "Private"], className="audience")
    counts = (line.rows, line.parameters, line.verified, line.waiting)
    return html.Tr(
        [
            html.Td([link, lock if line.private else None]),
            html.Td(goals or html.Span("none yet", className="muted")),
            *(html.Td(f"{count:,}", className="figure") for count in counts),
            html.Td(_ago(line.changed_at), className="figure muted"),
            html.Td(html.Div(_tools(line), className="tools") if line.editable else None),
        ]
    )


def _table(prefix: str, lines: list[StudyLine]) -> Component:
    if not lines:
        return html.P("No studies yet. Bring a table, or open an example.", className="panel none")
    figures = ("Rows", "Settings", "Trials done", "Waiting", "Changed")
    head = [html.Th("Name"), html.Th("Goals")]
    head += [html.Th(title, className="figure") for title in figures]
    body = html.Tbody([_row(prefix, line) for line in lines])
    return html.Div(
        html.Table([html.Thead(html.Tr([*head, html.Td()])), body]), className="panel listing"
    )
