"""What the Trials page's buttons do."""

from contextlib import suppress
from dataclasses import asdict

from dash import Dash

from gapminer.callbacks.actions import Id, Key, Reply, action_on
from gapminer.callbacks.context import Context
from gapminer.callbacks.needs import EDITOR, needs
from gapminer.compute.errors import GapMinerError, counted, numbered
from gapminer.studies.jobs import kinds
from gapminer.studies.setup import changing
from gapminer.studies.state.handle import Handle
from gapminer.studies.storage.cache import digest_of
from gapminer.studies.study import Study
from gapminer.studies.trials.doubts import DoubtError
from gapminer.studies.trials.entries import Recorded
from gapminer.studies.trials.typed_results import (
    Typed,
    UnreadableError,
    record_typed,
    replace_typed,
)
from gapminer.studies.views.address import arguments, focus_in


def _job_key(handle: Handle, key: str) -> str:
    """The browser chooses `key`, and must not reach another study's job by it."""
    return digest_of(handle.uid, key)[:32]


def _train_ahead(handle: Handle) -> None:
    with suppress(GapMinerError):  # With a full queue, the next search trains instead.
        kinds.submit_training(handle)


def _summary(recorded: Recorded) -> str:
    parts = [
        f"Saved {counted(len(recorded.measured), 'result')}." if recorded.measured else "",
        f"Marked {numbered('trial', recorded.failed)} as failed." if recorded.failed else "",
    ]
    return " ".join(filter(None, parts)) or "These results were saved already."


def register(app: Dash, context: Context) -> None:
    _register_round(app, context)
    _register_settings(app, context)


def _register_round(app: Dash, context: Context) -> None:
    action = action_on(app)

    @action
    @needs(EDITOR)
    def prepare_model(study: str) -> Reply:
        _train_ahead(context.study(study))
        return {}

    @action
    @needs(EDITOR)
    def propose_trials(study: str, key: Key, count: int, query: str) -> Reply:
        handle = context.study(study)
        snapshot = handle.snapshot()
        focus = snapshot.focus(focus_in(arguments(handle, query))).within(snapshot.measured.rows)
        kinds.submit_search(handle, count, "auto", focus, _job_key(handle, key))
        return {}

    @action
    @needs(EDITOR)
    def run_trials(study: str, key: Key, evaluator: str) -> Reply:
        handle = context.study(study)
        evaluators = context.evaluators()
        kinds.submit_verification(handle, evaluators, evaluator, None, _job_key(handle, key))
        return {}

    @action
    @needs(EDITOR)
    def skip_trials(study: str, ids: list[Id]) -> Reply:
        handle = context.study(study)
        Study(handle).reject(ids, f"Skipped by {handle.user}.")
        return {
            "message": f"Skipped {numbered('trial', ids)}. Reopen, under Past trials, undoes it."
        }

    @action
    @needs(EDITOR)
    def save_results(study: str, typed: list[Typed], confirmed: list[str]) -> Reply:
        handle = context.study(study)
        try:
            recorded = record_typed(handle, typed, set(confirmed))
        except UnreadableError as error:
            return {"problems": [asdict(problem) for problem in error.problems]}
        except DoubtError as error:
            first = handle.snapshot().settings.first_names
            keyed = (asdict(d) | {"key": first.get(d.column, d.column)} for d in error.doubts)
            return {"doubts": list(keyed)}
        if recorded.measured:
            _train_ahead(handle)
        saved = [*recorded.measured, *recorded.failed, *recorded.repeated]
        return {"message": _summary(recorded), "saved": saved}

    @action
    @needs(EDITOR)
    def replace_result(study: str, typed: Typed, seen: Id) -> Reply:
        return {"message": str(replace_typed(context.study(study), typed, seen))}


def _register_settings(app: Dash, context: Context) -> None:
    action = action_on(app)

    @action
    @needs(EDITOR)
    def choose_goal(study: str, column: str, goal: str, seen: Id) -> Reply:
        changing.configure(
            context.study(study), lambda now: {"goals": {**now.objectives, column: goal}}, seen
        )
        return {}

    @action
    @needs(EDITOR)
    def raise_budget(study: str, budget: float, seen: Id) -> Reply:
        changing.configure(context.study(study), {"budget": budget}, seen)
        return {"message": "Saved the budget."}
