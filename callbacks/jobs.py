"""Keep a page in step with its study's jobs, whoever started them."""

import time
from collections.abc import Callable
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, no_update, set_props

from gapminer.callbacks.context import Context, PageStore, changed, clicked
from gapminer.callbacks.followers import LIFE_SECONDS
from gapminer.callbacks.needs import EDITOR, VIEWER, needs
from gapminer.callbacks.visitors import access_here
from gapminer.studies.jobs.queue import Queue
from gapminer.studies.jobs.recovery import recover
from gapminer.studies.views.activity import activity_of

_FOLLOW_SECONDS = 0.15


def register(app: Dash, context: Context) -> None:
    @app.callback(
        Output("activity", "data"),
        Input("poll", "n_intervals"),
        Input("poll-now", "data"),
        State("page", "data"),
        State("activity", "data"),
        prevent_initial_call=True,
    )
    @needs(VIEWER)
    def poll(_polls: int, _now: Any, page: PageStore, known: dict[str, Any]) -> Any:
        if known["active"]:  # With its worker dead, nobody else would end a job.
            recover(context.home)
        if page.get("access") not in (None, access_here()):
            set_props("outdated", {"data": time.time()})
        activity = activity_of(context.handle(page))
        return no_update if activity == known and not activity["active"] else activity

    @app.callback(
        Output("followed", "data"),
        Input("follow", "data"),
        State("page", "data"),
        background=True,
        interval=300,
        progress=[Output("job-progress", "data")],
        running=[(Output("following", "data"), True, False)],
        prevent_initial_call=True,
    )
    @needs(VIEWER)
    def follow(tell: Callable[[list[Any]], None], _: Any, page: PageStore) -> dict[str, Any]:
        handle, told = context.handle(page), None
        deadline = time.monotonic() + LIFE_SECONDS
        while (activity := activity_of(handle))["active"]:
            if time.monotonic() > deadline or not context.followers.still_wanted():
                break
            if activity != told:
                tell([activity])
                told = activity
            time.sleep(_FOLLOW_SECONDS)
        return activity

    # One each: Dash holds a callback back for as long as any of its inputs awaits an answer.
    hear = ClientsideFunction("gapminer", "activity")
    known = (State("page", "data"), State("following", "data"))
    app.clientside_callback(hear, Output("job-shown", "data"), Input("activity", "data"), *known)
    for store in ("job-progress", "followed"):
        app.clientside_callback(hear, Input(store, "data"), *known)

    @app.callback(
        Input("job-cancel", "n_clicks"),
        State("job-shown", "data"),
        State("page", "data"),
        prevent_initial_call=True,
    )
    @needs(EDITOR)
    def cancel(_: int, job: str | None, page: PageStore) -> None:
        clicked(page)
        handle, queue = context.handle(page), Queue(context.home.database)
        if job in [each.id for each in queue.active(handle.uid)]:
            queue.cancel(str(job))
        changed(handle)
