"""The People page, and the visitor's own account."""

import flask
import flask_login
from dash import Dash
from dash.development.base_component import Component

from gapminer.callbacks.actions import Reply, action_on
from gapminer.callbacks.context import Context
from gapminer.callbacks.needs import ADMIN, NOWHERE, VIEWER, needs
from gapminer.callbacks.visitors import ALONE, signed_in, visitor
from gapminer.compute.errors import GapMinerError
from gapminer.dashboard.people import people_layout
from gapminer.studies.team.accounts import Accounts
from gapminer.studies.team.tokens import SESSION, Tokens


def layout(context: Context) -> Component:
    if not visitor().may("admin"):
        raise GapMinerError("Only an admin can see the list of people; ask one.")
    return people_layout(Accounts(context.home.database).all(), visitor().name)


def _another(name: str) -> str:
    """So that the last admin cannot lock everyone out."""
    if name.casefold() == visitor().name.casefold():
        raise GapMinerError("That is your own account; ask another admin to change it.")
    return name


def register(app: Dash, context: Context) -> None:
    action, accounts = action_on(app), Accounts(context.home.database)

    @action
    @needs(ADMIN, study_in=NOWHERE)
    def add_user(name: str, role: str, password: str) -> Reply:
        if visitor() is ALONE and role != "admin":
            raise GapMinerError("The first user manages the others; give them the role of admin.")
        accounts.add(name, role, password)
        return {"reload": True} if visitor() is ALONE else {"rebuild": True}

    @action
    @needs(ADMIN, study_in=NOWHERE)
    def set_role(name: str, role: str) -> Reply:
        accounts.set_role(_another(name), role)
        return {"rebuild": True}

    @action
    @needs(ADMIN, study_in=NOWHERE)
    def set_password(name: str, password: str) -> Reply:
        accounts.set_password(_another(name), password)
        return {"message": f"{name} has a new password, and is signed out."}

    @action
    @needs(ADMIN, study_in=NOWHERE)
    def remove_user(name: str) -> Reply:
        accounts.remove(_another(name))
        return {"rebuild": True}

    @action
    @needs(VIEWER, study_in=NOWHERE)
    def change_password(current: str, password: str) -> Reply:
        account = accounts.check_password(visitor().name, current, flask.request.remote_addr or "")
        accounts.set_password(account.name, password)
        return {"reload": True}

    @action
    @needs(VIEWER, study_in=NOWHERE)
    def sign_out() -> Reply:
        if signed_in():
            Tokens(context.home.database).end(SESSION, flask_login.current_user.id)
            flask_login.logout_user()
        return {"reload": True}
