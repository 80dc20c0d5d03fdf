"""The views of the Discover page."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, no_update

from gapminer.callbacks.context import Context, PageStore, changed, clicked
from gapminer.callbacks.needs import VIEWER, needs
from gapminer.callbacks.visitors import visitor_here
from gapminer.dashboard.discover import controls, payloads
from gapminer.dashboard.discover.progress import caution, rings, stage
from gapminer.dashboard.discover.trust import trust_report
from gapminer.dashboard.figures.learning import accuracy_figure, error_figure
from gapminer.dashboard.figures.neighbours import neighbours_figure
from gapminer.dashboard.figures.overview import overview_figure
from gapminer.dashboard.figures.results import gaps_figure, plane_figure
from gapminer.dashboard.figures.style import Figure, blank
from gapminer.dashboard.links import row_image_path
from gapminer.studies.jobs.kinds import submit_training, will_train
from gapminer.studies.rows.images import pictured
from gapminer.studies.search import training
from gapminer.studies.search.trust import trust_in
from gapminer.studies.state.focus import Focus
from gapminer.studies.views.address import tolerantly
from gapminer.studies.views.discover.editor import editor_of
from gapminer.studies.views.discover.overview import overview_of
from gapminer.studies.views.discover.progress import SearchProgress, checks_of, progress_of
from gapminer.studies.views.discover.results import Plane, plane_of, ranked_gaps
from gapminer.studies.views.discover.selection import neighbours_of, selected_of
from gapminer.studies.views.discover.settings import DiscoverView
from gapminer.studies.views.discover.state import DiscoverState
from gapminer.studies.views.discover.target import intervals_of

Drawn = tuple[Figure, str]  # a figure, and the note that stands in for an empty one
_NO_PARAMETERS = "No column is a parameter; choose some on the Data page."
_CONTROLS = (
    *("target", "per", "intervals", "show-measured", "show-proposed", "pca", "results-x"),
    *("results-y", "axes", "neighbour-count", "strategy", "batch", "chart", "trial-tab"),
)


def state_of(
    context: Context, page: PageStore, view: Mapping[str, Any], focus: Any = None
) -> DiscoverState:
    return DiscoverState(
        context.handle(page).snapshot(), tolerantly(DiscoverView, view), Focus.of(focus)
    )


def _plot(name: str) -> tuple[Output, Output]:
    return Output(name, "figure"), Output(f"{name}-note", "children")


def _nothing(state: DiscoverState) -> str:
    """Why there is no point to draw, if there is none."""
    if state.shown.any() or len(state.shown_proposals):
        return ""
    if len(state.shown) or state.proposals.trials:
        return "The filters leave nothing to show; remove one."
    if state.snapshot.with_status("failed"):
        return "Every trial so far has failed; the reasons are under Finished."
    return "Nothing has been tried yet; press Search."


def _overview(state: DiscoverState) -> Drawn:
    if note := _nothing(state) if state.measured.space.axes else _NO_PARAMETERS:
        return blank(), note
    return overview_figure(overview_of(state), state.view.pca), ""


def _results(state: DiscoverState, plane: Plane | None) -> Drawn:
    if plane is None:
        gaps = ranked_gaps(state)
        note = "Press Search to find gaps, or give a column a goal on the Data page."
        return (gaps_figure(gaps), "") if gaps else (blank(), note)
    if plane.is_empty:
        return blank(), _nothing(state) or "No results yet; verify the proposals."
    return plane_figure(plane), ""


def _learning(state: DiscoverState, progress: SearchProgress) -> Drawn:
    if state.view.chart == "accuracy":
        if checks := checks_of(state):
            return accuracy_figure(state.target[0], checks, progress.errors), ""
        return blank(), "Verify a proposal to see how its prediction held."
    if progress.errors:
        return error_figure(progress), ""
    if state.surrogate is None and not progress.training:
        return blank(), "Training was stopped; the next Search starts it again."
    waits = "The model needs an outcome, measured for five configurations."
    return blank(), "Training the first model…" if progress.training else waits


def register(app: Dash, context: Context) -> None:
    @app.callback(
        output={
            "overview": _plot("overview"),
            "results": _plot("results"),
            "plot_data": Output("plot-data", "data"),
            "histogram": Output("histogram", "children"),
            "names": Output("interval-names", "children"),
            "ticks": [Output(f"show-{kind}", "options") for kind in ("measured", "proposed")],
            "scree": Output("scree", "children"),
            "count": Output("shown-count", "children"),
        },
        inputs=[Input("looks", "data"), Input("focus", "data"), Input("revision", "data")],
        state=[State("page", "data")],
    )
    @needs(VIEWER)
    def draw(view: dict[str, Any], focus: Any, _: int, page: PageStore) -> dict[str, Any]:
        state = state_of(context, page, view, focus)
        plane = plane_of(state) if state.settings.objectives else None
        intervals, editor, handle = intervals_of(state), editor_of(state), context.handle(page)
        drawn = [*editor.measured.ids, *editor.front.ids, *editor.proposed.ids]
        pictures = {"pictured": pictured(handle, drawn)}
        return {
            "overview": _overview(state),
            "results": _results(state, plane),
            "plot_data": payloads.plot_data_payload(state, editor, plane) | pictures,
            "histogram": controls.histogram(intervals, state.view.hide_measured),
            "names": controls.interval_names(intervals),
            "ticks": [controls.interval_options(intervals, k) for k in ("measured", "proposed")],
            "scree": controls.scree(state.components.shares),
            "count": controls.shown_count(state),
        }

    @app.callback(
        Output("selection", "data"),
        *_plot("neighbours"),
        Input("pick", "data"),
        Input("revision", "data"),
        State("focus", "data"),
        State("page", "data"),
    )
    @needs(VIEWER)
    def select(view: dict[str, Any], _: int, focus: Any, page: PageStore) -> tuple[Any, ...]:
        state = state_of(context, page, view, focus)
        selected, asked = selected_of(state), [view.get("selected"), view.get("edits")]
        near = neighbours_of(state, selected) if state.measured.space.axes else None
        drawn = (blank(), "Nothing else has been measured." if near else _NO_PARAMETERS)
        handle = context.handle(page)
        ids = pictured(handle, [selected.id, *(near.ids if near else ())])
        if near and near.ids:
            urls = {number: row_image_path(context.prefix, handle.uid, number) for number in ids}
            own = None if selected.edited else urls.get(selected.id)
            drawn = (neighbours_figure(near, state.target_name, urls, own), "")
        return payloads.selection_payload(asked, selected, near) | {"pictured": ids}, *drawn

    @app.callback(
        Output("rings", "children"),
        Output("stage", "children"),
        Output("caution", "children"),
        *_plot("learning"),
        Output("model", "data"),
        Output("model-key", "data"),
        Input("revision", "data"),
        Input("chart", "value"),
        Input("target", "value"),
        State("model-key", "data"),
        State("page", "data"),
    )
    @needs(VIEWER)
    def learn(_: int, chart: str, target: str, known: Any, page: PageStore) -> tuple[Any, ...]:
        state = state_of(context, page, {"chart": chart, "target": target})
        model: tuple[Any, Any] = (no_update, no_update)
        progress = progress_of(state)
        if state.surrogate is None:
            handle = context.handle(page)
            if submit_training(handle, as_viewer=not visitor_here().may("editor")):
                changed(handle)
            progress = replace(progress, training=will_train(handle))
        elif (key := training.model_key(state.snapshot)) != known:
            model = (payloads.model_payload(state, state.surrogate), key)
        said = (rings(progress), stage(progress), caution(progress))
        return *said, *_learning(state, progress), *model

    @app.callback(
        Output("trust", "is_open"),
        Output("trust-body", "children"),
        Input("open-trust", "n_clicks"),
        State("page", "data"),
        prevent_initial_call=True,
    )
    @needs(VIEWER)
    def open_trust(_: int, page: PageStore) -> tuple[bool, Any]:
        clicked(page)
        snapshot = context.handle(page).snapshot()
        surrogate = training.ready_surrogate(snapshot)
        return True, trust_report(trust_in(snapshot, surrogate) if surrogate else None)

    # On a page that was just drawn, Dash starts only the callbacks that have an output.
    app.clientside_callback(
        ClientsideFunction("discover", "start"), Output("view", "data"), Input("start", "data")
    )
    app.clientside_callback(ClientsideFunction("discover", "plotData"), Input("plot-data", "data"))
    for store in ("model", "selection", "choose"):
        app.clientside_callback(ClientsideFunction("discover", store), Input(store, "data"))
    app.clientside_callback(
        ClientsideFunction("discover", "control"),
        [Input(name, "value") for name in _CONTROLS],
        prevent_initial_call=True,
    )
    app.clientside_callback(ClientsideFunction("discover", "cell"), Input("trials", "cellClicked"))
    app.clientside_callback(
        ClientsideFunction("discover", "untick"),
        Input("trials", "rowData"),
        State("trials", "selectedRows"),
    )
    app.clientside_callback(
        ClientsideFunction("discover", "ticked"),
        Output("download-trials", "href"),
        Input("trials", "selectedRows"),
        Input("trial-tab", "value"),
        State("download-trials", "href"),
    )
