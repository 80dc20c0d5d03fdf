"""The budget and reward rings, and the model's stage."""

import math

from dash import html
from dash.development.base_component import Component

from gapminer.dashboard.components import button, graph, icon, panel, tabs
from gapminer.studies.state.measured import NONE_FEASIBLE
from gapminer.studies.state.numerals import shown
from gapminer.studies.views.discover.progress import SearchProgress
from gapminer.studies.views.discover.settings import DiscoverView

_ROUGH = {
    "initial": "The model is still rough: take its predictions as hints.",
    "developed": "The model is still rough in detail, but can rank proposals.",
}


def progress_panel(view: DiscoverView) -> Component:
    return panel(
        "Progress",
        "What verifying has cost, how far the front has grown, and how well the model predicts.",
        html.Div(id="rings"),
        tabs({"error": "Model error", "accuracy": "Predicted vs measured"}, view.chart, "chart"),
        graph("learning"),
        tools=[html.Span(id="stage"), button("Why trust it", id="open-trust")],
        name="progress-panel",
    )


def _ring(
    name: str, arcs: list[tuple[str, float]], figure: str, caption: str, help: str
) -> Component:
    stops = ", ".join(f"var(--{colour}) 0 {min(share, 1):.1%}" for colour, share in arcs)
    ring = html.Span(style={"background": f"conic-gradient({stops}, var(--line) 0)"})
    words = [
        html.Small(name),
        html.Strong(figure, id=name.lower() + "-figure"),
        html.Small(caption),
    ]
    return html.Div([ring, html.Div(words)], className="ring", title=help)


def rings(progress: SearchProgress) -> list[Component]:
    spent, limit = progress.spending.spent, progress.spending.limit
    share = 0.0 if limit is None else spent / limit if limit else 1.0
    budget = _ring(
        "Budget",
        [("measured", share)],
        shown(spent) if limit is None else f"{shown(spent)} of {shown(limit)}",
        "no limit" if limit is None else "spent" if progress.cost else "verified",
        f"The sum of {progress.cost} over trials"
        if progress.cost
        else "The count of verifications",
    )
    if progress.inside:
        inside, rows = progress.inside
        arcs, help = [("good", inside / max(rows, 1))], "The measured rows that meet every window"
        return [budget, _ring("Reward", arcs, f"{inside:,} of {rows:,}", "in the windows", help)]
    now, first = progress.reward, progress.first_reward
    if now is None:
        return [budget, _ring("Reward", [("line", 1)], "None", "no objective", "")]
    # A full ring is twice the start, or the next multiple of it that has not been reached.
    full = first * max(2, math.ceil(now / first)) if first else now or 1.0
    figure = f"{now:.3f}" if now >= 0.01 or not now else f"{now:.2e}"
    growth = f"{now / first - 1:+.1%} so far" if first else "from nothing"
    help = "The hypervolume of the measured front, from a reference point that the first rows fixed"
    if progress.reward_estimated:
        digits = int(now < 1.1 * first)  # There is room for no more.
        growth = f"{now / first - 1:+.{digits}%}, estimated" if first else "estimated"
        help += "; with this many objectives and rows it is estimated, to about 1%"
    arcs = [("front-faded", first / full), ("front", now / full)]
    reward = _ring("Reward", arcs, figure, growth, help)
    return [budget, reward]


def stage(progress: SearchProgress) -> Component:
    if not progress.errors:
        return html.Span("Training…" if progress.training else "No model", className="stage")
    text = f"{progress.stage.capitalize()}: {progress.errors[-1][1]:.1%} error"
    help = "The model's stage, by its error on rows that it had not seen"
    return html.Span(text, className=f"stage {progress.stage}", title=help)


def caution(progress: SearchProgress) -> Component | None:
    """What to bear in mind while reading the proposals."""
    notes = [NONE_FEASIBLE] if progress.none_feasible else []
    if progress.errors and progress.stage in _ROUGH:
        notes.append(_ROUGH[progress.stage])
    text = " ".join(notes)
    return html.Span([icon("exclamation-triangle"), text], title=text) if notes else None
