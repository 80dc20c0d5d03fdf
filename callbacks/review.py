"""The Review page, and what the other pages add to it."""

import base64
from collections.abc import Mapping
from typing import Annotated, Any

from dash import Dash, Input, Output, State
from dash.development.base_component import Component
from pydantic import Field

from gapminer.callbacks.actions import Id, Key, Reply, action_on
from gapminer.callbacks.context import Context, Page
from gapminer.callbacks.visitors import visitor, visitor_here
from gapminer.compute.errors import GapMinerError, numbered, unknown
from gapminer.dashboard.links import PAGES, image_path
from gapminer.dashboard.review import access
from gapminer.dashboard.review import page as parts
from gapminer.studies.state.handle import Handle
from gapminer.studies.team import review_notes, tokens
from gapminer.studies.views.address import LONGEST_QUERY, keep
from gapminer.studies.views.review.state import ReviewState

Query = Annotated[str, Field(pattern=r"^(\?.*)?$", max_length=4 * LONGEST_QUERY)]


def _sections(context: Context, handle: Handle) -> list[Any]:
    review, who = ReviewState.of(handle), visitor_here()
    granted = tokens.Tokens(context.home.database)
    sections = parts.sections(
        review, context.prefix, lambda subject: image_path(context.prefix, handle.uid, subject)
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
    def show(_: int, page: Page) -> list[Component]:
        return _sections(context, context.handle(page))

    _register_notes(app, context)
    _register_access(app, context)


def _register_notes(app: Dash, context: Context) -> None:
    action = action_on(app)

    @action
    def shortlist(study: str, ids: list[Id], listed: bool = True) -> Reply:
        review_notes.set_listed(context.study(study), list(dict.fromkeys(ids)), listed)
        rows = numbered("row", ids)
        return {"message": f"Shortlisted {rows}." if listed else f"Took {rows} off the shortlist."}

    @action
    def baseline(study: str, row: Id | None, seen: Id) -> Reply:
        review_notes.set_baseline(context.study(study), row, seen)
        return {}

    @action
    def decide(study: str, row: Id, decision: str | None, seen: Id) -> Reply:
        review_notes.decide(context.study(study), row, decision, seen)
        return {}

    @action
    def comment(
        study: str, key: Key, text: str, row: Id | None = None, pin: Key | None = None
    ) -> Reply:
        if (on := pin or row) is None:
            raise GapMinerError("The comment is on nothing; give the number of a row or a trial.")
        review_notes.add_comment(context.study(study), key, on, text)
        return {"message": "Your comment is on the Review page."}

    @action
    def pin(study: str, key: Key, page: str, query: Query, note: str, image: str) -> Reply:
        if page not in PAGES:
            raise unknown("page", page, PAGES)
        try:
            picture = base64.b64decode(image.rpartition(",")[2])
        except ValueError:
            raise GapMinerError("The picture of the view is damaged; pin it again.") from None
        keep(context.study(study), query)
        review_notes.add_pin(context.study(study), key, page, query, note, picture)
        return {"message": "Pinned to the Review page."}

    @action
    def unpin(study: str, pin: Key) -> Reply:
        review_notes.remove_pin(context.study(study), pin)
        return {}


def _register_access(app: Dash, context: Context) -> None:
    action = action_on(app)

    def shown_once(secret: str, use: str) -> dict[str, Any]:
        return {"secret": secret, "message": f"{use} Copy it now: it is shown only once."}

    @action
    def share(study: str, label: str, days: float) -> Reply:
        secret = tokens.grant(context.study(study), tokens.LINK, label, days, visitor().name)
        use = "Whoever has this link can read this review, and nothing else."
        return shown_once(context.address(f"shared/{secret}"), use)

    @action
    def unshare(study: str, id: str) -> Reply:
        tokens.revoke(context.study(study), (tokens.LINK,), id)
        return {"message": "The link no longer works."}

    @action
    def add_rig(study: str, label: str) -> Reply:
        secret = tokens.grant(context.study(study), tokens.RIG, label, None, visitor().name)
        return shown_once(secret, f"The rig sends this token to {context.address('api/claims')}.")

    @action
    def remove_rig(study: str, id: str) -> Reply:
        tokens.revoke(context.study(study), (tokens.RIG,), id)
        return {"message": "The token no longer works."}
