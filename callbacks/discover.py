"""The views of the Discover page."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, no_update
from dash.development.base_component import Component

from gapminer.callbacks.context import Context, Page, changed, clicked
from gapminer.callbacks.visitors import visitor_here
from gapminer.dashboard.discover import controls, payloads, progress
from gapminer.dashboard.discover.layout import discover_layout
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
from gapminer.studies.state.handle import Handle
from gapminer.studies.views.address import tolerantly
from gapminer.studies.views.discover.editor import editor_of
from gapminer.studies.views.discover.evaluators import offered
from gapminer.studies.views.discover.overview import overview_of
from gapminer.studies.views.discover.progress import Standing, checks_of, standing_of
from gapminer.studies.views.discover.results import Plane, plane_of, ranked_gaps
from gapminer.studies.views.discover.scene import Scene
from gapminer.studies.views.discover.selection import neighbours_of, selected_of
from gapminer.studies.views.discover.settings import View
from gapminer.studies.views.discover.target import intervals_of

Drawn = tuple[Figure, str]  # a figure, and the note that stands in for an empty one
_NO_PARAMETERS = "No column is a parameter; choose some on the Data page."
_CONTROLS = (
    *("target", "per", "intervals", "show-measured", "show-proposed", "pca", "results-x"),
    *("results-y", "axes", "neighbour-count", "strategy", "batch", "chart", "trial-tab"),
)


def layout(context: Context, handle: Handle, given: Mapping[str, str]) -> Component:
    scene = Scene(handle.snapshot(), tolerantly(View, given), Focus())
    return discover_layout(scene, context.prefix, offered(context.evaluators(), scene.settings))


def scene_of(context: Context, page: Page, view: Mapping[str, Any], focus: Any = None) -> Scene:
    return Scene(context.handle(page).snapshot(), tolerantly(View, view), Focus.of(focus))


def _plot(name: str) -> tuple[Output, Output]:
    return Output(name, "figure"), Output(f"{name}-note", "children")


def _nothing(scene: Scene) -> str:
    """Why there is no point to draw, if there is none."""
    if scene.shown.any() or len(scene.shown_proposals):
        return ""
    if len(scene.shown) or scene.proposals.trials:
        return "The filters leave nothing to show; remove one."
    if scene.snapshot.with_status("failed"):
        return "Every trial so far has failed; the reasons are under Finished."
    return "Nothing has been tried yet; press Search."


def _overview(scene: Scene) -> Drawn:
    if note := _nothing(scene) if scene.measured.space.axes else _NO_PARAMETERS:
        return blank(), note
    return overview_figure(overview_of(scene), scene.view.pca), ""


def _results(scene: Scene, plane: Plane | None) -> Drawn:
    if plane is None:
        gaps = ranked_gaps(scene)
        note = "Press Search to find gaps, or give a column a goal on the Data page."
        return (gaps_figure(gaps), "") if gaps else (blank(), note)
    if plane.is_empty:
        return blank(), _nothing(scene) or "No results yet; verify the proposals."
    return plane_figure(plane), ""


def _learning(scene: Scene, standing: Standing) -> Drawn:
    if scene.view.chart == "accuracy":
        if checks := checks_of(scene):
            return accuracy_figure(scene.target[0], checks, standing.errors), ""
        return blank(), "Verify a proposal to see how its prediction held."
    if standing.errors:
        return error_figure(standing), ""
    if scene.surrogate is None and not standing.training:
        return blank(), "Training was stopped; the next Search starts it again."
    waits = "The model needs an outcome, measured for five configurations."
    return blank(), "Training the first model…" if standing.training else waits


def register(app: Dash, context: Context) -> None:
    @app.callback(
        output={
            "overview": _plot("overview"),
            "results": _plot("results"),
            "scene": Output("scene", "data"),
            "histogram": Output("histogram", "children"),
            "names": Output("interval-names", "children"),
            "ticks": [Output(f"show-{kind}", "options") for kind in ("measured", "proposed")],
            "scree": Output("scree", "children"),
            "count": Output("shown-count", "children"),
        },
        inputs=[Input("looks", "data"), Input("focus", "data"), Input("revision", "data")],
        state=[State("page", "data")],
    )
    def draw(view: dict[str, Any], focus: Any, _: int, page: Page) -> dict[str, Any]:
        scene = scene_of(context, page, view, focus)
        plane = plane_of(scene) if scene.settings.objectives else None
        intervals, editor, handle = intervals_of(scene), editor_of(scene), context.handle(page)
        drawn = [*editor.measured.ids, *editor.front.ids, *editor.proposed.ids]
        pictures = {"pictured": pictured(handle, drawn)}
        return {
            "overview": _overview(scene),
            "results": _results(scene, plane),
            "scene": payloads.scene_payload(scene, editor, plane) | pictures,
            "histogram": controls.histogram(intervals, scene.view.hide_measured),
            "names": controls.interval_names(intervals),
            "ticks": [controls.interval_options(intervals, k) for k in ("measured", "proposed")],
            "scree": controls.scree(scene.components.shares),
            "count": controls.shown_count(scene),
        }

    @app.callback(
        Output("selection", "data"),
        *_plot("neighbours"),
        Input("pick", "data"),
        Input("revision", "data"),
        State("focus", "data"),
        State("page", "data"),
    )
    def select(view: dict[str, Any], _: int, focus: Any, page: Page) -> tuple[Any, ...]:
        scene = scene_of(context, page, view, focus)
        selected, asked = selected_of(scene), [view.get("selected"), view.get("edits")]
        near = neighbours_of(scene, selected) if scene.measured.space.axes else None
        drawn = (blank(), "Nothing else has been measured." if near else _NO_PARAMETERS)
        handle = context.handle(page)
        ids = pictured(handle, [selected.id, *(near.ids if near else ())])
        if near and near.ids:
            urls = {number: row_image_path(context.prefix, handle.uid, number) for number in ids}
            own = None if selected.edited else urls.get(selected.id)
            drawn = (neighbours_figure(near, scene.target_name, urls, own), "")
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
    def learn(_: int, chart: str, target: str, known: Any, page: Page) -> tuple[Any, ...]:
        scene = scene_of(context, page, {"chart": chart, "target": target})
        model: tuple[Any, Any] = (no_update, no_update)
        standing = standing_of(scene)
        if scene.surrogate is None:
            handle = context.handle(page)
            if submit_training(handle, as_viewer=not visitor_here().may("editor")):
                changed(handle)
            standing = replace(standing, training=will_train(handle))
        elif (key := training.model_key(scene.snapshot)) != known:
            model = (payloads.model_payload(scene, scene.surrogate), key)
        said = (progress.rings(standing), progress.stage(standing), progress.caution(standing))
        return *said, *_learning(scene, standing), *model

    @app.callback(
        Output("trust", "is_open"),
        Output("trust-body", "children"),
        Input("open-trust", "n_clicks"),
        State("page", "data"),
        prevent_initial_call=True,
    )
    def open_trust(_: int, page: Page) -> tuple[bool, Any]:
        clicked(page)
        snapshot = context.handle(page).snapshot()
        surrogate = training.ready_surrogate(snapshot)
        return True, trust_report(trust_in(snapshot, surrogate) if surrogate else None)

    # On a page that was just drawn, Dash starts only the callbacks that have an output.
    app.clientside_callback(
        ClientsideFunction("discover", "start"), Output("view", "data"), Input("start", "data")
    )
    for store in ("scene", "model", "selection", "choose"):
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
