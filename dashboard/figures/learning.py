"""How well the model has done: on rows held out, and on trials before they were verified."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from gapminer.dashboard.figures import style
from gapminer.dashboard.figures.style import Figure, points
from gapminer.studies.state.numerals import likely_range
from gapminer.studies.views.discover.progress import Check, SearchProgress

_MARGIN = {"l": 42, "t": 6, "r": 10, "b": 32}
_DOTTED = {"color": style.PROPOSED, "width": 1, "dash": "dot"}
_LABEL = {"xref": "paper", "yanchor": "top", "showarrow": False, "font": {"size": 10}}


def error_figure(progress: SearchProgress) -> Figure:
    rows, errors = (list(part) for part in zip(*progress.errors, strict=True))
    curve = points(
        "Error",
        rows,
        errors,
        {"color": style.MEASURED, "size": 7 if len(rows) < 12 else 4},
        mode="lines+markers",
        hovertemplate="%{y:.1%} with %{x:,} rows<extra></extra>",
    )
    thresholds = {"usable below": progress.t1, "reliable below": progress.t2}
    shapes = [
        {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": at, "y1": at, "line": _DOTTED}
        for at in thresholds.values()
    ]
    labels = [
        {**_LABEL, "x": 1, "xanchor": "right", "y": at, "text": name}
        for name, at in thresholds.items()
    ]
    spare = max(2, 0.06 * (max(rows) - min(rows)))
    ticks = {"tickvals": rows} if len(set(rows)) < 3 else {"nticks": 5}
    span = [min(rows) - spare, max(rows) + spare]
    return style.figure(
        [curve],
        xaxis=style.axis("Rows learnt from", range=span, tickformat=",d", **ticks),
        yaxis=style.axis(
            "Error", range=[0, 1.15 * max(progress.t1, *errors)], tickformat=".0%", nticks=4
        ),
        shapes=shapes,
        annotations=labels,
        margin=_MARGIN,
    )


def _retraining(errors: Sequence[tuple[int, float]]) -> list[dict[str, Any]]:
    """This chart takes the error curve's place after a verification, so it carries its news."""
    if len(errors) < 2:
        return []
    (_, before), (rows, now) = errors[-2:]
    news = f"Retrained on {rows:,} rows: error {before:.1%} → {now:.1%}"
    place = {"x": 1, "xanchor": "right", "yref": "paper", "y": 1, "yanchor": "bottom"}
    return [{**_LABEL, **place, "text": news}]


def _diagonal(values: list[float]) -> dict[str, Any]:
    low, high = min(values), max(values)
    return {"type": "line", "x0": low, "y0": low, "x1": high, "y1": high, "line": _DOTTED}


def unseen_figure(unseen: pd.DataFrame) -> Figure:
    measured, predicted = unseen["measured"].tolist(), unseen["predicted"].tolist()
    trace = points(
        "Rows",
        measured,
        predicted,
        style.measured_marker(len(unseen)),
        customdata=[
            [number, likely_range(mean, std)]
            for number, mean, std in zip(
                unseen["id"].tolist(), predicted, unseen["std"], strict=True
            )
        ],
        hovertemplate="Row %{customdata[0]}<br>likely range %{customdata[1]}"
        "<br>measured %{x:.4~g}<extra></extra>",
    )
    return style.figure(
        [trace],
        xaxis=style.axis("Measured"),
        yaxis=style.axis("Predicted"),
        shapes=[_diagonal(measured + predicted)],
        margin=_MARGIN,
    )


def accuracy_figure(
    name: str, checks: list[Check], errors: Sequence[tuple[int, float]] = ()
) -> Figure:
    measured, predicted = [c.measured for c in checks], [c.predicted for c in checks]
    trace = points(
        "Trials",
        measured,
        predicted,
        style.measured_marker(len(checks)),
        error_y=style.error_bars([check.spread for check in checks]),
        customdata=[[c.trial, likely_range(c.predicted, c.spread)] for c in checks],
        hovertemplate="Trial %{customdata[0]}<br>likely range %{customdata[1]}"
        "<br>measured %{x:.4~g}<extra></extra>",
    )
    return style.figure(
        [trace],
        xaxis=style.axis(f"Measured {name}"),
        yaxis=style.axis("Predicted"),
        shapes=[_diagonal(measured + predicted)],
        annotations=_retraining(errors),
        margin={**_MARGIN, "t": 18},
    )
