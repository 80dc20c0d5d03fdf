"""The one look of all figures. assets/figures.css recolours their text and lines for dark pages."""

import html
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gapminer.studies.state.numerals import LIKELY_SPREADS

Figure = dict[str, Any]

MEASURED = "#3478d4"
PROPOSED = "#858d99"
FRONT = "#dc3b45"
GOAL = "#1c9c55"
SELECTED = "#9150e8"
CLEAR = "rgba(0,0,0,0)"
FAINT = "rgba(133,141,153,0.2)"
UPRIGHT_LETTERS = 28  # As many as fit up the side of a figure on a small screen.
PERCENT = ".4~p"  # the format that shows 0.115 as 11.5%

CONFIG: Any = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtons": [["toImage", "resetScale2d"]],
    "toImageButtonOptions": {"scale": 2},
    "showTips": False,
}
_AXIS = {
    "gridcolor": FAINT,
    "linecolor": FAINT,
    "zeroline": False,
    "exponentformat": "SI",
    "minexponent": 4,
    "nticks": 6,
    "ticks": "",
    "ticklabelstandoff": 3,
    "title": {"standoff": 6, "font": {"size": 11}},
    "automargin": True,
}
TEMPLATE = {
    "layout": {
        "font": {"family": "BlinkMacSystemFont, 'Segoe UI', Roboto, Arial, sans-serif", "size": 11},
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "margin": {"l": 48, "r": 10, "t": 6, "b": 36},
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "#232933", "bordercolor": CLEAR, "font": {"color": "#fff"}},
        "modebar": {"bgcolor": CLEAR, "color": PROPOSED, "activecolor": MEASURED},
        "showlegend": False,
        "xaxis": _AXIS,
        "yaxis": _AXIS,
    }
}


def text(value: object, longest: int = 60) -> str:
    """Users' text for Plotly, which would read tags, `%{...}` and `$...$` in it."""
    plain = str(value)
    plain = plain if len(plain) <= longest else plain[: longest - 1] + "…"
    return html.escape(plain, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def numbers(values: ArrayLike, decimals: int | None = None) -> list[Any]:
    """For JSON. `decimals` suits values of about unit size."""
    array = np.asarray(values, float)
    array = array if decimals is None else array.round(decimals)
    cells = array.astype(object)
    cells[~np.isfinite(array)] = None
    return list(cells.tolist())


def axis(title: str, longest: int = 44, **others: Any) -> dict[str, Any]:
    return {"title": {"text": text(title, longest)}, **others}


def figure(traces: list[dict[str, Any]], **layout: Any) -> Figure:
    return {"data": traces, "layout": {"template": TEMPLATE, **layout}}


def blank() -> Figure:
    return figure([], xaxis={"visible": False}, yaxis={"visible": False})


def points(name: str, x: Any, y: Any, marker: dict[str, Any], **others: Any) -> dict[str, Any]:
    trace = {"type": "scatter", "mode": "markers", "name": name, "marker": marker}
    return {**trace, "x": x, "y": y, **others}


def measured_marker(count: int) -> dict[str, Any]:
    """Translucent by its colour. With `opacity`, the browser works on each point in each frame."""
    return {"color": f"rgba(52,120,212,{_alpha(count)})", "size": 6 if count < 300 else 4}


def measured_shades(count: int) -> list[list[Any]]:
    return [[0, f"rgba(169,201,242,{_alpha(count)})"], [1, f"rgba(22,88,192,{_alpha(count)})"]]


def _alpha(count: int) -> float:
    return 0.8 if count < 300 else 0.5


def front_marker(count: int) -> dict[str, Any]:
    return {"color": FRONT, "size": 9 if count < 60 else 6, "symbol": "diamond"}


def proposed_marker(size: Any = 8) -> dict[str, Any]:
    return {"color": FAINT, "size": size, "opacity": 1, "line": {"color": PROPOSED, "width": 1.6}}


def error_bars(spreads: ArrayLike | None) -> dict[str, Any]:
    """The likely ranges, from standard deviations."""
    if spreads is None:
        return {"visible": False}
    return {
        "array": numbers(LIKELY_SPREADS * np.asarray(spreads, float)),
        "color": "rgba(133,141,153,0.55)",
        "thickness": 1,
        "width": 0,
    }
