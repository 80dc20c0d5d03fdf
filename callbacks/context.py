"""What every callback is given, and how it talks to the user."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import flask
from dash import ctx, set_props
from dash.exceptions import PreventUpdate
from pydantic import BaseModel

from gapminer.callbacks.celery_followers import CeleryFollowers
from gapminer.callbacks.followers import Followers
from gapminer.callbacks.visitors import visitor, visitor_here
from gapminer.compute.errors import GapMinerError, unknown
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.handle import Handle
from gapminer.studies.storage.cache import digest_of
from gapminer.studies.storage.home import Home
from gapminer.studies.team.visibility import NoStudyError, Visible, by_name, names_for
from gapminer.studies.trials.evaluators.source import Registered
from gapminer.studies.views.activity import activity_of
from gapminer.studies.views.address import to_query

PageStore = Mapping[str, Any]  # the study's uid, a token for this visit, and its first revision
_log = logging.getLogger("gapminer")


@dataclass(frozen=True)
class Context:
    home: Home
    evaluators: Registered
    prefix: str
    followers: Followers | CeleryFollowers

    def study(self, uid: str) -> Handle:
        """Only the one that the gate admitted. A follower passed the gate when it was started."""
        if flask.has_request_context():
            admitted, token = flask.g.get("study"), flask.g.get("token")
            if not (admitted and admitted.uid == uid) and not (token and token.study == uid):
                raise NoStudyError
        return Handle(self.home, uid, visitor().name)

    def find(self, name: str) -> Visible:
        who, database = visitor(), self.home.database
        try:
            return by_name(database, who.name, name)
        except NoStudyError:
            if who.signed_in:
                raise
            raise NoStudyError(str(unknown("study", name, names_for(database, who.name)))) from None

    def named(self, name: str) -> Handle:
        return self.study(self.find(name).uid)

    def handle(self, page: PageStore) -> Handle:
        return self.study(str(page["study"]))

    def query(self, page: PageStore, focus: Focus, view: BaseModel | None = None) -> str:
        return to_query(self.handle(page), focus, view, as_viewer=not visitor_here().may("editor"))

    def address(self, path: str) -> str:
        """Whole, as someone on another machine would type it."""
        root = self.home.deployment.url or flask.request.host_url.rstrip("/") + self.prefix
        return f"{root.rstrip('/')}/{path}"


def clicked(page: PageStore) -> str:
    """A key for the click that fired this callback. Without a real click, nothing happens."""
    presses = [each for each in ctx.triggered if each["value"]]
    if not presses:
        raise PreventUpdate
    # The browser chooses the visit, and must not reach another study's job by it.
    visit = (page["study"], page["visit"])
    return digest_of(visit, presses[0]["prop_id"], presses[0]["value"])[:32]


def notify(text: str, level: str = "success") -> None:
    set_props("notice", {"data": {"text": text, "level": level}})


def changed(handle: Handle) -> None:
    """Let the page catch up now, not at its next poll."""
    set_props("activity", {"data": activity_of(handle)})


def message_for(error: Exception) -> str:
    if isinstance(error, GapMinerError):
        return str(error)
    _log.error("A callback failed", exc_info=error)
    return "GapMiner met a fault of its own; the server's log has the details."


def report(error: Exception) -> None:
    """Dash calls this with whatever a callback raised."""
    notify(message_for(error), "danger")
