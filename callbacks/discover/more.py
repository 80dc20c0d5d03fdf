"""What is folded away under More. None of it is built, or kept up to date, until it is opened."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, set_props
from dash.development.base_component import Component

from gapminer.callbacks.context import Context, PageStore, changed, clicked, notify
from gapminer.callbacks.discover.plots import state_of
from gapminer.callbacks.needs import EDITOR, VIEWER, needs
from gapminer.compute.errors import GapMinerError
from gapminer.dashboard.discover import spread
from gapminer.dashboard.discover.more import PERCENTAGES, more_panels, search_settings_of
from gapminer.studies.setup import changing
from gapminer.studies.views.discover.evaluators import offered
from gapminer.studies.views.discover.target import intervals_of

Fields = dict[str, Any]
_PAGE = State("page", "data")
_KINDS = ("measured", "proposed")
_CONTROLS = ("target", "per", "intervals", "show-measured", "show-proposed", "pca", "strategy")


def register(app: Dash, context: Context) -> None:
    @app.callback(
        Output("more-body", "children"),
        Input("more-wanted", "data"),
        _PAGE,
        prevent_initial_call=True,
    )
    @needs(VIEWER)
    def open_more(view: dict[str, Any], page: PageStore) -> list[Component]:
        clicked(page)
        state = state_of(context, page, view)
        return more_panels(state, bool(offered(context.evaluators(), state.settings)))

    @app.callback(
        Output("histogram", "children"),
        Output("interval-names", "children"),
        *(Output(f"show-{kind}", "options") for kind in _KINDS),
        Output("scree", "children"),
        Input("looks", "data"),
        Input("focus", "data"),
        Input("revision", "data"),
        _PAGE,
    )
    @needs(VIEWER)
    def draw_more(view: dict[str, Any], focus: Any, _: int, page: PageStore) -> tuple[Any, ...]:
        state = state_of(context, page, view, focus)
        intervals = intervals_of(state)
        return (
            spread.histogram(intervals, state.view.hide_measured),
            spread.interval_names(intervals),
            *(spread.interval_options(intervals, kind) for kind in _KINDS),
            spread.scree(state.components.shares),
        )

    app.clientside_callback(
        ClientsideFunction("discover", "control"),
        [Input(name, "value") for name in _CONTROLS],
        prevent_initial_call=True,
    )
    _register_settings(app, context)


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
