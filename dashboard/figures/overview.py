"""The overview: contours of the measured rows, with the front, the proposals and the loadings."""

from typing import Any

import numpy as np

from gapminer.dashboard.figures import style
from gapminer.dashboard.figures.style import Figure, numbers, points, text
from gapminer.studies.views.discover.overview import Marks, Overview

_LONGEST_NAME = 20
_LETTER_WIDTH, _LINE_HEIGHT = 0.02, 0.075  # as shares of the plot on a small screen


def overview_figure(overview: Overview, revision: str) -> Figure:
    measured = style.measured_marker(len(overview.measured.ids))
    if overview.target_range:
        low, high = overview.target_range
        name = text(overview.target, style.UPRIGHT_LETTERS)
        title = {"text": name, "side": "right", "font": {"size": 11}}
        measured |= {
            "color": numbers(np.nan_to_num(overview.measured.target, nan=low)),
            "colorscale": style.measured_shades(len(overview.measured.ids)),
            "cmin": low,
            "cmax": high,
            "colorbar": {"title": title, "thickness": 6, "outlinewidth": 0, "xpad": 4, "nticks": 4},
        }
        if overview.percent:
            measured["colorbar"]["tickformat"] = style.PERCENT
    sizes = np.where(overview.promising, 12, 8).tolist()
    traces = [
        *_contours(overview),
        *_loadings(overview),
        _marks(overview, "Measured", overview.measured, measured),
        _marks(overview, "Front", overview.front, style.front_marker(len(overview.front.ids))),
        _marks(overview, "Proposed", overview.proposed, style.proposed_marker(sizes)),
    ]
    shares = [*overview.shares, 0, 0]
    x, y = (
        style.axis(
            f"{title} ({shares[index]:.0%})",
            range=[overview.low[index], overview.high[index]],
            showticklabels=False,
            showgrid=False,
            showline=True,
        )
        for index, title in enumerate(("Main direction of the settings", "Second direction"))
    )
    margin = {"l": 24, "b": 22, "r": 56 if overview.target_range else 10}
    return style.figure(traces, xaxis=x, yaxis=y, margin=margin, uirevision=revision)


def _marks(overview: Overview, name: str, marks: Marks, marker: dict[str, Any]) -> dict[str, Any]:
    proposed = name == "Proposed"
    hover = f"{'Trial' if proposed else 'Row'} %{{customdata[0]}}"
    if not np.isnan(marks.target).all():
        hover += f"<br>{text(overview.target)}{', predicted' * proposed}: %{{customdata[1]:.4~g}}"
    return points(
        name,
        numbers(marks.xy[:, 0], 4),
        numbers(marks.xy[:, 1], 4),
        marker,
        customdata=list(zip(marks.ids, numbers(marks.target), strict=True)),
        hovertemplate=hover + "<extra></extra>",
    )


def _contours(overview: Overview) -> list[dict[str, Any]]:
    if overview.contours is None:
        return []
    x, y, density = overview.contours
    return [
        {
            "type": "contour",
            "x": numbers(x, 4),
            "y": numbers(y, 4),
            "z": numbers(density, 3),
            "contours": {"start": 0.1, "end": 0.9, "size": 0.2, "coloring": "lines"},
            "colorscale": [[0, "rgba(52,120,212,0.3)"], [1, "rgba(52,120,212,0.9)"]],
            "line": {"width": 1.1},
            "showscale": False,
            "hoverinfo": "skip",
        }
    ]


def _label_sides(overview: Overview) -> dict[str, str]:
    """Which side of its spoke's end each name fits on. One that fits on neither is left out."""
    taken: list[tuple[float, float, float]] = []
    sides = {}
    for name, end in overview.loadings.items():
        x, y = end / (overview.high - overview.low)
        reach = _LETTER_WIDTH * min(len(name), _LONGEST_NAME) / 2
        for up in (1, -1) if y > 0 else (-1, 1):
            at = y + up * _LINE_HEIGHT / 2
            if all(abs(x - a) > reach + r or abs(at - b) > _LINE_HEIGHT for a, b, r in taken):
                taken.append((x, at, reach))
                sides[name] = "top center" if up > 0 else "bottom center"
                break
    return sides


def _loadings(overview: Overview) -> list[dict[str, Any]]:
    sides = _label_sides(overview)
    ends = np.array([overview.loadings[name] for name in sides]).reshape(-1, 2)
    spokes = np.stack([0 * ends, ends, np.nan * ends], axis=1).reshape(-1, 2)
    quiet = {"type": "scatter", "hoverinfo": "skip", "cliponaxis": False}
    x, y = (numbers(values, 4) for values in spokes.T)
    return [
        {**quiet, "mode": "lines", "x": x, "y": y, "line": {"color": style.PROPOSED, "width": 1}},
        {
            **quiet,
            "name": "Loadings",
            "mode": "text",
            "x": x[1::3],
            "y": y[1::3],
            "text": [text(name, _LONGEST_NAME) for name in sides],
            "textposition": list(sides.values()),
            "textfont": {"size": 10},
            "zorder": 1,
        },
    ]
