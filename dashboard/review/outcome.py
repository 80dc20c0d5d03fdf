"""The top of a review: what was gained, at what cost, and how far the model can be believed."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from gapminer.compute.errors import counted, listing
from gapminer.compute.goals import Window
from gapminer.dashboard.components import key, panel, table_of
from gapminer.dashboard.review import chart
from gapminer.dashboard.review.changes import change, standing
from gapminer.studies.state.measured import NONE_FEASIBLE
from gapminer.studies.state.numerals import shown
from gapminer.studies.views.review.findings import Findings, Gain
from gapminer.studies.views.review.reliability import reliability_of
from gapminer.studies.views.review.state import ReviewState

_MOST_CHARTS = 4
_HELD_ENOUGH = 0.8  # of the trials, inside ranges that should hold nine in ten
_STAGES = {
    "initial": "The model is still rough: take its predictions as hints, and verify them.",
    "developed": "The model is good enough to steer the search, but not to replace a trial.",
    "mature": "The model predicts well among the configurations that were tried.",
}


def _figure(title: str, value: str, *remark: Any) -> Component:
    parts = [html.H2(title), html.Strong(value), html.P(list(remark), className="muted")]
    return html.Section(parts, className="panel headline")


def _cost(review: ReviewState) -> Component:
    snapshot, spending = review.snapshot, review.spending
    failed, done = (len(snapshot.with_status(status)) for status in ("failed", "measured"))
    remarks = [f"{failed:,} of them failed"] * bool(failed)
    if formula := snapshot.settings.trial_cost:
        remarks.append(f"{shown(spending.spent)} spent, as {formula}")
    if spending.limit is not None:
        remarks.append(f"the budget is {shown(spending.limit)}")
    if appended := sum(part.rows for part in snapshot.imports[1:]):
        remarks.append(f"{counted(appended, 'row')} came from later files")
    remarks.append(f"it began with {counted(int(snapshot.measured.baseline.sum()), 'row')}")
    text = "; ".join(remarks)
    return _figure("What it cost", counted(done + failed, "trial"), text[0].upper() + text[1:])


def _gain(findings: Findings, gain: Gain) -> Component:
    settings, name = findings.now.settings, gain.objective
    percent = settings.is_percent(name)
    remark: list[Any] = ["No row qualified at the start"]
    if gain.first == gain.now:
        remark = ["As at the start"]
    if gain.first is not None and gain.first != gain.now:
        before = f"From {settings.shown(name, gain.first)}{'; now ' if gain.goal.ends else ': '}"
        remark = [before, change(gain.first, gain.now, gain.goal, percent=percent)]
    elif gain.goal.ends:
        remark.append(f"; {standing(gain.now, gain.goal, percent=percent)}")
    title = findings.title(gain, settings.label(name))
    return _figure(title, settings.shown(name, gain.now), *remark)


def _inside(findings: Findings) -> Component:
    count, first = (int(each.on_spec.sum()) for each in (findings.now, findings.first))
    remark = f"{first or 'None'} at the start" if count else "The nearest row is shown"
    figure = counted(count, "row") if count else "No row yet"
    return _figure("Inside every window", figure, remark if count or findings.gains else "")


def headlines(review: ReviewState) -> Component:
    findings = review.findings
    figures = [_inside(findings)] if findings.now.has_windows else []
    gains = findings.trade_offs
    if findings.misses_windows:
        gains = [gain for gain in findings.gains if isinstance(gain.goal, Window)]
    figures += [_gain(findings, gain) for gain in gains]
    if len(findings.trade_offs) > 1:
        grown = ""
        if growth := findings.growth:
            more = "more" if growth > 0 else "less"
            what = "estimated hypervolume" if findings.now.hypervolume_estimated else "hypervolume"
            grown = f"; together they cover {abs(growth):.1%} {more} ({what})"
        size = counted(len(findings.now.front), "row")
        figures.append(_figure("Best trade-offs", size, f"{findings.new_on_front:,} new{grown}"))
    return html.Div([*figures, _cost(review)], className="headlines")


def front_panel(review: ReviewState) -> Component:
    findings, title = review.findings, "The front, at the start and now"
    help = "The front holds the measured rows that no other beats on every objective."
    if findings.now.scale.windows:
        help += " A row inside every window beats any that is outside one."
    names = [gain.objective for gain in findings.gains]
    if not names:
        text = "This study has no objective; an editor can choose one on the Data page."
        if findings.now.has_windows:
            text = "This study only has to meet its constraints, so it has no front."
        if review.snapshot.settings.objectives:
            ruled_out = len(findings.now.rows) and not findings.now.feasible.any()
            text = NONE_FEASIBLE if ruled_out else "No row has all the objectives measured yet."
        return panel(title, help, html.P(text, className="none"))
    if len(names) == 1:
        title = "The best, at the start and now"
        pictures = [(chart.progress_chart(findings), f"{names[0]} of each measurement")]
    else:
        pictures = [
            (chart.front_chart(findings, index, 0), f"{names[0]} against {name}")
            for index, name in enumerate(names[1 : _MOST_CHARTS + 1], 1)
        ]
    size: dict[str, Any] = {"width": chart.WIDTH, "height": chart.HEIGHT}
    images = [html.Img(src=url, alt=text, **size) for url, text in pictures]
    best = "Best" if len(names) == 1 else "Front"
    legend = key(
        now=f"{best} now", then=f"{best} at the start", old="First rows", new="Added since"
    )
    return panel(title, help, html.Div(images, className="charts"), legend)


def trust_panel(review: ReviewState) -> Component:
    title = "How far to trust the model"
    help = "The model only chooses what to try; the review's other figures were all measured."
    if (found := reliability_of(review.snapshot)) is None:
        return panel(title, help, html.P("No model has been trained yet.", className="none"))
    rows = [
        [
            record.outcome,
            f"{record.error:.1%}",
            f"{record.held:,} of {record.trials:,}" if record.trials else "no trial yet",
        ]
        for record in found.records
    ]
    table = table_of(("Outcome", "Error on unseen rows", "Trials inside the predicted range"), rows)
    doubts = [each.outcome for each in found.records if each.held < _HELD_ENOUGH * each.trials - 1]
    caution = f" It was too sure of itself about {listing(doubts)}." * bool(doubts)
    learnt = f"It learnt from {counted(found.rows, 'row')}. The other figures here are measured."
    return panel(
        title, help, html.P(f"{_STAGES[found.stage]}{caution} {learnt}"), table, name="predicted"
    )
