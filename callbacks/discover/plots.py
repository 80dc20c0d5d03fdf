"""The views of the Discover page."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, no_update

from gapminer.callbacks.context import Context, PageStore, changed, clicked
from gapminer.callbacks.needs import VIEWER, needs
from gapminer.callbacks.visitors import visitor_here
from gapminer.dashboard.discover import payloads
from gapminer.dashboard.discover.progress import caution, rings, stage
from gapminer.dashboard.discover.spread import shown_count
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
from gapminer.studies.views.discover.opening import opening
from gapminer.studies.views.discover.overview import overview_of
from gapminer.studies.views.discover.progress import SearchProgress, checks_of, progress_of
from gapminer.studies.views.discover.results import Plane, plane_of, ranked_gaps
from gapminer.studies.views.discover.selection import neighbours_of, selected_of
from gapminer.studies.views.discover.settings import DiscoverView
from gapminer.studies.views.discover.state import DiscoverState

Drawn = tuple[Figure, str]  # a figure, and the note that stands in for an empty one
_NO_PARAMETERS = "Nothing is varied yet; choose the settings on the Data page."
_CONTROLS = ("results-x", "results-y", "axes", "neighbour-count", "batch", "chart")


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
        return "Every trial so far has failed; the reasons are on Trials."
    return "Nothing has been tried yet; press Propose."


def _overview(state: DiscoverState) -> Drawn:
    if note := _nothing(state) if state.measured.space.axes else _NO_PARAMETERS:
        return blank(), note
    return overview_figure(overview_of(state), state.view.pca), ""


def _results(state: DiscoverState, plane: Plane | None) -> Drawn:
    if plane is None:
        gaps = ranked_gaps(state)
        note = "Press Propose to find gaps, or give a column a goal on the Data page."
        return (gaps_figure(gaps), "") if gaps else (blank(), note)
    if plane.is_empty:
        return blank(), _nothing(state) or "No results yet; run the proposals."
    return plane_figure(plane), ""


def _learning(state: DiscoverState, progress: SearchProgress) -> Drawn:
    if state.view.chart == "accuracy":
        if checks := checks_of(state):
            return accuracy_figure(state.target[0], checks, progress.errors), ""
        return blank(), "Run a proposal to see how its prediction held."
    if progress.errors:
        return error_figure(progress), ""
    if state.surrogate is None and not progress.training and len(state.measured.rows):
        return blank(), "Training was stopped; the next Propose starts it again."
    waits = "The model needs results for five different rows."
    return blank(), "Training the first model…" if progress.training else waits


def register(app: Dash, context: Context) -> None:
    @app.callback(
        output={
            "overview": _plot("overview"),
            "results": _plot("results"),
            "plot_data": Output("plot-data", "data"),
            "opening": Output("opening", "children"),
            "count": Output("shown-count", "children"),
        },
        inputs=[Input("looks", "data"), Input("focus", "data"), Input("revision", "data")],
        state=[State("page", "data")],
    )
    @needs(VIEWER)
    def draw(view: dict[str, Any], focus: Any, _: int, page: PageStore) -> dict[str, Any]:
        state = state_of(context, page, view, focus)
        plane = plane_of(state) if state.settings.objectives else None
        editor, handle = editor_of(state), context.handle(page)
        drawn = [*editor.measured.ids, *editor.front.ids, *editor.proposed.ids]
        pictures = {"pictured": pictured(handle, drawn)}
        return {
            "overview": _overview(state),
            "results": _results(state, plane),
            "plot_data": payloads.plot_data_payload(state, editor, plane) | pictures,
            "opening": opening(state),
            "count": shown_count(state),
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
        Input("learnt", "data"),
        State("model-key", "data"),
        State("page", "data"),
    )
    @needs(VIEWER)
    def learn(_: int, view: dict[str, Any] | None, known: Any, page: PageStore) -> tuple[Any, ...]:
        state = state_of(context, page, view or {})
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
