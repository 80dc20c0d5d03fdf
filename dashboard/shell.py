"""What every page has: the document, the navigation bar, the job bar and the focus's chips."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from gapminer.dashboard.components import attributes, button, icon_button
from gapminer.dashboard.links import PAGES, page_path
from gapminer.studies.focus import Focus

BEAT_MILLISECONDS = 2000
INDEX = """<!DOCTYPE html>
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
    uid: str
    study: str
    page: str
    focus: Focus
    pulse: Mapping[str, Any]


def shell_layout() -> Component:
    stores = [dcc.Location("location", refresh=False), dcc.Store("notice"), dcc.Store("rebuild")]
    return html.Div([*stores, html.Div(id="content")])


def _bar(prefix: str, *middle: Component) -> Component:
    logo = html.Img(src=f"{prefix}assets/logo.svg", alt="")
    brand = dcc.Link([logo, "GapMiner"], href=prefix, className="brand", title="All studies")
    theme = icon_button("Switch between light and dark", "circle-half", id="theme")
    return html.Nav([brand, *(middle or [html.Div(className="grow")]), theme], className="bar")


def plain_frame(prefix: str, body: Component) -> Component:
    return html.Div([_bar(prefix), body], className="frame")


def page_links(prefix: str, study: str, current: str, query: str) -> list[Component]:
    return [
        dcc.Link(
            title,
            href=page_path(prefix, study, page) + query,
            className="current" if page == current else "",
        )
        for page, title in PAGES.items()
    ]


def study_frame(visit: Visit, body: Component) -> Component:
    page = {"study": visit.uid, "name": visit.study, "page": visit.page}
    stores = {
        "page": {**page, "visit": secrets.token_hex(8)},
        "focus": visit.focus.model_dump(mode="json"),
        "pulse": visit.pulse,
        "revision": visit.pulse["revision"],
    }
    job = html.Div(
        [
            html.Span(id="job-message"),
            html.Progress(id="job-bar", **attributes(aria_label="Progress of the job")),
            button("Cancel", id="job-cancel"),
        ],
        id="job",
        hidden=True,
    )
    bar = _bar(
        visit.prefix,
        html.H1(visit.study, title=visit.study),
        html.Div(page_links(visit.prefix, visit.study, visit.page, ""), id="pages"),
        html.Div(
            html.Div(id="chips", role="group", **attributes(aria_label="Focus")), className="grow"
        ),
        job,
    )
    kept = [dcc.Store(name, data=value) for name, value in stores.items()]
    # Given `data=None`, a store would fire its callbacks as it appears.
    kept += map(dcc.Store, ("query", "view", "nudge", "follow", "following", "followed"))
    kept += map(dcc.Store, ("job-progress", "job-shown", "leave", "destination"))
    parts = [*kept, dcc.Interval("beat", BEAT_MILLISECONDS), bar, body]
    answers = f"{visit.prefix}_answers/{visit.uid}/"
    return html.Div(parts, className="frame", **attributes(data_answers=answers))


def message_page(prefix: str, title: str, text: str) -> Component:
    back = dcc.Link("All studies", href=prefix, className="btn btn-sm btn-primary")
    return plain_frame(prefix, html.Main([html.H1(title), html.P(text), back], className="message"))
