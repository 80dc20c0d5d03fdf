"""How well the model has done: on rows held out, and on trials before they were verified."""

from gapminer.dashboard.figures import style
from gapminer.dashboard.figures.style import Figure, points
from gapminer.studies.views.progress import Check, Standing

_MARGIN = {"l": 42, "t": 6, "r": 22, "b": 32}


def error_figure(standing: Standing) -> Figure:
    rows, errors = (list(part) for part in zip(*standing.errors, strict=True))
    curve = points(
        "Error",
        rows,
        errors,
        {"color": style.MEASURED, "size": 5},
        mode="lines+markers",
        showlegend=False,
        hovertemplate="%{y:.1%} with %{x:,} rows<extra></extra>",
    )
    thresholds = {"t1": standing.t1, "t2": standing.t2}
    line = {"color": style.PROPOSED, "width": 1, "dash": "dot"}
    shapes = [
        {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": at, "y1": at, "line": line}
        for at in thresholds.values()
    ]
    labels = [
        {"xref": "paper", "x": 1, "xanchor": "left", "y": at, "text": name, "showarrow": False}
        for name, at in thresholds.items()
    ]
    spare = max(2, 0.06 * (max(rows) - min(rows)))
    return style.figure(
        [curve],
        xaxis=style.axis(
            "Rows", range=[min(rows) - spare, max(rows) + spare], tickformat=",d", nticks=5
        ),
        yaxis=style.axis("Error", range=[0, 1.15 * max(standing.t1, *errors)], tickformat=".0%"),
        shapes=shapes,
        annotations=labels,
        margin=_MARGIN,
    )


def accuracy_figure(name: str, checks: list[Check]) -> Figure:
    measured, predicted = [c.measured for c in checks], [c.predicted for c in checks]
    low, high = min(measured + predicted), max(measured + predicted)
    line = {"color": style.PROPOSED, "width": 1, "dash": "dot"}
    trace = points(
        "Trials",
        measured,
        predicted,
        style.measured_marker(len(checks)),
        showlegend=False,
        error_y=style.error_bars([check.spread for check in checks]),
        customdata=[[check.trial] for check in checks],
        hovertemplate="Trial %{customdata[0]}<br>predicted %{y:.4~g}<br>measured %{x:.4~g}"
        "<extra></extra>",
    )
    return style.figure(
        [trace],
        xaxis=style.axis(f"Measured {name}"),
        yaxis=style.axis("Predicted"),
        shapes=[{"type": "line", "x0": low, "y0": low, "x1": high, "y1": high, "line": line}],
        margin=_MARGIN,
    )
