"""What Discover's buttons do."""

import json
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, set_props

from gapminer.callbacks.context import Context, PageStore, changed, clicked, notify
from gapminer.callbacks.discover.plots import state_of
from gapminer.callbacks.needs import EDITOR, VIEWER, needs
from gapminer.compute.errors import GapMinerError, counted
from gapminer.dashboard.discover import trials as parts
from gapminer.dashboard.discover.controls import PERCENTAGES, search_settings_of
from gapminer.studies.jobs import kinds
from gapminer.studies.search import proposing
from gapminer.studies.search.filling import Filling
from gapminer.studies.setup import changing
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.handle import Handle
from gapminer.studies.study import Study
from gapminer.studies.trials.autopilot import Plan
from gapminer.studies.views.discover.selection import selected_of
from gapminer.studies.views.discover.trials import finished, label_names, trial_lines

Ticked = list[dict[str, Any]] | None
Fields = dict[str, Any]
_PAGE = State("page", "data")
_TICKED = State("trials", "selectedRows")
_PICK = State("pick", "data")
_PLAN = ("pilot-budget", "pilot-patience", "batch", "strategy", "evaluator")


def register(app: Dash, context: Context) -> None:
    _register_grid(app, context)
    _register_settings(app, context)
    _register_jobs(app, context)
    _register_results(app, context)


def _register_grid(app: Dash, context: Context) -> None:
    @app.callback(
        Output("trials", "columnDefs"),
        Output("trials", "rowData"),
        Output("trial-tab", "options"),
        Output("trials-note", "children"),
        Input("revision", "data"),
        Input("trial-tab", "value"),
        _PAGE,
    )
    @needs(VIEWER)
    def show_trials(_: int, tab: str, page: PageStore) -> tuple[Any, ...]:
        state = state_of(context, page, {"trials": tab})
        lines, done = trial_lines(state), len(finished(state))
        tabs = parts.tabs(len(state.snapshot.pending), done)
        empty = "No trial has finished yet." if tab == "finished" else "Press Search for proposals."
        columns = parts.trial_columns(state.settings, tab == "finished", label_names(state))
        return columns, parts.trial_rows(lines), tabs, "" if lines else empty

    @app.callback(Input("reject", "n_clicks"), _TICKED, _PICK, _PAGE, prevent_initial_call=True)
    @needs(EDITOR)
    def reject(_: int, ticked: Ticked, view: dict[str, Any], page: PageStore) -> None:
        clicked(page)
        handle, numbers = context.handle(page), _meant(context, page, ticked, view)
        Study(handle).reject(numbers, f"Rejected by {handle.user}.")
        notify(f"Rejected {counted(len(numbers), 'trial')}.")
        set_props("choose", {"data": {"id": None}})
        changed(handle)


def _register_settings(app: Dash, context: Context) -> None:
    fields = {name: State(name, "value") for name in ("budget", "trial-cost", *PERCENTAGES)}
    shared = {"typed": fields, "known": State("search-settings", "data"), "page": _PAGE}

    @app.callback(
        Output("search-settings", "data"),
        inputs={"_": Input("revision", "data"), **shared},
        prevent_initial_call=True,
    )
    @needs(VIEWER)
    def show_settings(_: int, typed: Fields, known: Fields, page: PageStore) -> Fields:
        stored = search_settings_of(context.handle(page).snapshot().settings)
        for name in (name for name in stored if stored[name] != known.get(name)):
            set_props(name, {"value": stored[name]})
            if typed[name] not in (known.get(name), stored[name], ""):
                notify(
                    f"The stored {name} has changed, and replaces your {typed[name]}.", "lasting"
                )
        return stored

    @app.callback(
        inputs={
            "_": Input("save-settings", "n_clicks"),
            "seen": State("revision", "data"),
            **shared,
        },
        prevent_initial_call=True,
    )
    @needs(EDITOR)
    def save_settings(_: int, seen: int, typed: Fields, known: Fields, page: PageStore) -> None:
        clicked(page)
        if any(typed[name] is None for name in PERCENTAGES):
            raise GapMinerError("A percentage is empty or out of range; give one from 0 to 100.")
        # Only what the user changed, so as to undo nothing of a colleague's.
        changes = {
            name.replace("-", "_"): value / 100 if name in PERCENTAGES else value
            for name, value in typed.items()
            if value != known.get(name)
        }
        changing.configure(handle := context.handle(page), changes, seen)
        notify("Saved the budget and the thresholds.")
        changed(handle)


def _meant(context: Context, page: PageStore, ticked: Ticked, view: dict[str, Any]) -> list[int]:
    """The ticked trials, or else the selected one."""
    if ticked:
        return [row["id"] for row in ticked]
    state = state_of(context, page, view)
    number = selected_of(state).id
    if all(trial.id != number for trial in state.snapshot.trials):
        raise GapMinerError("No trial is selected; click or tick one among the proposals.")
    return [number]


def _count(name: str, typed: int | None) -> int:
    """Dash gives None for whatever a number field refuses."""
    if typed is None:
        raise GapMinerError(f"The {name} is out of range; give a whole number, such as 5.")
    return typed


def _known(handle: Handle, focus: Any) -> Focus:
    snapshot = handle.snapshot()
    return snapshot.focus(Focus.of(focus)).within(snapshot.measured.rows)


def _register_jobs(app: Dash, context: Context) -> None:
    @app.callback(
        Input("search", "n_clicks"),
        Input("fill", "n_clicks"),
        State("class", "value"),
        State("strategy", "value"),
        State("batch", "value"),
        State("focus", "data"),
        _PAGE,
        prevent_initial_call=True,
    )
    @needs(EDITOR)
    def search(*given: Any) -> None:
        *_, thin, strategy, count, focus, page = given
        key, handle = clicked(page), context.handle(page)
        if ctx.triggered_id == "fill":
            strategy = Filling(*json.loads(thin))
        kinds.submit_search(
            handle, _count("batch size", count), strategy, _known(handle, focus), key
        )
        set_props("trial-tab", {"value": "waiting"})
        changed(handle)

    @app.callback(
        Input("pilot", "n_clicks"),
        [State(name, "value") for name in _PLAN],
        State("focus", "data"),
        _PAGE,
        prevent_initial_call=True,
    )
    @needs(EDITOR)
    def autopilot(_: int, *given: Any) -> None:
        budget, patience, count, strategy, evaluator, focus, page = given
        key, handle = clicked(page), context.handle(page)
        counts = (_count("number of trials", budget), _count("batch size", count))
        plan = Plan(*counts, strategy, _known(handle, focus), patience)
        kinds.submit_autopilot(handle, context.evaluators(), evaluator, plan, key)
        set_props("trial-tab", {"value": "finished"})
        changed(handle)

    @app.callback(
        Input("verify", "n_clicks"),
        _TICKED,
        State("evaluator", "value"),
        _PAGE,
        prevent_initial_call=True,
    )
    @needs(EDITOR)
    def verify(_: int, ticked: Ticked, evaluator: str, page: PageStore) -> None:
        key, handle = clicked(page), context.handle(page)
        numbers = [row["id"] for row in ticked] if ticked else None
        if numbers and {*numbers} <= {t.id for t in handle.snapshot().with_status("measured")}:
            raise GapMinerError("The ticked trials are measured already; tick some that wait.")
        kinds.submit_verification(handle, context.evaluators(), evaluator, numbers, key)
        changed(handle)

    @app.callback(
        Input("save-draft", "n_clicks"),
        Input("verify-draft", "n_clicks"),
        _PICK,
        State("evaluator", "value"),
        _PAGE,
        prevent_initial_call=True,
    )
    @needs(EDITOR)
    def use_draft(
        _save: int, _verify: int, view: dict[str, Any], name: str, page: PageStore
    ) -> None:
        key, handle = clicked(page), context.handle(page)
        selected = selected_of(state_of(context, page, view))
        number = selected.id
        if selected.edited or selected.status not in ("proposed", "running", "failed"):
            replacing = number if selected.status == "proposed" else None
            number = proposing.add(handle, selected.parameters, replacing)
        set_props("choose", {"data": {"id": number}})
        try:
            if ctx.triggered_id == "verify-draft":
                kinds.submit_verification(handle, context.evaluators(), name, [number], key)
            else:
                notify(f"Saved as trial {number}.")
        finally:
            changed(handle)


def _register_results(app: Dash, context: Context) -> None:
    @app.callback(
        Output("result", "is_open"),
        Output("result-title", "children"),
        Output("result-body", "children"),
        Output("result-for", "data"),
        Input("open-result", "n_clicks"),
        _TICKED,
        _PICK,
        _PAGE,
        prevent_initial_call=True,
    )
    @needs(EDITOR)
    def open_result(
        _: int, ticked: Ticked, view: dict[str, Any], page: PageStore
    ) -> tuple[Any, ...]:
        clicked(page)
        handle, number = context.handle(page), _meant(context, page, ticked, view)[0]
        settings = handle.snapshot().settings
        with handle.reading() as transaction:
            trial, log = transaction.trial(number), transaction.log(number)
        about = {"trial": number, "outcomes": settings.names("outcome")}
        return (
            True,
            f"Trial {number}, {trial.status}",
            parts.result_form(settings, trial, log),
            about,
        )

    @app.callback(
        Output("result", "is_open", allow_duplicate=True),
        Input("save-result", "n_clicks"),
        Input({"outcome": ALL}, "n_submit"),
        Input("fail-result", "n_clicks"),
        Input("close-result", "n_clicks"),
        State({"outcome": ALL}, "value"),
        State("result-for", "data"),
        _PAGE,
        prevent_initial_call=True,
    )
    @needs(EDITOR)
    def close_result(*given: Any) -> bool:
        *_, typed, about, page = given
        clicked(page)
        study = Study(context.handle(page))
        if ctx.triggered_id == "fail-result":
            study.fail(about["trial"])
        elif ctx.triggered_id != "close-result":
            row = {"trial": about["trial"], **dict(zip(about["outcomes"], typed, strict=True))}
            recorded = study.record(row, retrain=False)
            if recorded.blank:
                raise GapMinerError("No outcome is filled in; type one, or mark the trial failed.")
            notify(str(recorded))
        changed(study.handle)
        return False
