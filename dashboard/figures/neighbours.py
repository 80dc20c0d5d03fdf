"""The measured rows around the selected configuration."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gapminer.dashboard.figures import style
from gapminer.dashboard.figures.style import Figure, numbers, points, text
from gapminer.studies.views.discover.selection import Neighbours


def neighbours_figure(
    near: Neighbours, target: str, images: Mapping[int, str], own: str | None
) -> Figure:
    """`images` are URLs by row, and `own` is that of the selected configuration."""
    hover = "Row %{customdata[0]}<br>distance: %{customdata[1]:.3~g}"
    hover += f"<br>{text(target)}: %{{customdata[2]:.4~g}}" if target else ""
    facts = list(zip(near.ids, numbers(near.distances), numbers(near.target), strict=True))

    def trace(name: str, kept: np.ndarray, marker: dict[str, Any]) -> dict[str, Any]:
        return points(
            name,
            numbers(near.xy[kept, 0]),
            numbers(near.xy[kept, 1]),
            marker,
            customdata=[facts[index] for index in np.flatnonzero(kept)],
            hovertemplate=hover + "<extra></extra>",
        )

    centre = {"color": style.SELECTED, "size": 10, "symbol": "cross"}
    traces = [
        points("Selected", [0], [0], centre, hoverinfo="skip"),
        trace("Measured", ~near.on_front, style.measured_marker(0) | {"size": 8}),
        trace("Front", near.on_front, style.front_marker(0)),
    ]
    nearest, furthest = float(near.distances[0]), float(near.distances[-1])
    line = {"color": style.PROPOSED, "width": 1, "dash": "dot"}
    shapes = [
        {"type": "circle", "x0": -r, "y0": -r, "x1": r, "y1": r, "line": line, "layer": "below"}
        for r in (nearest, furthest)
    ]
    shapes[0]["fillcolor"] = "rgba(145,80,232,0.08)"
    caption = {
        "xref": "paper",
        "yref": "paper",
        "x": 0.5,
        "y": 0,
        "yanchor": "top",
        "showarrow": False,
    }
    caption["text"] = f"At distances of {nearest:.2g} to {furthest:.2g}"
    side = min(0.5, 4 / len(near.ids)) * (furthest or 1)
    placed = [*zip(map(images.get, near.ids), near.xy.tolist(), strict=True), (own, [0, 0])]
    where = {"xref": "x", "yref": "y", "xanchor": "center", "yanchor": "middle"}
    pictures = [
        {"source": url, "x": x, "y": y, "sizex": side, "sizey": side, **where}
        for url, (x, y) in placed
        if url
    ]
    reach = 1.1 * (furthest or 1) + 0.4 * side * bool(pictures)
    frame = {"visible": False, "range": [-reach, reach]}
    return style.figure(
        traces,
        xaxis=frame,
        yaxis={**frame, "scaleanchor": "x"},
        shapes=shapes,
        images=pictures,
        annotations=[caption],
        margin={"l": 4, "r": 4, "t": 4, "b": 22},
    )
