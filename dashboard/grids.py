"""Grids. Fields are named by position, since AG Grid reads dots in a name as a path."""

import math
from collections.abc import Sequence
from typing import Any

from dash.development.base_component import Component
from dash_ag_grid import AgGrid

from gapminer.studies.storage.records import Value


def grid(name: str, options: dict[str, Any], **others: Any) -> Component:
    return AgGrid(
        id=name,
        className="grid",
        style={"height": None, "width": None},
        getRowId="params.data.id + ''",
        defaultColDef={"suppressMovable": True, "cellDataType": False},
        dashGridOptions={
            "rowHeight": 26,
            "headerHeight": 28,
            "animateRows": False,
            "tooltipShowDelay": 400,
            "enableCellTextSelection": True,
            "selectionColumnDef": {"pinned": "left", "width": 36, "maxWidth": 36},
            **options,
        },
        **others,
    )


def column(
    field: str,
    title: str,
    *,
    numeric: bool,
    widest: int = 220,
    percent: bool = False,
    **others: Any,
) -> dict[str, Any]:
    width = min(widest, max(84, 32 + round(6.4 * len(title))))
    look = {"type": "rightAligned"} if numeric else {}
    return {
        "field": field,
        "headerName": title,
        "headerTooltip": title,
        "minWidth": width,
        "flex": 1,
        "valueFormatter": {"function": f"cellText(params.value{', true' * percent})"},
        **look,
        **others,
    }


def fixed(field: str, title: str, width: int, **others: Any) -> dict[str, Any]:
    return {"field": field, "headerName": title, "width": width, "pinned": "left", **others}


def fields(prefix: str, cells: Sequence[Value]) -> dict[str, Value]:
    """Numbers that JavaScript would lose travel as text."""
    return {
        f"{prefix}{index}": str(cell) if _lossy(cell) else cell for index, cell in enumerate(cells)
    }


def _lossy(cell: Value) -> bool:
    return (isinstance(cell, float) and math.isinf(cell)) or (
        type(cell) is int and abs(cell) > 2**53
    )
