"""The Data page: its columns, its rules and its rows."""

import math
from collections.abc import Mapping
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, no_update, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from gapminer.callbacks.context import Context, PageStore, changed, clicked, notify
from gapminer.callbacks.contract import Page
from gapminer.callbacks.data import (
    batches,
    candidates,
    checkup,
    corrections,
    knowledge,
    names,
    reading,
)
from gapminer.callbacks.needs import EDITOR, VIEWER, needs
from gapminer.callbacks.visitors import visitor, visitor_here
from gapminer.compute.errors import GapMinerError, counted
from gapminer.dashboard.about import About
from gapminer.dashboard.data import layout as parts
from gapminer.dashboard.data.columns import PAGE_SIZE, columns_table
from gapminer.dashboard.data.corrections import more_menu
from gapminer.dashboard.data.reading import reading_notes
from gapminer.dashboard.libraries import CONTROLS, GRIDS
from gapminer.studies.rows import excluding
from gapminer.studies.setup import changing
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.cache import digest_of
from gapminer.studies.team.ownership import is_deletable
from gapminer.studies.views.data.column_edits import changes_for
from gapminer.studies.views.data.columns import column_views
from gapminer.studies.views.data.rows import window


def layout(context: Context, handle: Handle, _: Mapping[str, str]) -> Component:
    snapshot = handle.snapshot()
    editable = visitor_here().may("editor") and snapshot.header.archived_at is None
    with handle.reading() as transaction:
        deletable = is_deletable(transaction.connection, visitor(), handle.uid)
    more = more_menu(snapshot.header, visitor_here().may("editor"), deletable)
    return parts.data_layout(context.prefix, snapshot.header, snapshot.settings, editable, more)


def _look(snapshot: Snapshot) -> str:
    return digest_of(snapshot.version)


def register(app: Dash, context: Context) -> None:
    _register_settings(app, context)
    _register_edits(app, context)
    _register_rows(app, context)
    candidates.register(app, context)
    knowledge.register(app, context)
    checkup.register(app, context)
    reading.register(app, context)
    names.register(app, context)
    batches.register(app, context)
    corrections.register(app, context)


def _register_settings(app: Dash, context: Context) -> None:
    @app.callback(
        Output("columns", "children"),
        Output("column-page", "max_value"),
        Output("column-page", "class_name"),
        Output("goals", "children"),
        Output("reading", "children"),
        Output("constraints", "children"),
        Output("when-parameter", "options"),
        Output("same-parameter", "options"),
        Output("drawn", "data"),
        Input("revision", "data"),
        Input("column-page", "active_page"),
        State("drawn", "data"),
        State("page", "data"),
    )
    @needs(VIEWER)
    def show(_: int, number: int | None, drawn: str | None, page: PageStore) -> tuple[Any, ...]:
        snapshot = context.handle(page).snapshot()
        # Redrawing takes away what the user is typing, so only a change of these does it.
        if ctx.triggered_id == "revision" and drawn == _look(snapshot):
            raise PreventUpdate
        settings = snapshot.settings
        pages = math.ceil((len(settings.columns) + len(settings.derived)) / PAGE_SIZE)
        first = (min(number or 1, pages) - 1) * PAGE_SIZE
        return (
            columns_table(
                column_views(snapshot.measured, slice(first, first + PAGE_SIZE)),
                snapshot.header.uid,
            ),
            pages,
            "" if pages > 1 else "d-none",
            parts.goals_line(settings),
            reading_notes(snapshot.imports),
            parts.constraint_list(settings),
            settings.names("parameter"),
            settings.names("parameter"),
            _look(snapshot),
        )


def _saved(name: str, field: str, before: Snapshot, after: Snapshot) -> tuple[str, str]:
    was_set, is_set = (name in each.settings.names("parameter") for each in (before, after))
    if field.startswith("goal") and was_set and not is_set:
        advice = "If you set it and do not measure it, change its role back to Parameter."
        return f"Saved {name} as an outcome. {advice}", "lasting"
    return f"Saved {name}.", "success"


def _register_edits(app: Dash, context: Context) -> None:
    app.clientside_callback(ClientsideFunction("data", "editDone"), Input("edit-done", "data"))

    @app.callback(
        Input("column-edit", "data"),
        State("drawn", "data"),
        State("page", "data"),
        prevent_initial_call=True,
    )
    @needs(EDITOR)
    def edit_column(edit: dict[str, Any], drawn: str | None, page: PageStore) -> None:
        clicked(page)
        handle = context.handle(page)
        set_props("edit-done", {"data": edit.get("at")})
        before, change = handle.snapshot(), (edit["column"], edit["field"], edit["value"])
        try:
            changing.configure(handle, lambda now: changes_for(now, *change), edit.get("seen"))
        except GapMinerError as error:
            notify(str(error), "danger")
            set_props("drawn", {"data": None})  # The control goes back to what is stored.
            set_props("revision", {"data": before.header.revision})
            return
        if edit["field"] in ("low", "high") and drawn == _look(before):
            set_props("drawn", {"data": _look(handle.snapshot())})
        notify(*_saved(edit["column"], edit["field"], before, handle.snapshot()))
        changed(handle)

    @app.callback(
        Output("constraint", "value"),
        Input("add-constraint", "n_clicks"),
        Input("constraint", "n_submit"),
        State("constraint", "value"),
        State("page", "data"),
        prevent_initial_call=True,
    )
    @needs(EDITOR)
    def add_constraint(_clicks: int, _submits: int, text: str | None, page: PageStore) -> str:
        clicked(page)
        if not (text or "").strip():
            raise GapMinerError("The constraint is empty; write a rule such as 'a <= b'.")
        handle = context.handle(page)
        changing.configure(handle, lambda now: {"constraints": [*now.constraints, text]})
        changed(handle)
        return ""

    @app.callback(
        Output("when", "value"),
        Input("add-when", "n_clicks"),
        Input("when", "n_submit"),
        State("when-parameter", "value"),
        State("when", "value"),
        State("revision", "data"),
        State("page", "data"),
        prevent_initial_call=True,
    )
    @needs(EDITOR)
    def add_condition(
        _clicks: int, _submits: int, name: str | None, text: str | None, seen: int, page: PageStore
    ) -> str:
        clicked(page)
        if not name or not (text or "").strip():
            raise GapMinerError("The condition is incomplete; choose a parameter and write a rule.")
        changing.configure(handle := context.handle(page), {"when": {name: text}}, seen)
        changed(handle)
        return ""

    @app.callback(
        Output("formula", "value"),
        Output("formula-name", "value"),
        Input("add-derived", "n_clicks"),
        Input("formula", "n_submit"),
        State("formula", "value"),
        State("formula-name", "value"),
        State("revision", "data"),
        State("page", "data"),
        prevent_initial_call=True,
    )
    @needs(EDITOR)
    def add_derived(
        _clicks: int, _submits: int, text: str | None, name: str | None, seen: int, page: PageStore
    ) -> tuple[str, str]:
        clicked(page)
        if not (text := (text or "").strip()):
            raise GapMinerError("The formula is empty; write arithmetic such as 'a / b'.")
        handle = context.handle(page)
        changing.configure(handle, {"derived": {(name or "").strip() or text: text}}, seen)
        changed(handle)
        return "", ""

    @app.callback(Input("removal", "data"), State("page", "data"), prevent_initial_call=True)
    @needs(EDITOR)
    def remove(removal: dict[str, Any], page: PageStore) -> None:
        clicked(page)
        handle, name = context.handle(page), removal["column"]
        if removal["what"] in ("derived", "when"):
            changing.configure(handle, {removal["what"]: {name: None}})
        elif removal["what"] == "same":
            changing.configure(handle, lambda now: {"same": [n for n in now.same if n != name]})
        elif removal["what"] == "follows":
            changing.configure(
                handle,
                lambda now: {"follows": {n: None for n, by in now.follows.items() if by == name}},
            )
        else:
            changing.configure(
                handle, lambda now: {"constraints": [r for r in now.constraints if r != name]}
            )
        changed(handle)


def _register_rows(app: Dash, context: Context) -> None:
    @app.callback(Output("exports", "children"), Input("focus", "data"), State("page", "data"))
    @needs(VIEWER)
    def offer(focus: Any, page: PageStore) -> Component:
        query = context.query(page, Focus.of(focus))
        return parts.export_menu(context.prefix, page["name"], query)

    @app.callback(
        Output("rows", "columnDefs"),
        Output("rows-version", "data"),
        Input("revision", "data"),
        Input("focus", "data"),
        State("rows-version", "data"),
        State("page", "data"),
    )
    @needs(VIEWER)
    def describe(_: int, focus: Any, known: str | None, page: PageStore) -> tuple[Any, Any]:
        snapshot = context.handle(page).snapshot()
        if (version := digest_of(snapshot.version, focus)) == known:
            return no_update, no_update
        return parts.row_columns(snapshot.settings), version

    app.clientside_callback(
        ClientsideFunction("data", "reloadRows"),
        Input("rows-version", "data"),
        State("page", "data"),
        prevent_initial_call=True,
    )

    @app.callback(
        Output("rows", "getRowsResponse"),
        Output("row-count", "children"),
        Input("rows", "getRowsRequest"),
        State("focus", "data"),
        State("page", "data"),
        prevent_initial_call=True,
    )
    @needs(VIEWER)
    def rows(request: dict[str, Any] | None, focus: Any, page: PageStore) -> tuple[Any, str]:
        if not request:
            raise PreventUpdate
        snapshot = context.handle(page).snapshot()
        sort = next(iter(request.get("sortModel") or ()), {"colId": "id", "sort": "asc"})
        by = int(sort["colId"][1:]) if sort["colId"][1:].isdigit() else sort["colId"]
        ends = (request["startRow"], request["endRow"])
        found, total = window(snapshot, Focus.of(focus), *ends, by, sort["sort"] == "desc")
        everything = len(snapshot.measured.table)
        count = ("" if total == everything else f"{total:,} of ") + counted(everything, "row")
        if snapshot.excluded:
            count += f", {len(snapshot.excluded):,} excluded"
        return {"rowData": parts.row_data(found), "rowCount": total}, count

    @app.callback(
        Input("exclude", "n_clicks"),
        Input("include", "n_clicks"),
        State("rows", "selectedRows"),
        State("page", "data"),
        prevent_initial_call=True,
    )
    @needs(EDITOR)
    def exclude(_out: int, _in: int, ticked: list[dict[str, Any]] | None, page: PageStore) -> None:
        clicked(page)
        if not ticked:
            raise GapMinerError("No row is ticked; tick some in the table first.")
        handle, out = context.handle(page), ctx.triggered_id == "exclude"
        excluding.set_excluded(handle, [row["id"] for row in ticked], out)
        notify(f"{'Excluded' if out else 'Included'} {counted(len(ticked), 'row')}.")
        changed(handle)


PAGE = Page(
    "data",
    layout,
    register,
    About("Was my file read correctly? What may vary, and what do I want?", "cache"),
    answers={"column-names": names.column_names, **corrections.ANSWERS},
    libraries=(CONTROLS, GRIDS),
)
