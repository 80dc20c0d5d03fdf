"""Who can reach a study without an account: holders of a link, and rigs."""

from dash import html
from dash.development.base_component import Component

from gapminer.dashboard.actions import Entry, Form, does
from gapminer.dashboard.components import button, panel, table_of
from gapminer.studies.state.numerals import moment
from gapminer.studies.team.tokens import LINK_DAYS, Token

_SHOWS = "The link shows this review as it stands when it is opened, with its comments and its log."
ONLY_HERE = (
    "It works only on this machine; to reach others, send them the downloaded report, "
    "or open GapMiner at an address that they can reach."
)
_RIG = Form("Add a rig", "Make the token", [Entry("label", "Its name")])


def share_button(study: str, only_here: bool) -> list[Component]:
    entries = [
        Entry("label", "For whom"),
        Entry("days", "Days that it lasts", "number", str(LINK_DAYS)),
    ]
    text = _SHOWS + f" {ONLY_HERE}" * only_here
    asks = does("share", Form("Share this review", "Make the link", entries, text), study=study)
    caution = html.Small("A link works only on this machine.", className="muted")
    return [button("Share", "link-45deg", primary=True, **asks), *[caution] * only_here]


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
    parts = [panel("Links", help, _table(links, "unshare"))]
    if rigs is not None:
        help = "With its token, a test rig or a CI job claims proposals and reports results."
        add = button("Add a rig", "robot", **does("add_rig", _RIG, study=study))
        parts.append(panel("Rigs", help, _table(rigs, "remove_rig"), tools=add))
    return html.Div(parts, className="halves")
