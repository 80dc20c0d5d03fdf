"""The page on who can see a study."""

from collections.abc import Mapping
from typing import Any

from dash import Dash, Input, Output, State
from dash.development.base_component import Component

from gapminer.callbacks.actions import Reply, action_on
from gapminer.callbacks.context import Context, PageStore
from gapminer.callbacks.contract import Page
from gapminer.callbacks.needs import EDITOR, VIEWER, needs
from gapminer.callbacks.visitors import visitor, visitor_here
from gapminer.compute.errors import GapMinerError
from gapminer.dashboard.members import NO_USERS, Audience, members_layout, members_parts
from gapminer.studies.state.handle import Handle
from gapminer.studies.team import members
from gapminer.studies.team.accounts import Accounts
from gapminer.studies.team.tokens import LINK, RIG, Tokens


def _parts(context: Context, handle: Handle) -> list[Any]:
    who, database = visitor_here(), context.home.database
    with handle.reading() as transaction:
        header = transaction.header
    users = [each.name for each in Accounts(database).all() if each.may("viewer")]
    links, rigs = (len(Tokens(database).of_study(kind, handle.uid)) for kind in (LINK, RIG))
    audience = Audience(header, members.members_of(handle), users, links, rigs)
    return members_parts(context.prefix, audience, who)


def layout(context: Context, handle: Handle, _: Mapping[str, str]) -> Component:
    return members_layout(_parts(context, handle))


def only_the_visitor() -> dict[str, str]:
    """The first members of a study that turns private in the pages."""
    if not visitor().signed_in:
        raise GapMinerError(NO_USERS)
    return {visitor().name: members.EDITOR}


def register(app: Dash, context: Context) -> None:
    action = action_on(app)

    @app.callback(
        Output("members", "children"),
        Input("revision", "data"),
        State("page", "data"),
        prevent_initial_call=True,
    )
    @needs(VIEWER)
    def show(_: int, page: PageStore) -> list[Any]:
        return _parts(context, context.handle(page))

    @action
    @needs(EDITOR)
    def make_private(study: str) -> Reply:
        members.make_private(context.study(study), only_the_visitor(), visitor().name)
        return {}

    @action
    @needs(EDITOR)
    def make_open(study: str) -> Reply:
        members.make_open(context.study(study), visitor().name)
        return {}

    @action
    @needs(EDITOR)
    def set_member(study: str, user: str, role: str) -> Reply:
        members.set_member(context.study(study), user, role, visitor().name)
        return {}

    @action
    @needs(EDITOR)
    def remove_member(study: str, user: str) -> Reply:
        members.remove_member(context.study(study), user, visitor().name)
        return {"go": context.prefix} if user.casefold() == visitor().name.casefold() else {}


PAGE = Page("members", layout, register)
