"""The Trials page: what to run next, and where the results go."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output
from dash.development.base_component import Component
from pydantic import TypeAdapter, ValidationError

from gapminer.callbacks.answers import Answer
from gapminer.callbacks.context import Context
from gapminer.callbacks.contract import Page
from gapminer.callbacks.trials import actions
from gapminer.callbacks.visitors import visitor_here
from gapminer.compute.errors import GapMinerError, whole_number
from gapminer.dashboard.about import About
from gapminer.dashboard.trials.layout import trials_layout
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.ids import id_list
from gapminer.studies.trials.typed_results import Typed, already_stored
from gapminer.studies.views.discover.evaluators import offered
from gapminer.studies.views.trials.past import FIRST_SHOWN, story_of
from gapminer.studies.views.trials.state import jobs_of, trials_state

_TYPED = TypeAdapter(list[Typed])


def layout(context: Context, handle: Handle, _: Mapping[str, str]) -> Component:
    snapshot, who = handle.recent_snapshot(), visitor_here()
    return trials_layout(
        trials_state(handle),
        snapshot.header,
        context.prefix,
        user=who.name,
        editable=who.may("editor") and snapshot.header.archived_at is None,
        evaluators=offered(context.evaluators(), snapshot.settings),
        evaluator=snapshot.settings.evaluator,
    )


def register(app: Dash, context: Context) -> None:
    # Without an output, Dash would not call it as the page appears.
    app.clientside_callback(
        ClientsideFunction("trials", "start"),
        Output("trials-drawn", "data"),
        Input("trials-start", "data"),
    )
    actions.register(app, context)


def _state(handle: Handle, asked: Mapping[str, Any]) -> dict[str, Any]:
    past = whole_number("The number of past trials", asked.get("past", FIRST_SHOWN), 1)
    return asdict(trials_state(handle, past))


def _story(handle: Handle, asked: Mapping[str, Any]) -> dict[str, Any]:
    (number,) = id_list([asked.get("trial", 0)])
    snapshot = handle.recent_snapshot()
    snapshot.trial(number)  # It refuses an unknown one.
    with handle.reading() as transaction:
        log = transaction.log(number)
    return asdict(story_of(snapshot, number, log))


def _stored(handle: Handle, asked: Mapping[str, Any]) -> dict[str, Any]:
    try:
        typed = _TYPED.validate_python(asked.get("typed", []))
    except ValidationError:
        raise GapMinerError("The unsaved results are damaged; discard them.") from None
    snapshot = handle.recent_snapshot()
    trials = (snapshot.by_id.get(row.trial) for row in typed)
    return {
        "stored": already_stored(snapshot, typed),
        "statuses": {trial.id: trial.status for trial in trials if trial},
    }


_ANSWERS: dict[str, Answer] = {
    "trials": _state,
    "trials-jobs": lambda handle, _: asdict(jobs_of(handle)),
    "trials-stored": _stored,
    "trial": _story,
}
PAGE = Page(
    "trials",
    layout,
    register,
    About("What do I run next, and where do the results go?", "cache"),
    answers=_ANSWERS,
    libraries=(),
)
