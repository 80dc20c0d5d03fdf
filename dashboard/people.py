"""The People page, and the menu of one's own account."""

from dash import dcc, html
from dash.development.base_component import Component

from gapminer.dashboard.actions import Entry, Form, does
from gapminer.dashboard.components import button, icon_popup, table_of
from gapminer.studies.team.accounts import LEAST_PASSWORD, ROLES, Account

_PASSWORD = Entry("password", f"New password, of {LEAST_PASSWORD} characters or more", "password")
_NOBODY = "There are no users, so nobody on this machine signs in. Once you add one, all must."


def _role(value: str) -> Entry:
    return Entry("role", "Role", "select", value, ROLES)


def _row(account: Account, me: str) -> list[Component | str]:
    name, tools = account.name, []
    if name != me:
        role = Form(f"The role of {name}", "Save", [_role(account.role)])
        password = Form(f"A new password for {name}", "Save", [_PASSWORD])
        gone = "What they did keeps their name."
        if not account.local:
            gone += " The provider can let them in again; the role of none keeps them out."
        tools = [
            button("Change role", **does("set_role", role, name=name)),
            button("Set password", **does("set_password", password, name=name))
            if account.local
            else None,
            button(
                "Remove",
                **does("remove_user", Form(f"Remove {name}?", "Remove", text=gone), name=name),
            ),
        ]
    way = "A password" if account.local else "The provider"
    shown = name + " (you)" * (name == me)
    return [html.Strong(shown), account.role, way, html.Div(tools, className="tools")]


def people_layout(accounts: list[Account], me: str) -> Component:
    entries = [Entry("name", "Name"), _role("viewer" if accounts else "admin"), _PASSWORD]
    add = does("add_user", Form("Add a user", "Add", entries))
    rows = [_row(account, me) for account in accounts]
    return html.Main(
        [
            html.H1("People"),
            html.P(
                "A viewer sees every open study and may comment. An editor may also change "
                "studies, run trials and share reviews. An admin also manages people and rigs. "
                "A private study has its own members, and shows to nobody else.",
                className="lead",
            ),
            table_of(("Name", "Role", "Signs in with", ""), rows, "panel listing")
            if rows
            else html.P(_NOBODY, className="panel none"),
            button("Add a user", "person-plus", primary=True, className="mt-3", **add),
        ],
        className="home",
    )


def account_menu(prefix: str, who: Account) -> Component:
    current = Entry("current", "Present password", "password")
    change = Form("Change your password", "Save", [current, _PASSWORD], "You then sign in anew.")
    items = [
        html.Strong(f"{who.name}, {who.role}" if who.signed_in else "No sign-in on this machine"),
        dcc.Link("People", href=f"{prefix}people", className="btn btn-sm btn-quiet")
        if who.may("admin")
        else None,
        button("Change password", **does("change_password", change)) if who.local else None,
        button("Sign out", **does("sign_out")) if who.signed_in else None,
    ]
    return icon_popup("Your account", "person-circle", *items)
