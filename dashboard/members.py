"""Who can see a study, and the buttons by which its editors change that."""

from dataclasses import dataclass
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from gapminer.compute.errors import counted
from gapminer.dashboard.actions import Entry, Form, does
from gapminer.dashboard.components import button, table_of
from gapminer.dashboard.links import page_path
from gapminer.studies.storage.records import Header
from gapminer.studies.team.accounts import Account
from gapminer.studies.team.members import EDITOR, MEMBER_ROLES, VIEWER, Member

NO_USERS = "Nobody signs in here, so a study cannot be private; add users on the People page first."
_OPEN = Form(
    "Open this study to everyone?",
    "Open it",
    text="Every user of this server will see it, with its comments and its log. "
    "Its list of members is forgotten.",
)
_ROLES = "A viewer may read, download and comment. An editor may also change it, and its members."


@dataclass(frozen=True)
class Audience:
    header: Header
    members: list[Member]
    users: list[str]  # who could be members
    links: int
    rigs: int

    @property
    def guests(self) -> str:
        """Its links and rigs in words; empty if it has none."""
        counts = ((self.links, "shared link"), (self.rigs, "rig"))
        return " and ".join(counted(count, noun) for count, noun in counts if count)


def members_layout(parts: list[Any]) -> Component:
    return html.Main(parts, id="members", className="home")


def members_parts(prefix: str, audience: Audience, who: Account) -> list[Any]:
    parts = (_private if audience.header.private else _open)(audience, who)
    if audience.guests and who.may(EDITOR):
        review = dcc.Link("Review", href=page_path(prefix, audience.header.name, "review"))
        words = f"It can also be reached by {audience.guests}; see the foot of "
        parts.append(html.P([words, review, "."], className="muted mt-3"))
    return parts


def _open(audience: Audience, who: Account) -> list[Any]:
    text = "Only you will see it, until you add members."
    if audience.guests:
        text += f" Its {audience.guests} will lose access at once."
    if audience.rigs:
        text += " Let any trial on a rig finish first, or the rig cannot report its result."
    if not who.signed_in:
        advice, offer = NO_USERS, None
    elif not who.may(EDITOR):
        advice, offer = "An editor can make it private.", None
    else:
        advice = "Make it private, and only the people whom you add can find it."
        sure = Form("Make this study private?", "Make it private", text=text)
        makes = does("make_private", sure, study=audience.header.uid)
        offer = button("Make it private", "lock", primary=True, **makes)
    title = html.H1("Everyone on this server can see this study")
    return [title, html.P(advice, className="lead"), offer]


def _role(value: str) -> Entry:
    return Entry("role", "Role in this study", "select", value, MEMBER_ROLES)


def _row(study: str, member: Member, who: Account) -> list[Any]:
    name, own = member.name, member.name == who.name
    role = Form(f"The role of {name}", "Save", [_role(member.role)], _ROLES)
    text = f"{'You' if own else 'They'} will no longer see it. Any link or rig's token that "
    text += f"{'you' if own else 'they'} made for it stops working."
    end = "Leave" if own else "Remove"
    sure = Form("Leave this study?" if own else f"Remove {name}?", end, text=text)
    tools = [
        button("Change role", **does("set_member", role, study=study, user=name)),
        button(end, **does("remove_member", sure, study=study, user=name)),
    ]
    return [
        html.Strong(name + " (you)" * own),
        member.role + ", but an admin has shut them out" * member.barred,
        html.Div(tools, className="tools") if who.may(EDITOR) else None,
    ]


def _private(audience: Audience, who: Account) -> list[Any]:
    study, inside = audience.header.uid, {member.name for member in audience.members}
    others = [name for name in audience.users if name not in inside]
    add = None
    if others:
        entries = [Entry("user", "Who", "select", "", others), _role(VIEWER)]
        adds = does("set_member", Form("Add a member", "Add", entries, _ROLES), study=study)
        add = button("Add a member", "person-plus", primary=True, **adds)
    opens = button("Open it to everyone", "unlock", **does("make_open", _OPEN, study=study))
    rows = [_row(study, member, who) for member in audience.members]
    return [
        html.H1("Only its members can see this study"),
        html.P(_ROLES, className="lead"),
        table_of(("Member", "Role in this study", ""), rows, "panel listing"),
        html.Div([add, opens], className="d-flex gap-2 mt-3") if who.may(EDITOR) else None,
    ]
