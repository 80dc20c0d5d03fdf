"""The overview: contours of the measured rows, with the front, the proposals and the loadings."""

from typing import Any

import numpy as np

from gapminer.dashboard.figures import style
from gapminer.dashboard.figures.style import Figure, numbers, points, text
from gapminer.studies.views.overview import Marks, Overview


def overview_figure(overview: Overview, revision: str) -> Figure:
    measured = style.measured_marker(len(overview.measured.ids))
    if overview.target_range:
        low, high = overview.target_range
        title = {"text": text(overview.target, 28), "side": "right", "font": {"size": 11}}
        measured |= {
            "color": numbers(np.nan_to_num(overview.measured.target, nan=low)),
            "colorscale": style.MEASURED_SHADES,
            "cmin": low,
            "cmax": high,
            "colorbar": {"title": title, "thickness": 6, "outlinewidth": 0, "xpad": 4, "nticks": 4},
        }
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
            f"Component {index + 1} ({shares[index]:.0%})",
            range=[overview.low[index], overview.high[index]],
            showticklabels=False,
            showgrid=False,
            showline=True,
        )
        for index in range(2)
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
        *(numbers(values, 4) for values in marks.xy.T),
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


def _loadings(overview: Overview) -> list[dict[str, Any]]:
    ends = np.array(list(overview.loadings.values())).reshape(-1, 2)
    spokes = np.stack([0 * ends, ends, np.nan * ends], axis=1).reshape(-1, 2)
    quiet = {"type": "scatter", "hoverinfo": "skip", "showlegend": False, "cliponaxis": False}
    labelled: list[np.ndarray] = []
    labels, size = [], overview.high - overview.low
    for name, end in overview.loadings.items():
        clear = all((np.abs(end - other) > size * [0.3, 0.07]).any() for other in labelled)
        labels.append(text(name, 20) if clear else "")
        labelled += [end] * clear
    x, y = (numbers(values, 4) for values in spokes.T)
    return [
        {**quiet, "mode": "lines", "x": x, "y": y, "line": {"color": style.PROPOSED, "width": 1}},
        {
            **quiet,
            "name": "Loadings",
            "mode": "text",
            "x": x[1::3],
            "y": y[1::3],
            "text": labels,
            "textposition": [f"{'top' if up > 0 else 'bottom'} center" for up in ends[:, 1]],
            "textfont": {"size": 10},
            "zorder": 1,
        },
    ]
