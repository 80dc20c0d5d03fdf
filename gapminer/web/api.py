"""The HTTP API by which a rig claims a proposal and reports its result. See docs/rigs.md."""

from contextlib import suppress
from datetime import UTC, datetime
from typing import Annotated, Any

import flask
from pydantic import Field

from gapminer.callbacks.actions import Id, takes_json
from gapminer.callbacks.context import Context
from gapminer.compute.errors import GapMinerError
from gapminer.studies.jobs.kinds import submit_training
from gapminer.studies.jobs.recovery import recover
from gapminer.studies.state.outputs import needed_outcomes
from gapminer.studies.team.rigs import Rig
from gapminer.studies.trials.evaluators.base import Result
from gapminer.studies.trials.evaluators.naming import under_every_name
from gapminer.studies.trials.verifying import waiting

Seconds = Annotated[float, Field(ge=1, le=30 * 86_400)]
Outcomes = dict[str, bool | float | str | None]
Answer = dict[str, Any] | tuple[dict[str, Any] | str, int]
CLAIM_SECONDS = 3600
_LOG_CHARACTERS = 65_536


def _moment(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).isoformat(timespec="seconds")


def blueprint(context: Context) -> flask.Blueprint:
    routes = flask.Blueprint("api", __name__, url_prefix=f"{context.prefix}api/")

    def rig() -> Rig:
        return Rig(context.home, flask.g.token)

    @routes.get("study")
    def study() -> dict[str, Any]:
        recover(context.home)
        snapshot = rig().handle.snapshot()
        return {
            "name": snapshot.header.name,
            "parameters": snapshot.settings.names("parameter"),
            "outcomes": snapshot.settings.names("outcome"),
            "required": needed_outcomes(snapshot.settings),
            "waiting": waiting(snapshot),
        }

    @routes.post("claims")
    @takes_json
    def claim(seconds: Seconds = CLAIM_SECONDS, trial: Id | None = None) -> Answer:
        if (held := rig().claim(seconds, trial)) is None:
            return "", 204
        return {
            "claim": held.claim,
            "trial": held.attempt.trial,
            "parameters": under_every_name(held.attempt),
            "outcomes": held.attempt.outcomes,
            "expires_at": _moment(held.expires_at),
        }, 201

    @routes.post("claims/<claim>/renew")
    @takes_json
    def renew(claim: str, seconds: Seconds = CLAIM_SECONDS) -> Answer:
        return {"expires_at": _moment(rig().renew(claim, seconds))}

    @routes.delete("claims/<claim>")
    def release(claim: str) -> Answer:
        rig().release(claim)
        return "", 204

    @routes.post("claims/<claim>/result")
    @takes_json
    def result(
        claim: str, outcomes: Outcomes | None = None, failure: str | None = None, log: str = ""
    ) -> Answer:
        if bool(outcomes) == bool(failure):
            raise GapMinerError('Send either "outcomes", an object, or "failure", a sentence.')
        reporter = rig()
        given = Result(outcomes or {}, failure=failure or None, log=log[-_LOG_CHARACTERS:])
        trial, repeated = reporter.report(claim, given)
        with suppress(GapMinerError):  # The result is stored, and the rig must hear that.
            submit_training(reporter.handle)
        return {"trial": trial.id, "status": trial.status, "repeated": repeated}

    return routes
