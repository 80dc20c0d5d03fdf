"""What the trials have cost and gained, and how good the model is."""

import math

from dash import html
from dash.development.base_component import Component

from gapminer.dashboard.components import button, graph, icon, panel, tabs
from gapminer.studies.state.measured import NONE_FEASIBLE
from gapminer.studies.state.numerals import shown
from gapminer.studies.state.stages import STAGE_WORDS
from gapminer.studies.views.discover.progress import SearchProgress
from gapminer.studies.views.discover.settings import DiscoverView

_ERROR_HELP = "The model's error is its typical miss on unseen rows, as a share of their range."
_ROUGH = {
    "initial": "The model is still rough: take its predictions as hints.",
    "developed": "The model can rank proposals, but is still rough in detail.",
}


def progress_panel(view: DiscoverView) -> Component:
    return panel(
        "Progress",
        "What the trials have cost, and how much more ground the best results cover than at the "
        f"start (the paper's reward). {_ERROR_HELP} Below the paper's t1 the model is usable "
        "(developed), and below t2 reliable (mature).",
        html.Div(id="rings"),
        html.Div(id="stage"),
        tabs({"error": "Model error", "accuracy": "Against results"}, view.chart, "chart"),
        graph("learning"),
        tools=button("Why trust it", id="open-trust"),
        name="progress-panel",
    )


def _ring(
    name: str, arcs: list[tuple[str, float]], title: str, figure: str, caption: str, help: str
) -> Component:
    stops = ", ".join(f"var(--{colour}) 0 {min(share, 1):.1%}" for colour, share in arcs)
    ring = html.Span(style={"background": f"conic-gradient({stops}, var(--line) 0)"})
    words = [
        html.Small(title),
        html.Strong(figure, id=f"{name}-figure"),
        html.Small(caption),
    ]
    return html.Div([ring, html.Div(words)], className="ring", title=help)


def _budget(progress: SearchProgress) -> Component:
    spent, limit = progress.spending.spent, progress.spending.limit
    share = 0.0 if limit is None else spent / limit if limit else 1.0
    return _ring(
        "budget",
        [("measured", share)],
        "Spent" if progress.cost else "Trials run",
        shown(spent) if limit is None else f"{shown(spent)} of {shown(limit)}",
        "no budget set" if limit is None else "in the budget",
        f"The sum of {progress.cost} over trials" if progress.cost else "Failed ones count too",
    )


def _gain(progress: SearchProgress) -> Component:
    if progress.inside:
        inside, rows = progress.inside
        arcs, help = [("good", inside / max(rows, 1))], "The measured rows that meet every window"
        return _ring("reward", arcs, "On target", f"{inside:,} of {rows:,}", "rows", help)
    now, first = progress.reward, progress.first_reward
    if not now:
        why = "no goal is set" if now is None else "nothing counts yet"
        return _ring("reward", [("line", 1)], "Best so far", "None", why, "")
    # A full ring is twice the start, or the next multiple of it that has not been reached.
    full = first * max(2, math.ceil(now / first)) if first else now
    arcs = [("front-faded", first / full), ("front", now / full)]
    help = f"The paper's reward, the front's hypervolume, is {shown(now)}, from {shown(first)}"
    if progress.reward_estimated:
        help += "; with this many goals and rows it is estimated, to about 1%"
    if progress.best:
        news = "better than at first" if now > first else "not beaten yet"
        return _ring("reward", arcs, "Best so far", progress.best, news, help)
    figure = f"{now / first - 1:+.1%}" if first else "Found"
    since = "gain, estimated" if progress.reward_estimated else "gain since the start"
    return _ring("reward", arcs, "Trade-offs", figure, since, help)


def rings(progress: SearchProgress) -> list[Component]:
    return [_budget(progress), _gain(progress)]


def stage(progress: SearchProgress) -> Component:
    if not progress.errors:
        return html.Span("Training…" if progress.training else "No model yet", className="stage")
    text = f"{STAGE_WORDS[progress.stage].capitalize()} model: {progress.errors[-1][1]:.1%} error"
    help = f"{_ERROR_HELP} The paper calls this stage {progress.stage}."
    return html.Span(text, className=f"stage {progress.stage}", title=help)


def caution(progress: SearchProgress) -> Component | None:
    """What to bear in mind while reading the proposals."""
    notes = [NONE_FEASIBLE] if progress.none_feasible else []
    if progress.errors and progress.stage in _ROUGH:
        notes.append(_ROUGH[progress.stage])
    text = " ".join(notes)
    return html.Span([icon("exclamation-triangle"), text]) if notes else None
