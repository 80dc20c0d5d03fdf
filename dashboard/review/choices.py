"""The rows that a review puts forward: the best of each kind, and the shortlist."""

import pandas as pd
from dash import html
from dash.development.base_component import Component

from gapminer.dashboard.actions import Entry, Form, comment_form, does
from gapminer.dashboard.components import attributes, button, icon_button, panel, table_of
from gapminer.dashboard.review.changes import against
from gapminer.studies.state.cells import plain
from gapminer.studies.state.measured import Measured
from gapminer.studies.storage.records import Pick
from gapminer.studies.views.review.state import ReviewState

_MOST_PARAMETERS = 40


def choices_panel(review: ReviewState) -> Component | None:
    findings, settings = review.findings, review.snapshot.settings
    if not findings.choices:
        return None
    listed, rows = {pick.id for pick in review.shortlist}, []
    for choice in findings.choices:
        values, _ = findings.row(choice.id)
        add = does("shortlist", study=review.uid, ids=[choice.id])
        star = icon_button(f"Shortlist row {choice.id}", "star", className="edits", **add)
        figures = [settings.shown(name, plain(values[name])) for name in settings.objectives]
        title = html.Strong(", ".join(choice.titles))
        rows.append([title, str(choice.id), *figures, None if choice.id in listed else star])
    return panel(
        "Best choices",
        "Of the best trade-offs (the Pareto front), the balanced one is that whose weakest goal "
        "is strongest; a weight makes a goal's shortfall count that many times.",
        table_of(("Choice", "Row", *map(settings.label, settings.objectives), ""), rows),
    )


def _cell(now: Measured, name: str, row: pd.Series, base: pd.Series | None) -> Component:
    value, is_goal = plain(row[name]), name in now.settings.objectives
    text, remark = (
        now.settings.shown(name, value, 4 if is_goal else 5),
        against(now, name, row, base),
    )
    same = base is not None and not is_goal and plain(base[name]) == value
    parts: list[str | Component] = [text] if remark is None else [text, html.Small(remark)]
    return html.Td(parts, className="muted" if same else None)


def _decision(review: ReviewState, pick: Pick) -> Component:
    def choice(label: str, decision: str | None) -> Component:
        marks = does(
            "decide", study=review.uid, row=pick.id, decision=decision, seen=review.revision
        )
        named = attributes(aria_label=f"{label} row {pick.id}")
        return button(label, className="edits", **marks, **named)

    if pick.decision is None:
        state = html.Span("Open", className="muted")
        parts = [state, choice("Accept", "accepted"), choice("Reject", "rejected")]
    else:
        said = html.Strong(pick.decision.capitalize(), className=pick.decision)
        parts = [html.Span([said, f" by {pick.decided_by}"]), choice("Reopen", None)]
    return html.Td(html.Div(parts, className="decision"))


def _outdone(review: ReviewState, number: int) -> list[str]:
    """So that nobody reads a gain over the baseline as a gain over all that was known."""
    findings = review.findings
    rival = findings.was_matched(int(findings.now.rows.index.get_indexer([number])[0]))
    if rival is None or findings.id_at(rival) in (number, review.baseline):
        return []
    return [f"{findings.called(findings.id_at(rival))} was at least as good at the start"]


def _heading(review: ReviewState, number: int, *, baseline: bool) -> Component:
    study, (_, runs), now = review.uid, review.findings.row(number), review.findings.now
    remarks = [f"mean of {runs:,} runs"] * (runs > 1)
    if number not in now.rows.index:
        remarks.append("excluded")
    elif not now.feasible[now.rows.index.get_loc(number)]:
        remarks.append("breaks a rule")
    elif not baseline:
        remarks += _outdone(review, number)
    say = does("comment", comment_form(f"Comment on row {number}"), study=study, row=number)
    tools = [icon_button(f"Comment on row {number}", "chat-left-text", className="comments", **say)]
    if baseline:
        remarks += [review.baseline_origin] * (review.chosen_baseline is None)
    else:
        off = does("shortlist", study=study, ids=[number], listed=False)
        tools.append(icon_button(f"Take row {number} off", "x-lg", className="edits", **off))
    title = f"Baseline: row {number}" if baseline else f"Row {number}"
    return html.Th([title, *tools, html.Small(", ".join(remarks))], scope="col")


def _comparison(review: ReviewState) -> Component:
    settings, picks, now = review.snapshot.settings, review.shortlist, review.findings.now
    first = [] if review.baseline is None else [review.baseline]
    base = review.findings.row(first[0])[0] if first else None
    rows = [review.findings.row(pick.id)[0] for pick in picks]

    def line(name: str) -> Component:
        cells = [_cell(now, name, base, None)] if base is not None else []
        cells += [_cell(now, name, row, base) for row in rows]
        return html.Tr([html.Th(settings.label(name), scope="row"), *cells])

    def group(title: str, names: list[str]) -> Component:
        caption = html.Th(title, colSpan=1 + len(first) + len(picks), className="group")
        return html.Tbody([html.Tr(caption), *map(line, names)] if names else [])

    results = [
        *dict.fromkeys([*settings.objectives, *settings.names("outcome"), *settings.derived])
    ]
    parameters = [name for name in settings.names("parameter") if name not in settings.objectives]
    title = "Settings"
    if len(parameters) > _MOST_PARAMETERS:
        title = f"The first {_MOST_PARAMETERS} of {len(parameters):,} settings"
    head = [html.Td(), *(_heading(review, number, baseline=True) for number in first)]
    head += [_heading(review, pick.id, baseline=False) for pick in picks]
    decisions = [html.Th("Decision", scope="row"), *(html.Td() for _ in first)]
    decisions += [_decision(review, pick) for pick in picks]
    parts: list[Component] = [html.Thead(html.Tr(head)), html.Tbody(html.Tr(decisions))]
    parts += [group("Measured", results), group(title, parameters[:_MOST_PARAMETERS])]
    return html.Div(html.Table(parts), className="sheet comparison", tabIndex=0)


def shortlist_panel(review: ReviewState) -> Component:
    text = "Leave it empty for the best that was known before the first trial."
    form = Form("The baseline", "Save", [Entry("row", "Its row's id", "optional")], text)
    choose = does("baseline", form, study=review.uid, seen=review.revision)
    how = " An editor stars a best choice here, or ticked rows on the Data or Discover page."
    empty = html.P(["Nothing is shortlisted.", html.Span(how, className="live")], className="none")
    return panel(
        "Shortlist",
        "Each row beside the baseline; settings that are the same as the baseline's are grey.",
        _comparison(review) if review.shortlist else empty,
        tools=button("Choose the baseline", className="edits", **choose),
        name="" if review.shortlist else "live",
    )
