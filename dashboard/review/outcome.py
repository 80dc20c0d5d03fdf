"""What was gained in each goal, and how far the model can be believed."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from gapminer.compute.errors import counted, listing
from gapminer.compute.goals import Window
from gapminer.dashboard.components import key, panel, table_of, tip
from gapminer.dashboard.review import chart
from gapminer.dashboard.review.changes import changed
from gapminer.studies.state.numerals import LIKELY_RANGE_HELP
from gapminer.studies.views.review.findings import Findings, Gain
from gapminer.studies.views.review.reliability import reliability_of
from gapminer.studies.views.review.state import ReviewState
from gapminer.studies.views.review.wording import standing

_MOST_CHARTS = 4
_HELD_ENOUGH = 0.8  # of the trials, inside ranges that should hold 19 in 20
_TRADE_OFFS = (
    "The measured rows that no other beats on every goal: the Pareto front. The ground that they "
    "cover is its hypervolume, the paper's reward."
)
_STAGES = {
    "initial": "The model is still rough: take what it expects as a hint.",
    "developed": "The model is usable: good enough to choose trials, but not to replace one.",
    "mature": "The model is reliable for settings like those that were tried.",
}


def _figure(title: str, value: str, *remark: Any, help: str = "") -> Component:
    head = html.Header([html.H2(title), tip(help) if help else None])
    parts = [head, html.Strong(value), html.P(list(remark), className="muted")]
    return html.Section(parts, className="panel headline")


def _gain(findings: Findings, gain: Gain) -> Component:
    settings, name = findings.now.settings, gain.objective
    percent = settings.is_percent(name)
    remark: list[Any] = ["No row qualified at the start"]
    if gain.first == gain.now:
        remark = ["As at the start"]
    if gain.first is not None and gain.first != gain.now:
        before = f"From {settings.shown(name, gain.first)}{'; now ' if gain.goal.ends else ': '}"
        remark = [before, changed(findings.now, name, gain.first, gain.now)]
    elif gain.goal.ends:
        remark.append(f"; {standing(gain.now, gain.goal, percent=percent)}")
    title = findings.title(gain, settings.label(name))
    return _figure(title, settings.shown(name, gain.now), *remark)


def _inside(findings: Findings) -> Component:
    inside = findings.now.on_spec & findings.now.contends
    count, first = int(inside.sum()), int((inside & findings.earlier).sum())
    remark = f"{first or 'None'} at the start" if count else "The nearest row is shown"
    figure = counted(count, "row") if count else "No row yet"
    return _figure("Inside every window", figure, remark if count or findings.gains else "")


def headlines(review: ReviewState) -> Component | None:
    """For a single goal without windows, the conclusion has said it all."""
    findings = review.findings
    if not len(findings.now.rows) or (len(findings.gains) < 2 and not findings.now.has_windows):
        return None
    figures = [_inside(findings)] if findings.now.has_windows else []
    gains = findings.trade_offs
    if findings.misses_windows:
        gains = [gain for gain in findings.gains if isinstance(gain.goal, Window)]
    figures += [_gain(findings, gain) for gain in gains]
    if len(findings.trade_offs) > 1:
        grown = ""
        if growth := findings.growth:
            more = "more" if growth > 0 else "less"
            about = "an estimated " * findings.now.hypervolume_estimated
            grown = f"; together they cover {about}{abs(growth):.1%} {more} ground"
        size = counted(len(findings.now.front), "row")
        remark = f"{findings.new_on_front or 'None'} new{grown}"
        figures.append(_figure("Best trade-offs", size, remark, help=_TRADE_OFFS))
    return html.Div(figures, className="headlines")


def front_panel(review: ReviewState) -> Component | None:
    findings, title, help = (
        review.findings,
        "The best trade-offs, at the start and now",
        _TRADE_OFFS,
    )
    if findings.now.scale.windows:
        help += " A row inside every window beats any that is outside one."
    if not (names := [gain.objective for gain in findings.gains]):
        return None
    if len(names) == 1:
        title = "The best, at the start and now"
        help = "Each measurement in the order that it came, and a line for the best so far."
        pictures = [(chart.progress_chart(findings), f"{names[0]} of each measurement")]
    else:
        pictures = [
            (chart.front_chart(findings, index, 0), f"{names[0]} against {name}")
            for index, name in enumerate(names[1 : _MOST_CHARTS + 1], 1)
        ]
    size: dict[str, Any] = {"width": chart.WIDTH, "height": chart.HEIGHT}
    images = [html.Img(src=url, alt=text, **size) for url, text in pictures]
    legend = key(now="Best now", then="Best at the start", old="At the start", new="Added since")
    return panel(title, help, html.Div(images, className="charts"), legend)


def trust_panel(review: ReviewState) -> Component:
    title = "How far to trust the model"
    help = (
        "The model only chooses what to try. Its error is that on rows which it had not seen, and "
        f"the paper calls its stages initial, developed and mature. {LIKELY_RANGE_HELP}"
    )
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
    table = table_of(("Result", "Typical error", "Trials inside the likely range"), rows)
    doubts = [each.outcome for each in found.records if each.held < _HELD_ENOUGH * each.trials - 1]
    caution = f" It was too sure of itself about {listing(doubts)}." * bool(doubts)
    learnt = f"It learnt from {counted(found.rows, 'row')}."
    return panel(
        title, help, html.P(f"{_STAGES[found.stage]}{caution} {learnt}"), table, name="predicted"
    )
