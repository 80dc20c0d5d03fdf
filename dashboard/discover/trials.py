"""The grid of proposals, and the dialog for one trial's result."""

from collections.abc import Mapping, Sequence
from typing import Any

import dash_bootstrap_components as dbc
from dash import dcc, html
from dash.development.base_component import Component

from gapminer.dashboard import grids
from gapminer.dashboard.actions import review_buttons
from gapminer.dashboard.components import (
    NOTHING,
    button,
    choices,
    dialog,
    download,
    field,
    panel,
    select,
    unlabelled,
    upload_target,
)
from gapminer.dashboard.links import file_path
from gapminer.studies.state.cells import typable
from gapminer.studies.state.settings import Settings
from gapminer.studies.storage.records import Trial
from gapminer.studies.views.discover.state import DiscoverState
from gapminer.studies.views.discover.trials import MOST_FINISHED, MOST_PARAMETERS, TrialLine

NO_EVALUATOR = (
    "No evaluator is registered for this study. Run the trials yourself, then enter or upload "
    "their results."
)


def trials_panel(state: DiscoverState, prefix: str, evaluators: Mapping[str, str]) -> Component:
    study = state.snapshot.header.name
    chosen = state.settings.evaluator
    chosen = chosen if chosen in evaluators else next(iter(evaluators), NOTHING)
    picker = select(
        evaluators or {NOTHING: "No evaluator"}, chosen, id="evaluator", disabled=not evaluators
    )
    verify = "Verify the ticked trials, or all that wait" if evaluators else NO_EVALUATOR
    options = {"rowSelection": {"mode": "multiRow"}, "suppressNoRowsOverlay": True, "rowHeight": 28}
    table = [grids.grid("trials", options, rowData=[]), html.P(id="trials-note", className="empty")]
    return panel(
        "Proposals",
        "Click a row to edit it above; tick rows to verify, reject or download just those.",
        html.Div(table, className="plot"),
        tools=[
            dbc.RadioItems(
                tabs(0, 0), state.view.trials, id="trial-tab", inline=True, class_name="tabs"
            ),
            html.Span(id="caution", className="grow", role="status"),
            *review_buttons("trials", state.snapshot.header.uid),
            button("Reject", "x-circle", id="reject", className="edits"),
            button("Enter result", "pencil-square", id="open-result", className="edits"),
            download("Download", file_path(prefix, study, "pending.csv"), id="download-trials"),
            button(
                "Upload results",
                "upload",
                className="edits",
                **upload_target(file_path(prefix, study, "results")),
            ),
            html.Span(unlabelled("Evaluator", picker), className="edits"),
            html.Span(
                button("Verify", "play-fill", primary=True, id="verify", disabled=not evaluators),
                title=verify,
                className="edits",
            ),
        ],
        name="trials-panel",
    )


def tabs(waiting: int, finished: int) -> list[dict[str, Any]]:
    done = f"last {MOST_FINISHED:,} of " * (finished > MOST_FINISHED) + f"{finished:,}"
    return choices({"waiting": f"Waiting ({waiting:,})", "finished": f"Finished ({done})"})


def trial_columns(
    settings: Settings, finished: bool, labels: Sequence[str] = ()
) -> list[dict[str, Any]]:
    looks = {status: f"params.value === '{status}'" for status in ("front", "failed", "running")}
    columns = [
        grids.fixed("id", "Trial", 64),
        grids.fixed("status", "Status", 80, cellClassRules=looks),
    ]
    named = [grids.column(f"l{i}", settings.label(n), numeric=False) for i, n in enumerate(labels)]
    # The first label is mostly the row's name. The others can wait until after the parameters.
    columns += [column | {"flex": 0, "width": 110} for column in named[:1]]
    snug: dict[str, Any] = {"numeric": True, "flex": 0, "width": 96, "widest": 160}
    for index, name in enumerate(settings.objectives):
        label, snug["percent"] = settings.label(name), settings.is_percent(name)
        if name in settings.names("parameter"):
            columns.append(grids.column(f"e{index}", f"{label}, known", **snug))
            continue
        if finished:
            columns.append(grids.column(f"m{index}", label, cellClass="measured-cell", **snug))
        percent = ", true" * snug["percent"]
        estimate = {"function": f"estimateText(params.value, params.data.s{index}{percent})"}
        title = f"{label}, predicted"
        columns.append(
            grids.column(f"e{index}", title, valueFormatter=estimate, cellClass="estimate", **snug)
        )
    why = {"pinned": "right", "cellClass": "why", "tooltipField": "note", "sortable": False}
    columns.append(grids.fixed("note", "Note" if finished else "Why", 420, **why))
    for index, name in enumerate(settings.names("parameter")[:MOST_PARAMETERS]):
        if name not in settings.objectives:
            column = settings.column(name)
            look: dict[str, Any] = {
                "numeric": column.type == "number" or column.has_none,
                "percent": column.is_percent,
            }
            columns.append(grids.column(f"p{index}", settings.label(name), **look))
    return columns + named[1:]


def trial_rows(lines: list[TrialLine]) -> list[dict[str, Any]]:
    return [
        {
            "id": line.id,
            "status": line.status,
            "note": line.note,
            **grids.fields("p", line.parameters),
            **grids.fields("l", line.labels),
            **grids.fields("m", line.measured),
            **grids.fields("e", [pair[0] if pair else None for pair in line.predicted]),
            **grids.fields("s", [pair[1] if pair else None for pair in line.predicted]),
        }
        for line in lines
    ]


def result_dialog() -> Component:
    footer = [
        button("It failed", id="fail-result", className="me-auto"),
        button("Close", id="close-result"),
        button("Save result", primary=True, id="save-result"),
    ]
    form = dialog("result", None, *footer, scrollable=True)
    return html.Div([form, dcc.Store("result-for")], className="dialogs")


def result_form(settings: Settings, trial: Trial, log: str) -> list[Any]:
    tried = [
        part
        for name in settings.names("parameter")
        for part in (
            html.Dt(settings.label(name)),
            html.Dd(settings.shown(name, trial.cells.get(name), 12)),
        )
    ]
    entries = [
        field(
            settings.label(name),
            dbc.Input(
                id={"outcome": index},
                value=None
                if trial.cells.get(name) is None
                else typable(trial.cells[name], settings.column(name)),
                placeholder="such as 12.5%" if settings.is_percent(name) else None,
                disabled=trial.cells.get(name) is not None,
                autofocus=index == 0,
                autocomplete="off",
            ),
        )
        for index, name in enumerate(settings.names("outcome"))
    ]
    origin = f"Proposed by {trial.proposed_by} ({trial.strategy})."
    origin += f" Verified by {trial.verified_by}." if trial.verified_by else ""
    return [
        html.Dl(tried),
        *entries,
        html.P(trial.reason, className="problem") if trial.reason else None,
        html.P(origin, className="muted"),
        html.Pre(log, tabIndex=0) if log else None,
    ]
