"""The Data page: was my file read correctly, what may vary, and what do I want?"""

from collections.abc import Sequence
from typing import Any

import dash_bootstrap_components as dbc
from dash import dcc, html
from dash.development.base_component import Component

from gapminer.dashboard import grids
from gapminer.dashboard.actions import review_buttons
from gapminer.dashboard.components import (
    attributes,
    button,
    download,
    field,
    fold,
    icon,
    icon_button,
    panel,
    select,
    unlabelled,
    upload_target,
)
from gapminer.dashboard.data.candidates import candidates_panel
from gapminer.dashboard.data.checkup import checkup_panel
from gapminer.dashboard.data.corrections import correct_button
from gapminer.dashboard.data.knowledge import knowledge_panel
from gapminer.dashboard.data.reading import reading_dialog
from gapminer.dashboard.links import file_path, page_path
from gapminer.dashboard.picker import with_picker
from gapminer.studies.state.links import by_leader
from gapminer.studies.state.settings import Settings
from gapminer.studies.storage.records import Header
from gapminer.studies.views.data.rows import Row

_FOLLOWERS = 8
_FORMATS = {"csv": "CSV", "xlsx": "Excel", "parquet": "Parquet"}


def data_layout(
    prefix: str, header: Header, settings: Settings, editable: bool, more: Component
) -> Component:
    study = header.name
    names = ("column-edit", "edit-done", "removal", "reread", "drawn", "checked", "rows-version")
    stores = [*map(dcc.Store, names), reading_dialog()]
    onward = dcc.Link(
        "Discover",
        href=page_path(prefix, study, "discover"),
        className="btn btn-sm btn-quiet",
        id="onward",
    )
    to_trials = dcc.Link(
        [html.Span("Trials"), icon("arrow-right")],
        href=page_path(prefix, study, "trials"),
        className="btn btn-sm btn-primary",
        id="to-trials",
    )
    columns = panel(
        "Columns",
        "You set parameters and measure outcomes; a goal wants one high, low or on target.",
        html.Fieldset(html.P("Loading…", className="none"), id="columns", disabled=not editable),
        tools=[
            html.Span(id="goals", className="muted"),
            dbc.Pagination(id="column-page", max_value=1, size="sm", fully_expanded=False),
            icon_button(
                "Add a setting or a result",
                "plus-lg",
                id="add-columns",
                className="edits",
                **attributes(data_study=header.uid),
            ),
            download("Settings", file_path(prefix, study, "settings.toml"), id="save-settings"),
            onward,
            to_trials,
        ],
        name="columns",
    )
    reading = panel(
        "How it was read",
        "What GapMiner decided about each file; check this before you trust a result.",
        html.P(settings.description) if settings.description else None,
        html.Div(id="reading", tabIndex=0),
    )
    side = html.Div(
        [reading, candidates_panel(), _constraints(), knowledge_panel(), _derived()],
        className="side",
    )
    return html.Main(
        [*stores, checkup_panel(), columns, side, _rows(prefix, header, more)], className="data"
    )


def _constraints() -> Component:
    entry = dbc.Input(id="constraint", placeholder="l1 <= l2", size="sm", autocomplete="off")
    when = dbc.Input(id="when", placeholder="solver == 'sgd'", size="sm", autocomplete="off")
    conditional = [
        field("Parameter", select({}, None, id="when-parameter")),
        with_picker(field("Applies when", when), "condition"),
        button("Add", id="add-when"),
    ]
    shared = [
        field("Hard to change between trials", select({}, None, id="same-parameter")),
        button("Add", id="add-same"),
    ]
    return panel(
        "Constraints",
        "Rules for proposals and the front, such as 'a + b == 100' or 'latency < 5'.",
        html.Ul(id="constraints", className="rules"),
        html.Div(
            [
                with_picker(unlabelled("New constraint", entry), "constraint"),
                button("Add", id="add-constraint"),
            ],
            className="pair edits",
        ),
        html.Div(
            [
                fold(
                    "A parameter that does not always apply",
                    html.Div(conditional, className="pair"),
                ),
                fold("One value for a whole batch", html.Div(shared, className="pair")),
            ],
            className="edits",
        ),
    )


def _derived() -> Component:
    formula = dbc.Input(
        id="formula", placeholder="throughput / cost", size="sm", autocomplete="off"
    )
    name = dbc.Input(id="formula-name", placeholder="optional", size="sm", autocomplete="off")
    return panel(
        "Derived column",
        "A column worked out from others, such as a ratio; it can be an objective too.",
        html.Div(
            [
                with_picker(field("Formula", formula), "formula"),
                field("Name", name),
                button("Add", id="add-derived"),
            ],
            className="pair",
        ),
        name="edits",
    )


def _rows(prefix: str, header: Header, more: Component) -> Component:
    options = {"rowSelection": {"mode": "multiRow", "headerCheckbox": False}, "cacheBlockSize": 100}
    table = grids.grid(
        "rows",
        {**options, "maxBlocksInCache": 20},
        rowModelType="infinite",
        rowClassRules={"excluded": "params.data && params.data.state === 'excluded'"},
    )
    append = upload_target(file_path(prefix, header.name, "rows"))
    opener = html.Summary(
        [icon("download"), html.Span("Download")], className="btn btn-sm btn-quiet"
    )
    return panel(
        "Rows",
        "Every measured row in focus; excluded ones are kept, but not used.",
        table,
        tools=[
            html.Span(id="row-count", className="muted"),
            *review_buttons("rows", header.uid),
            correct_button(header),
            button("Exclude", "eye-slash", id="exclude", className="edits"),
            button("Include", "eye", id="include", className="edits"),
            button("Append rows", "upload", className="edits", **append),
            html.Details([opener, html.Div(id="exports", className="menu")], className="popup"),
            more,
        ],
        name="rows",
    )


def export_menu(prefix: str, study: str, query: str) -> Component:
    """`query` holds the focus, if there is one."""
    parts = [("All rows", "rows", ""), *[("Rows in focus", "rows", query)] * bool(query)]
    rows = [
        html.Tr(
            [html.Th(title, scope="row")]
            + [
                html.Td(
                    html.A(
                        label,
                        href=file_path(prefix, study, f"{part}.{format}") + ending,
                        download="",
                        **attributes(aria_label=f"{title} as {label}"),
                    )
                )
                for format, label in _FORMATS.items()
            ]
        )
        for title, part, ending in [*parts, ("The front", "front", "")]
    ]
    return html.Table(html.Tbody(rows))


def constraint_list(settings: Settings) -> list[Component]:
    def item(text: str, kind: str, name: str, found: bool = False) -> Component:
        marks = attributes(data_column=name, data_remove=kind)
        origin = [html.Small("found in your rows", className="muted")] * found
        remove = icon_button(f"Remove {text}", "x-lg", className="edits", **marks)
        return html.Li([html.Code(text), *origin, remove])

    def group(leader: str, names: list[str]) -> Component:
        more = f" and {len(names) - _FOLLOWERS:,} more" * (len(names) > _FOLLOWERS)
        text = f"{leader} fixes {', '.join(names[:_FOLLOWERS])}{more}"
        return item(text, "follows", leader, {*names} <= {*settings.found_follows})

    found = settings.found_constraints
    return [
        *(item(rule, "constraint", rule, rule in found) for rule in settings.constraints),
        *(group(*each) for each in by_leader(settings.follows).items()),
        *(item(f"{name} only when {rule}", "when", name) for name, rule in settings.when.items()),
        *(item(f"one {name} for a whole batch", "same", name) for name in settings.same),
    ]


def goals_line(settings: Settings) -> str:
    goals = ", ".join(settings.aims)
    if not goals and settings.constraints:
        return "No goal yet: Discover will look for gaps that meet the constraints"
    return f"Aim: {goals}" if goals else "No goal yet: Discover will look for gaps only"


def row_columns(settings: Settings) -> list[dict[str, Any]]:
    types = {c.name: c.type for c in settings.columns} | dict.fromkeys(settings.derived, "number")
    state = grids.fixed("state", "State", 86, cellClassRules={"front": "params.value === 'front'"})
    return [grids.fixed("id", "Id", 76), state] + [
        grids.column(
            f"c{index}",
            settings.label(name),
            numeric=kind == "number",
            percent=settings.is_percent(name),
        )
        for index, (name, kind) in enumerate(types.items())
    ]


def row_data(rows: Sequence[Row]) -> list[dict[str, Any]]:
    return [{"id": row.id, "state": row.state, **grids.fields("c", row.cells)} for row in rows]
