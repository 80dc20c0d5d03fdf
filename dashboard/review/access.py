"""Who can reach a study without an account: holders of a link, and rigs."""

from dash import html
from dash.development.base_component import Component

from gapminer.dashboard.actions import Entry, Form, does
from gapminer.dashboard.components import button, panel, table_of
from gapminer.studies.state.numerals import moment
from gapminer.studies.team.tokens import LINK_DAYS, Token

_SHARE = Form(
    "Share this review",
    "Make the link",
    [Entry("label", "For whom"), Entry("days", "Days that it lasts", "number", str(LINK_DAYS))],
    "The link shows this review as it stands when it is opened, with its comments and its log.",
)
_RIG = Form("Add a rig", "Make the token", [Entry("label", "Its name")])


def _row(token: Token, revoke: str) -> list[Component | str]:
    sure = Form(f"Revoke the access of {token.label}?", "Revoke")
    end = button("Revoke", **does(revoke, sure, study=token.study, id=token.id))
    return [
        token.label,
        token.author,
        moment(token.expires_at) if token.expires_at else "never",
        end,
    ]


def _table(tokens: list[Token], revoke: str) -> Component:
    if not tokens:
        return html.P("None.", className="none")
    return table_of(("For", "Made by", "Expires", ""), [_row(token, revoke) for token in tokens])


def panels(study: str, links: list[Token], rigs: list[Token] | None) -> Component:
    help = "Whoever has a link can read this review without an account, and nothing else."
    share = button("Share", "link-45deg", **does("share", _SHARE, study=study))
    parts = [panel("Links", help, _table(links, "unshare"), tools=share)]
    if rigs is not None:
        help = "With its token, a test rig or a CI job claims proposals and reports results."
        add = button("Add a rig", "robot", **does("add_rig", _RIG, study=study))
        parts.append(panel("Rigs", help, _table(rigs, "remove_rig"), tools=add))
    return html.Div(parts, className="halves")
