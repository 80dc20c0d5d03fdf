"""What Discover's buttons do."""

import json
from typing import Any

from dash import Dash, Input, State, ctx, set_props

from gapminer.callbacks.context import Context, PageStore, changed, clicked, notify
from gapminer.callbacks.discover.plots import state_of
from gapminer.callbacks.needs import EDITOR, needs
from gapminer.compute.errors import GapMinerError
from gapminer.compute.propose.strategies import STRATEGIES
from gapminer.dashboard.links import page_path
from gapminer.studies.jobs import kinds
from gapminer.studies.search import proposing
from gapminer.studies.search.filling import Filling
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.handle import Handle
from gapminer.studies.storage.cache import digest_of
from gapminer.studies.study import Study
from gapminer.studies.trials.autopilot import Plan
from gapminer.studies.views.address import tolerantly
from gapminer.studies.views.discover.selection import selected_of
from gapminer.studies.views.discover.settings import DiscoverView

_PAGE = State("page", "data")
_PICK = State("pick", "data")
_VIEW = State("view", "data")
_FOCUS = State("focus", "data")


def _count(name: str, typed: int | None) -> int:
    """Dash gives None for whatever a number field refuses."""
    if typed is None:
        raise GapMinerError(f"The {name} is out of range; give a whole number, such as 5.")
    return typed


def _strategy(view: dict[str, Any] | None) -> str:
    """From the view, since its field is there only once More has been opened."""
    strategy = tolerantly(DiscoverView, view or {}).strategy
    return strategy if strategy in STRATEGIES else "auto"


def _known(handle: Handle, focus: Any) -> Focus:
    snapshot = handle.snapshot()
    return snapshot.focus(Focus.of(focus)).within(snapshot.measured.rows)


def register(app: Dash, context: Context) -> None:
    _register_searches(app, context)
    _register_trials(app, context)


def _register_searches(app: Dash, context: Context) -> None:
    batch = State("batch", "value")

    def submit(page: PageStore, count: int | None, how: str | Filling, focus: Any) -> None:
        handle = context.handle(page)
        size = _count("number of proposals", count)
        kinds.submit_search(handle, size, how, _known(handle, focus), clicked(page))
        changed(handle)

    @app.callback(
        Input("search", "n_clicks"), batch, _VIEW, _FOCUS, _PAGE, prevent_initial_call=True
    )
    @needs(EDITOR)
    def search(_: int, count: int | None, view: Any, focus: Any, page: PageStore) -> None:
        clicked(page)
        submit(page, count, _strategy(view), focus)

    @app.callback(
        Input("fill", "n_clicks"),
        batch,
        State("class", "value"),
        _FOCUS,
        _PAGE,
        prevent_initial_call=True,
    )
    @needs(EDITOR)
    def fill(_: int, count: int | None, thin: str, focus: Any, page: PageStore) -> None:
        clicked(page)
        submit(page, count, Filling(*json.loads(thin)), focus)

    @app.callback(Input("search-there", "data"), _PAGE, prevent_initial_call=True)
    @needs(EDITOR)
    def search_there(asked: dict[str, Any], page: PageStore) -> None:
        """For the exploring pages. A double click has one key, and so makes one batch."""
        clicked(page)
        # The store outlives its page, and Dash would fire it again on the next one.
        set_props("search-there", {"data": None})
        if page["page"] == "discover":
            return
        handle, usual = context.handle(page), DiscoverView()
        key = digest_of(page["study"], page["visit"], asked["focus"])[:32]
        kinds.submit_search(
            handle, usual.batch, usual.strategy, _known(handle, asked["focus"]), key
        )
        query = context.query(page, Focus.of(asked["focus"]))
        set_props(
            "destination", {"data": page_path(context.prefix, page["name"], "discover") + query}
        )

    @app.callback(
        Input("pilot", "n_clicks"),
        [State(name, "value") for name in ("pilot-budget", "pilot-patience", "evaluator", "batch")],
        _VIEW,
        _FOCUS,
        _PAGE,
        prevent_initial_call=True,
    )
    @needs(EDITOR)
    def autopilot(_: int, *given: Any) -> None:
        budget, patience, evaluator, count, view, focus, page = given
        key, handle = clicked(page), context.handle(page)
        counts = (_count("number of trials", budget), _count("number of proposals", count))
        plan = Plan(*counts, _strategy(view), _known(handle, focus), patience)
        kinds.submit_autopilot(handle, context.evaluators(), evaluator, plan, key)
        changed(handle)


def _register_trials(app: Dash, context: Context) -> None:
    @app.callback(Input("reject", "n_clicks"), _PICK, _PAGE, prevent_initial_call=True)
    @needs(EDITOR)
    def reject(_: int, view: dict[str, Any], page: PageStore) -> None:
        clicked(page)
        handle, selected = context.handle(page), selected_of(state_of(context, page, view))
        if selected.status != "proposed" or selected.id != view.get("selected"):
            raise GapMinerError("No waiting proposal is selected; click one in the list.")
        Study(handle).reject([selected.id], f"Rejected by {handle.user}.")
        notify(f"Rejected trial {selected.id}.")
        set_props("choose", {"data": {"id": None}})
        changed(handle)

    @app.callback(
        Input("verify", "n_clicks"), State("evaluator", "value"), _PAGE, prevent_initial_call=True
    )
    @needs(EDITOR)
    def verify(_: int, evaluator: str, page: PageStore) -> None:
        key, handle = clicked(page), context.handle(page)
        kinds.submit_verification(handle, context.evaluators(), evaluator, None, key)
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
