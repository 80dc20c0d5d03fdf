"""What the Projection and Navigate pages share."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State

from gapminer.callbacks.answers import Answer
from gapminer.dashboard.points import payloads
from gapminer.studies.rows.images import pictured
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.handle import Handle
from gapminer.studies.views.points.table import PointTable

Asked = Mapping[str, Any]


def table_of(handle: Handle, asked: Asked) -> PointTable:
    return PointTable(handle.recent_snapshot(), Focus.of({"columns": asked.get("columns")}))


def _marks(handle: Handle, asked: Asked) -> Asked:
    focus = Focus.of(asked["focus"])
    return payloads.marks_payload(handle.recent_snapshot(), asked["ids"], focus, asked["colour"])


def _row(handle: Handle, asked: Mapping[str, Any]) -> dict[str, Any]:
    facts = payloads.row_payload(handle.recent_snapshot(), asked["id"], asked["colour"])
    return {**facts, "pictured": bool(pictured(handle, [asked["id"]]))}


POINT_ANSWERS: dict[str, Answer] = {"marks": _marks, "row": _row}


def connect(app: Dash, name: str, controls: Sequence[str]) -> None:
    """Start the page's script, and tell it of its controls."""
    app.clientside_callback(
        ClientsideFunction(name, "start"),
        Output(f"{name}-started", "data"),
        Input(f"{name}-start", "data"),
        State("focus", "data"),
    )
    app.clientside_callback(
        ClientsideFunction(name, "control"),
        [Input(f"{name}-{control}", "value") for control in controls],
        prevent_initial_call=True,
    )
