"""Correcting a row or a trial, and reopening a trial."""

from dash import Dash

from gapminer.callbacks.actions import Id, Reply, action_on
from gapminer.callbacks.answers import Answer
from gapminer.callbacks.context import Context
from gapminer.callbacks.needs import EDITOR, needs
from gapminer.studies.trials import correcting, reopening
from gapminer.studies.views.data.corrections import latest_history, row_values, unmeasured_trials

ANSWERS: dict[str, Answer] = {
    "row-values": lambda handle, asked: row_values(handle.recent_snapshot(), asked.get("row", 0)),
    "history": lambda handle, _: latest_history(handle.recent_snapshot()),
    "unmeasured-trials": lambda handle, _: unmeasured_trials(handle.recent_snapshot()),
}


def register(app: Dash, context: Context) -> None:
    action = action_on(app)

    @action
    @needs(EDITOR)
    def correct_row(study: str, row: Id, values: dict[str, str], reason: str, seen: Id) -> Reply:
        return {"message": str(correcting.correct(context.study(study), row, values, reason, seen))}

    @action
    @needs(EDITOR)
    def reopen_trial(study: str, row: Id) -> Reply:
        reopening.reopen(context.study(study), row)
        return {"message": f"Trial {row} waits for a result again."}
