"""The Review page, and what the other pages add to it."""

import ipaddress
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlsplit

from dash import Dash, Input, Output, State
from dash.development.base_component import Component

from gapminer.callbacks.actions import Id, Key, Reply, action_on
from gapminer.callbacks.context import Context, PageStore
from gapminer.callbacks.contract import Page
from gapminer.callbacks.needs import ADMIN, EDITOR, VIEWER, needs
from gapminer.callbacks.visitors import visitor, visitor_here
from gapminer.compute.errors import GapMinerError, numbered
from gapminer.dashboard.about import About
from gapminer.dashboard.links import image_path
from gapminer.dashboard.review import access
from gapminer.dashboard.review import page as parts
from gapminer.studies.state.handle import Handle
from gapminer.studies.team import review_notes, tokens
from gapminer.studies.views.review.state import ReviewState


def _only_here(context: Context) -> bool:
    """Whether the server's address means "this machine" to whoever opens it."""
    host = (urlsplit(context.address("")).hostname or "").rstrip(".")
    try:
        number = ipaddress.ip_address(host)
    except ValueError:
        return host.rpartition(".")[2] == "localhost"
    return number.is_loopback or number.is_unspecified


def _sections(context: Context, handle: Handle) -> list[Any]:
    review, who = ReviewState.of(handle), visitor_here()
    granted = tokens.Tokens(context.home.database)
    share = access.share_button(handle.uid, _only_here(context)) if who.may("editor") else []
    sections = parts.sections(
        review,
        context.prefix,
        lambda subject: image_path(context.prefix, handle.uid, subject),
        share,
    )
    if who.may("editor"):
        rigs = granted.of_study(tokens.RIG, handle.uid) if who.may("admin") else None
        sections.append(access.panels(handle.uid, granted.of_study(tokens.LINK, handle.uid), rigs))
    return sections


def layout(context: Context, handle: Handle, _: Mapping[str, str]) -> Component:
    return parts.review_layout(_sections(context, handle))


def register(app: Dash, context: Context) -> None:
    @app.callback(
        Output("review", "children"),
        Input("revision", "data"),
        State("page", "data"),
        prevent_initial_call=True,
    )
    @needs(VIEWER)
    def show(_: int, page: PageStore) -> list[Component]:
        return _sections(context, context.handle(page))

    _register_notes(app, context)
    _register_access(app, context)


def _register_notes(app: Dash, context: Context) -> None:
    action = action_on(app)

    @action
    @needs(EDITOR)
    def shortlist(study: str, ids: list[Id], listed: bool = True) -> Reply:
        review_notes.set_listed(context.study(study), list(dict.fromkeys(ids)), listed)
        rows = numbered("row", ids)
        return {"message": f"Shortlisted {rows}." if listed else f"Took {rows} off the shortlist."}

    @action
    @needs(EDITOR)
    def baseline(study: str, row: Id | None, seen: Id) -> Reply:
        review_notes.set_baseline(context.study(study), row, seen)
        return {}

    @action
    @needs(EDITOR)
    def decide(study: str, row: Id, decision: str | None, seen: Id) -> Reply:
        review_notes.decide(context.study(study), row, decision, seen)
        return {}

    @action
    @needs(VIEWER)
    def comment(
        study: str, key: Key, text: str, row: Id | None = None, pin: Key | None = None
    ) -> Reply:
        if (on := pin or row) is None:
            raise GapMinerError("The comment is on nothing; give the number of a row or a trial.")
        review_notes.add_comment(context.study(study), key, on, text)
        return {"message": "Your comment is on the Review page."}


def _register_access(app: Dash, context: Context) -> None:
    action = action_on(app)

    def shown_once(secret: str, use: str) -> dict[str, Any]:
        return {"secret": secret, "message": f"{use} Copy it now: it is shown only once."}

    @action
    @needs(EDITOR)
    def share(study: str, label: str, days: float) -> Reply:
        secret = tokens.grant(context.study(study), tokens.LINK, label, days, visitor().name)
        use = "Whoever has this link can read this review, and nothing else."
        use += f" {access.ONLY_HERE}" * _only_here(context)
        return shown_once(context.address(f"shared/{secret}"), use)

    @action
    @needs(EDITOR)
    def unshare(study: str, id: str) -> Reply:
        tokens.revoke(context.study(study), (tokens.LINK,), id)
        return {"message": "The link no longer works."}

    @action
    @needs(ADMIN)
    def add_rig(study: str, label: str) -> Reply:
        secret = tokens.grant(context.study(study), tokens.RIG, label, None, visitor().name)
        return shown_once(secret, f"The rig sends this token to {context.address('api/claims')}.")

    @action
    @needs(ADMIN)
    def remove_rig(study: str, id: str) -> Reply:
        tokens.revoke(context.study(study), (tokens.RIG,), id)
        return {"message": "The token no longer works."}


PAGE = Page(
    "review",
    layout,
    register,
    About("What did we find, at what cost, and what do we choose?", "cache"),
)
