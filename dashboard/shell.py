"""What every page has: the document, the navigation bar, the job bar and the focus's chips."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from gapminer.dashboard.about import About, about_menu
from gapminer.dashboard.actions import Entry, Form, does
from gapminer.dashboard.components import attributes, button, icon, icon_button
from gapminer.dashboard.links import page_path, row_image_path
from gapminer.dashboard.navigation import page_links, skip_link
from gapminer.dashboard.people import account_menu
from gapminer.studies.state.focus import Focus
from gapminer.studies.storage.records import Header
from gapminer.studies.team.accounts import Account

POLL_MILLISECONDS = 2000
_PIN = Form("Pin this view", "Pin", [Entry("note", "What it shows", "textarea")], keyed=True)
_ARCHIVED = "It can be read, but not changed; restore it in the list of studies."
_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>
<link rel="icon" type="image/svg+xml" href="{%prefix%}assets/logo.svg">{%css%}</head>
<body>{%app_entry%}
<div id="notices" role="status" aria-live="polite"></div>
<input id="file-picker" type="file" aria-label="Choose a file" hidden>
{%config%}{%scripts%}{%renderer%}</body>
</html>"""


@dataclass(frozen=True)
class Visit:
    """One opening of one of a study's pages."""

    prefix: str
    who: Account
    role: str  # in this study
    access: str  # differs whenever the page's controls would
    header: Header
    page: str
    focus: Focus
    activity: Mapping[str, Any]


def index_document(prefix: str) -> str:
    """gapminer/web/document.py fills in the styles and the scripts."""
    return _INDEX.replace("{%prefix%}", prefix)


def shell_layout() -> Component:
    stores = [
        dcc.Location("location", refresh=False),
        *map(dcc.Store, ("notice", "rebuild", "outdated")),
    ]
    return html.Div([*stores, html.Div(id="content")])


def _frame(
    prefix: str, who: Account, middle: list[Any], *parts: Any, **marks: str | None
) -> Component:
    """The server checks each right; `data-may` only hides the controls that it would refuse."""
    logo = html.Img(src=f"{prefix}assets/logo.svg", alt="")
    brand = dcc.Link(
        [logo, html.Span("GapMiner")], href=prefix, className="brand", title="All studies"
    )
    theme = icon_button("Switch between light and dark", "circle-half", id="theme")
    own = html.Div([theme, account_menu(prefix, who)], className="bar-tools")
    bar = html.Nav([skip_link(), brand, *middle, own], className="bar")
    usual = {"data_may": who.role, "data_role": who.role, "data_actions": f"{prefix}_actions/"}
    return html.Div([bar, *parts], className="frame", **attributes(**usual | marks))


def plain_frame(prefix: str, who: Account, body: Component) -> Component:
    return _frame(prefix, who, [html.Div(className="grow")], body)


def _audience(visit: Visit) -> Component | None:
    """Leads to the page of members, and shows on every page whether the study is private."""
    if not visit.who.signed_in:
        return None
    symbol, word = ("lock-fill", "Private") if visit.header.private else ("people", "Everyone")
    return dcc.Link(
        [icon(symbol), html.Span(word)],
        href=page_path(visit.prefix, visit.header.name, "members"),
        title="Who can see this study",
        className="audience",
    )


def study_frame(visit: Visit, pages: Mapping[str, About], body: Component) -> Component:
    uid, name, archived = visit.header.uid, visit.header.name, visit.header.archived_at is not None
    page = {"study": uid, "name": name, "page": visit.page, "access": visit.access}
    ended = [job["id"] for job in visit.activity["ended"]]
    known = {"revision": visit.activity["revision"], "ended": ended}
    stores = {
        "page": {**page, **known, "visit": secrets.token_hex(8)},
        "focus": visit.focus.model_dump(mode="json"),
        "activity": visit.activity,
        "revision": visit.activity["revision"],
    }
    job = html.Div(
        [
            html.Span(id="job-message"),
            html.Progress(id="job-bar", **attributes(aria_label="Progress of the job")),
            button("Cancel", id="job-cancel", className="edits"),
        ],
        id="job",
        hidden=True,
    )
    pins = does("pin", _PIN, study=uid, page=visit.page)
    pin = icon_button("Pin this view to the review", "pin-angle", className="edits", **pins)
    tools = []
    if about := pages.get(visit.page):
        tools = [None if visit.page == "review" else pin, about_menu(visit.page, about)]
    middle = [
        html.H1(name, title=name),
        _audience(visit),
        html.Span("Archived", className="chip", title=_ARCHIVED) if archived else None,
        html.Div(page_links(visit.prefix, name, pages, visit.page, ""), id="pages"),
        html.Div(
            html.Div(id="chips", role="group", **attributes(aria_label="Focus")), className="grow"
        ),
        job,
        html.Div(tools, className="bar-tools"),
    ]
    kept = [dcc.Store(store, data=value) for store, value in stores.items()]
    # Given `data=None`, a store would fire its callbacks as it appears.
    kept += map(dcc.Store, ("query", "view", "poll-now", "follow", "following", "followed"))
    kept += map(dcc.Store, ("job-progress", "job-shown", "leave", "search-there", "destination"))
    parts = [*kept, dcc.Interval("poll", POLL_MILLISECONDS), body]
    marks = {"data_answers": f"{visit.prefix}_answers/{uid}/", "data_archived": str(archived)}
    marks["data_may"] = visit.role
    marks["data_images"] = row_image_path(visit.prefix, uid)
    # Or React would keep the stores of the page just left, and fire them.
    marks["key"] = f"{uid} {visit.access}"
    return _frame(visit.prefix, visit.who, middle, *parts, **marks)


def message_page(prefix: str, who: Account, title: str, text: str) -> Component:
    back = dcc.Link("All studies", href=prefix, className="btn btn-sm btn-primary")
    body = html.Main([html.H1(title), html.P(text), back], className="message")
    return plain_frame(prefix, who, body)
