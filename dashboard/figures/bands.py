"""A value to hit as a line, and a window as a band, across a Plotly figure."""

import math
from typing import Any, Literal

from gapminer.dashboard.figures import style
from gapminer.studies.views.bands import Band

Side = Literal["x", "y"]
_ACROSS = {"x": "y", "y": "x"}


def band_shapes(band: Band, side: Side, axis: dict[str, Any]) -> list[dict[str, Any]]:
    """An open end lies far beyond the range of `axis`, so that zooming out does not find it."""
    other = _ACROSS[side]
    across = {f"{other}ref": "paper", f"{other}0": 0, f"{other}1": 1, "layer": "below"}
    line = {"color": style.GOAL, "width": 1.2, "dash": "dash"}
    shapes = [
        {"type": "line", f"{side}0": at, f"{side}1": at, "line": line, **across}
        for at in band.edges
    ]
    if band.low != band.high and "range" in axis:
        first, last = axis["range"]
        far = [first - 5 * (last - first), last + 5 * (last - first)]
        if axis["type"] == "log":
            far = [10.0 ** max(-300, min(end, 300)) for end in far]
        low = far[0] if band.low is None else band.low
        ends = {f"{side}0": low, f"{side}1": far[1] if band.high is None else band.high}
        fill = {"fillcolor": style.GOAL, "opacity": 0.1, "line": {"width": 0}}
        shapes.append({"type": "rect", **ends, **fill, **across})
    return shapes


def band_label(band: Band, side: Side, axis: dict[str, Any]) -> dict[str, Any]:
    at, other = band.edges[-1], _ACROSS[side]
    return {
        side: math.log10(at) if axis.get("type") == "log" else at,  # unlike a shape's
        f"{other}ref": "paper",
        other: int(side == "x"),
        "xanchor": "left",
        "yanchor": "top" if side == "x" else "bottom",
        "text": style.text(band.text),
        "showarrow": False,
        "font": {"size": 10, "color": style.GOAL},
    }
