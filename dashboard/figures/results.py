"""The Pareto plot, the best so far, or the gaps by size. The browser adds the predicted front."""

from typing import Any

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.dashboard.figures import style
from gapminer.dashboard.figures.bands import Side, band_label, band_shapes
from gapminer.dashboard.figures.style import Figure, numbers, points, text
from gapminer.studies.views.discover.results import Gap, Plane, Points

ORDER = "Measurements, in order"


def plane_figure(plane: Plane) -> Figure:
    forms = [style.PERCENT if percent else ".4~g" for percent in plane.percent]
    hover = f"{text(plane.titles[1])}: %{{y:{forms[1]}}}<extra></extra>"
    if plane.x:
        hover = f"{text(plane.titles[0])}: %{{x:{forms[0]}}}<br>{hover}"

    def trace(name: str, some: Points, marker: dict[str, Any], **others: Any) -> dict[str, Any]:
        who = "Trial %{customdata[0]}, predicted" if name == "Proposed" else "Row %{customdata[0]}"
        extra = {
            "customdata": [[number] for number in some.ids],
            "hovertemplate": f"{who}<br>{hover}",
        }
        return points(name, numbers(some.x), numbers(some.y), marker, **extra, **others)

    # A staircase, since nothing between two members of the front has been measured.
    steps = "hv" if plane.signs and plane.signs[0] < 0 else "vh"
    line = {"color": style.FRONT, "width": 1.6, "shape": steps}
    best = plane.line
    if plane.x is None and len(best.x):
        last = np.nanmax([*plane.measured.x, *plane.front.x, *best.x])
        best = Points([], np.append(best.x, last), np.append(best.y, best.y[-1]))
    proposed = plane.proposed
    traces = [
        trace("Measured", plane.measured, style.measured_marker(len(plane.measured.ids))),
        _line("Front line", numbers(best.x), numbers(best.y), line),
        trace(
            "Front" if plane.x else "Best", plane.front, style.front_marker(len(plane.front.ids))
        ),
        trace(
            "Proposed",
            proposed,
            style.proposed_marker(),
            error_x=style.error_bars(proposed.x_spread),
            error_y=style.error_bars(proposed.y_spread),
        ),
    ]
    everything = (plane.measured, plane.front, proposed)
    across, up = plane.titles
    edges = [band.edges if band else [] for band in plane.bands]
    widths = np.concatenate([edges[0], *(some.x for some in everything)])
    x = _axis(across or ORDER, widths, plane.log[0])
    heights = np.concatenate([edges[1], *(some.y for some in everything)])
    y = _axis(up, heights, plane.log[1], longest=style.UPRIGHT_LETTERS)
    for axis, percent in zip((x, y), plane.percent, strict=True):
        axis |= {"tickformat": style.PERCENT} if percent else {}
    sides: tuple[Side, Side] = ("x", "y")
    marked = [
        (b, side, axis) for b, side, axis in zip(plane.bands, sides, (x, y), strict=True) if b
    ]
    return style.figure(
        traces,
        xaxis=x,
        yaxis=y,
        shapes=[shape for each in marked for shape in band_shapes(*each)],
        annotations=[band_label(*each) for each in marked],
        uirevision=f"{plane.x}|{plane.y}",
    )


def _line(name: str, x: Any, y: Any, line: dict[str, Any]) -> dict[str, Any]:
    trace = {"type": "scatter", "mode": "lines", "name": name, "hoverinfo": "skip"}
    return {**trace, "x": x, "y": y, "line": line}


def _axis(title: str, values: Array, log: bool, **others: Any) -> dict[str, Any]:
    """With room around the points, for a prediction that is being dragged."""
    known = values[np.isfinite(values)]
    if not len(known):
        return style.axis(title, showticklabels=False, **others)
    low, high = np.log10([known.min(), known.max()]) if log else (known.min(), known.max())
    margin = 0.1 * (high - low) or 0.1 * abs(high) or 1.0
    scale = (
        {"type": "log", "dtick": "D2" if high - low < 2.2 else None} if log else {"type": "linear"}
    )
    return style.axis(
        title, range=[low - margin, high + margin], minorloglabels="complete", **scale, **others
    )


def gaps_figure(gaps: list[Gap]) -> Figure:
    traces = [
        {
            "type": "bar",
            "name": "At the edge" if rim else "Among what was tried",
            "x": [str(gap.trial) for gap in some],
            "y": [gap.size for gap in some],
            "customdata": [[gap.trial] for gap in some],
            "marker": {
                "color": style.FAINT if rim else style.PROPOSED,
                "line": {"color": style.PROPOSED, "width": 1},
                "pattern": {"shape": "/" if rim else "", "fgcolor": style.PROPOSED, "size": 6},
            },
            "hovertemplate": "Trial %{x}: %{y:.3~g}<extra></extra>",
        }
        for rim in (False, True)
        if (some := [gap for gap in gaps if gap.rim == rim])
    ]
    order = [str(gap.trial) for gap in gaps]
    x = style.axis("Trial", type="category", categoryarray=order, nticks=15)
    y = style.axis("Distance to anything tried")
    return style.figure(traces, xaxis=x, yaxis=y, barmode="overlay")
