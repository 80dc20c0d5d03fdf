"""What every callback is given, and how it talks to the user."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import flask
from dash import ctx, set_props
from dash.exceptions import PreventUpdate

from gapminer.callbacks.celery_followers import CeleryFollowers
from gapminer.callbacks.followers import Followers
from gapminer.callbacks.visitors import visitor
from gapminer.compute.errors import GapMinerError
from gapminer.studies.cache import digest_of
from gapminer.studies.evaluators.source import Registered
from gapminer.studies.handle import Handle
from gapminer.studies.home import Home
from gapminer.studies.naming import uid_of
from gapminer.studies.views.pulse import pulse_of

Page = Mapping[str, Any]  # the "page" store: the study's uid, and a token for this visit
_log = logging.getLogger("gapminer")


@dataclass(frozen=True)
class Context:
    home: Home
    evaluators: Registered
    prefix: str
    followers: Followers | CeleryFollowers

    def study(self, uid: str) -> Handle:
        return Handle(self.home, uid, visitor().name)

    def named(self, name: str) -> Handle:
        return self.study(uid_of(self.home, name))

    def handle(self, page: Page) -> Handle:
        return self.study(str(page["study"]))

    def address(self, path: str) -> str:
        """Whole, as someone on another machine would type it."""
        root = self.home.deployment.url or flask.request.host_url.rstrip("/") + self.prefix
        return f"{root.rstrip('/')}/{path}"


def clicked(page: Page) -> str:
    """A key for the click that fired this callback. Without a real click, nothing happens."""
    presses = [each for each in ctx.triggered if each["value"]]
    if not presses:
        raise PreventUpdate
    return digest_of(page["visit"], presses[0]["prop_id"], presses[0]["value"])[:32]


def notify(text: str, level: str = "success") -> None:
    set_props("notice", {"data": {"text": text, "level": level}})


def changed(handle: Handle) -> None:
    """Let the page catch up now, not at its next pulse."""
    set_props("pulse", {"data": pulse_of(handle)})


def message_for(error: Exception) -> str:
    if isinstance(error, GapMinerError):
        return str(error)
    _log.error("A callback failed", exc_info=error)
    return "GapMiner met a fault of its own; the server's log has the details."


def report(error: Exception) -> None:
    """Dash calls this with whatever a callback raised."""
    notify(message_for(error), "danger")
