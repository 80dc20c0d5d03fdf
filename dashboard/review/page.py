"""A review's sections in order, and those that hold what people said and did."""

from collections.abc import Callable, Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from gapminer.dashboard.actions import Form, comment_form, does
from gapminer.dashboard.components import button, download, panel
from gapminer.dashboard.links import file_path, page_path, page_title
from gapminer.dashboard.review.answer import answer
from gapminer.dashboard.review.choices import choices_panel, shortlist_panel
from gapminer.dashboard.review.outcome import front_panel, headlines, trust_panel
from gapminer.studies.state.numerals import moment
from gapminer.studies.storage.images import pin_subject
from gapminer.studies.storage.records import Comment, Pin
from gapminer.studies.views.review.state import MOST_EVENTS, ReviewState

Pictures = Callable[[str], str]  # the URL of a subject's image


def review_layout(sections: list[Any]) -> Component:
    return html.Main(sections, id="review", className="review", tabIndex=-1)


def sections(
    review: ReviewState, prefix: str, pictures: Pictures, share: Sequence[Component] = ()
) -> list[Any]:
    """`share` stands at the top, for those who may."""
    beside = html.Div([choices_panel(review), trust_panel(review)], className="stack")
    return [
        _title(review, prefix, share),
        *answer(review, prefix),
        headlines(review),
        html.Div([front_panel(review), beside], className="halves"),
        shortlist_panel(review),
        _pins(review, prefix, pictures),
        html.Div([_comments(review), _log(review)], className="halves"),
    ]


def _title(review: ReviewState, prefix: str, share: Sequence[Component]) -> Component:
    header, settings = review.snapshot.header, review.snapshot.settings
    goals = ", ".join(settings.aims)
    rules = f", with {' and '.join(settings.constraints)}" * bool(settings.constraints)
    if not goals and review.findings.now.has_windows:
        goals = "find settings that work"
    lines = [f"The aim: {goals}{rules}."] * bool(goals) + [settings.description]
    lines.append(f"As of {moment(header.changed_at)}.")
    words = [html.H1(f"Review of {header.name}"), html.P(" ".join(lines), className="muted")]
    report = download("Download the report", file_path(prefix, header.name, "report.html"))
    tools = html.Div([report, *share], className="live handing")
    return html.Header([html.Div(words, className="grow"), tools])


def _said(comment: Comment, about: str = "") -> Component:
    when = html.Span(f"{about}, {moment(comment.created_at)}", className="muted")
    return html.Li([html.Strong(comment.author), when, html.P(comment.text)])


def _pin(review: ReviewState, pin: Pin, prefix: str, pictures: Pictures) -> Component:
    subject, page, study = pin_subject(pin.id), page_title(pin.page), review.uid
    address = page_path(prefix, review.snapshot.header.name, pin.page) + pin.query
    say = does("comment", comment_form("Comment on this view"), study=study, pin=pin.id)
    unpin = Form("Unpin this view?", "Unpin", text="Its comments leave the review with it.")
    tools = [
        dcc.Link("Open this view", href=address, className="btn btn-sm btn-quiet"),
        button("Comment", className="comments", **say),
        button("Unpin", className="edits", **does("unpin", unpin, study=study, pin=pin.id)),
    ]
    origin = f"{page}, as {pin.author} saw it at {moment(pin.created_at)}."
    if pin.page in ("discover", "projection", "navigate"):
        origin += " Any grey marks are proposals, whose results are only expected."
    words = [
        html.P(pin.note, className="note"),
        html.P(origin, className="muted"),
        html.Ul([_said(each) for each in review.said_of(subject)], className="said"),
        html.Div(tools, className="pair live"),
    ]
    picture = html.Img(src=pictures(subject), alt=f"The {page} page")
    return html.Figure([picture, html.Figcaption(words, className="stack")], className="pinned")


def _pins(review: ReviewState, prefix: str, pictures: Pictures) -> Component:
    pins = [_pin(review, pin, prefix, pictures) for pin in review.pins]
    how = "No view is pinned. On any other page, an editor presses the pin in the top bar."
    return panel(
        "Pinned views",
        "Pictures of the other pages as they were; opening one shows it with today's rows.",
        *(pins or [html.P(how, className="none")]),
        name="pins" if pins else "live",
    )


def _comments(review: ReviewState) -> Component:
    on_rows = [each for each in review.comments if each.subject.startswith("row:")]
    items = [_said(each, f" on {each.subject.replace(':', ' ')}") for each in on_rows]
    return panel(
        "Comments on trials",
        "Comment on a shortlisted row here, or on a ticked one on the Data or Discover page.",
        html.Ul(items, className="said") if items else html.P("None yet.", className="none"),
        name="" if items else "live",
    )


def _log(review: ReviewState) -> Component:
    items = [
        html.Li([html.Time(moment(each.created_at)), html.Span(f"{each.author} {each.text}")])
        for each in review.events
    ]
    cut = f", the last {MOST_EVENTS} entries" * (len(items) == MOST_EVENTS)
    log = html.Ol(items, className="log", tabIndex=0)
    return panel(f"Who did what{cut}", "Every change to the study, the newest first.", log)
