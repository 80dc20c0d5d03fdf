"""The top of a review: the conclusion, the recipe, how sure it is, and what it cost."""

import math
from typing import Any

import pandas as pd
from dash import dcc, html
from dash.development.base_component import Component

from gapminer.compute.errors import counted
from gapminer.dashboard.components import panel
from gapminer.dashboard.links import page_path
from gapminer.dashboard.review.changes import against
from gapminer.studies.state.cells import plain
from gapminer.studies.state.numerals import LIKELY_RANGE_HELP, shown
from gapminer.studies.views.review.certainty import certainty_of
from gapminer.studies.views.review.state import ReviewState

_SETTING_DIGITS = 7  # so that the recipe can be made again from this page
_MOST_OTHER_RESULTS, _MOST_LABELS, _LABEL_LENGTH = 4, 3, 120
_DAY = 86_400


def _entry(label: str, value: str, remark: Any = None) -> Component:
    return html.Div([html.Dt(label), html.Dd([html.Strong(value), " ", html.Small(remark)])])


def _results(review: ReviewState, row: pd.Series, base: pd.Series | None) -> list[Component]:
    now, settings = review.findings.now, review.snapshot.settings
    others = [n for n in settings.names("outcome") if n not in settings.objectives]
    others = sorted(others, key=lambda name: name not in now.needed_outcomes)
    others = [name for name in others if plain(row[name]) is not None][:_MOST_OTHER_RESULTS]
    return [
        _entry(
            settings.label(name),
            settings.shown(name, plain(row[name])),
            [against(now, name, row, base), *_record(review, name, row, base)],
        )
        for name in [*settings.objectives, *others]
    ]


def _record(review: ReviewState, name: str, row: pd.Series, base: pd.Series | None) -> list[str]:
    """Where the row beats the baseline at a goal, but another old row beats both."""
    for gain in review.findings.trade_offs:
        if gain.objective == name and gain.first is not None and base is not None:
            ahead = gain.goal.prefers(row[name], base[name])
            if ahead and not gain.goal.prefers(row[name], gain.first):
                return [f"; another old row had {review.snapshot.settings.shown(name, gain.first)}"]
    return []


def _settings(review: ReviewState, row: pd.Series, base: pd.Series | None) -> list[Component]:
    settings, entries = review.snapshot.settings, []
    labels = [n for n in settings.names("label") if isinstance(row[n], str)][:_MOST_LABELS]
    for name in settings.names("parameter"):
        if (value := plain(row[name])) is None and name in settings.when:
            continue
        was = value if base is None else plain(base[name])
        now, then = (settings.shown(name, each, _SETTING_DIGITS) for each in (value, was))
        entries.append(
            _entry(settings.label(name), now, f"was {then}" * (was not in (None, value)))
        )
    return entries + [_entry(name, row[name][:_LABEL_LENGTH]) for name in labels]


def _recipe(review: ReviewState, position: int) -> Component:
    findings, number = review.findings, review.findings.id_at(position)
    row, base, beside = findings.row(number)[0], None, None
    if review.baseline not in (None, number) and not findings.earlier.all():
        assert review.baseline is not None
        base = findings.row(review.baseline)[0]
        words = f"Compared with {findings.called(review.baseline)}, {review.baseline_origin}"
        beside = html.P(f"{words}.", className="muted")
    return panel(
        f"The recipe: {findings.called(number)}",
        "What was measured, and every setting that gave it. Repeated runs count by their mean.",
        html.Dl(_results(review, row, base), className="results"),
        html.Dl(_settings(review, row, base), className="settings"),
        beside,
        name="recipe",
    )


def _sureness(review: ReviewState) -> Component | None:
    if not (found := certainty_of(review.snapshot, review.findings, review.conclusion)):
        return None
    return panel(
        "How sure it is",
        f"A gain is tested against the scatter between repeated runs. {LIKELY_RANGE_HELP}",
        html.Strong(found.verdict),
        html.P(" ".join(found.reasons), className="muted"),
        name="headline sureness",
    )


def _cost(review: ReviewState) -> Component:
    snapshot, spending, findings = review.snapshot, review.spending, review.findings
    done, failed = snapshot.with_status("measured", "failed"), len(snapshot.with_status("failed"))
    figure = counted(len(done), "trial") if done else "No trial yet"
    if done and (days := (max(t.finished_at or 0 for t in done) - done[0].proposed_at) / _DAY) > 1:
        figure += f" in {counted(math.ceil(days), 'day')}"
    remarks = [f"{failed:,} failed."] * bool(failed)
    if formula := snapshot.settings.trial_cost:
        remarks.append(f"{shown(spending.spent)} spent, counted as {formula}.")
    if spending.limit is not None:
        limit = shown(spending.limit) if formula else counted(int(spending.limit), "trial")
        remarks.append(f"The budget is {limit}.")
    if waiting := len(snapshot.pending):
        remarks.append(
            f"{counted(waiting, 'proposal')} still {'waits' if waiting == 1 else 'wait'}."
        )
    known = int((findings.known_before & ~findings.now.planned).sum())
    remarks.append(f"It began with {counted(known, 'row') if known else 'nothing'}.")
    if later := int((~findings.known_before & ~findings.tried).sum()):
        remarks.append(f"Later files brought {counted(later, 'row')}.")
    return panel(
        "What it cost",
        "Every trial that was run counts, whether it gave a result or failed.",
        html.Strong(figure),
        html.P(" ".join(remarks), className="muted"),
        name="headline cost",
    )


def answer(review: ReviewState, prefix: str) -> list[Component | None]:
    found, snapshot, onward = review.conclusion, review.snapshot, None
    if found.position is None or not snapshot.with_status("measured"):
        has_aim = snapshot.settings.objectives or review.findings.now.has_windows
        page, words = ("trials", "See what to run next") if has_aim else ("data", "Choose a goal")
        link = dcc.Link(words, href=page_path(prefix, snapshot.header.name, page))
        onward = html.P(link, className="live")
    side = html.Div([_sureness(review), _cost(review)], className="stack")
    parts = [side] if found.position is None else [_recipe(review, found.position), side]
    return [
        html.P(found.sentence, id="conclusion", className="conclusion"),
        onward,
        html.Div(parts, className="answer"),
    ]
