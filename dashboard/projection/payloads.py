"""What the browser draws the Projection page from."""

from typing import Any

import numpy as np

from gapminer.compute.errors import counted
from gapminer.compute.projection.methods import METHODS
from gapminer.compute.projection.network import Network
from gapminer.dashboard.packing import packed, shares
from gapminer.dashboard.points.payloads import Payload, shading_payload
from gapminer.studies.explore.projection import SCORED_ROWS
from gapminer.studies.views.points.shading import ramp_of
from gapminer.studies.views.projection.state import MOST_WEIGHTED, ProjectionState


def _drawn(count: int, total: int) -> str:
    return f"All {counted(total, 'row')}" if count == total else f"{count:,} of {total:,} rows"


def projection_payload(state: ProjectionState, known: Any) -> Payload:
    """Without the rows if the browser has them already, as `known`."""
    if state.table.obstacle:
        return {"obstacle": state.table.obstacle}
    projection, table = state.projection, state.table
    proposed, points = table.proposals(projection.encoding)
    model = projection.model
    notes = [
        f"{_drawn(len(state.drawn), len(table.rows))}, by {counted(len(table.names), 'parameter')}."
    ]
    if state.trained_key not in (None, state.wanted_key):
        notes.append("The network is from earlier rows or settings, and places the new rows too.")
    if not state.trained_key and not state.is_weighted:
        notes.append(f"With more than {MOST_WEIGHTED} dimensions, there are no weights.")

    def source(some: np.ndarray) -> str:
        if isinstance(model, Network):
            return packed(model.frames(some))
        return (
            shares(np.clip(some, 0, 1))
            if state.is_weighted
            else packed(projection.place(some, None))
        )

    payload: Payload = {
        "key": state.key,
        "notes": notes,
        "proposed": proposed,
        "proposals": source(points),
    }
    if state.key == known:
        return payload
    payload |= {"ids": table.rows.index[state.drawn].tolist(), "source": source(state.points)}
    if isinstance(model, Network):
        rows = (
            "rows that it never saw" if projection.unseen else "the rows, which it was trained on"
        )
        curve = projection.quality.reset_index().drop(columns="trained")
        return payload | {
            "network": {
                "title": METHODS[projection.method].title,
                "setting": METHODS[projection.method].setting,
                "values": projection.values,
                "curve": curve.to_numpy().tolist(),
                "about": f"Trained on {counted(len(projection.rows), 'row')}; measured on {rows}.",
            }
        }
    if state.is_weighted:
        column_of = projection.encoding.spread(np.arange(len(table.names))).tolist()
        arrays = {name: getattr(model, name).tolist() for name in ("centre", "covariance", "plain")}
        payload["weighted"] = {"names": table.names, "columnOf": column_of, **arrays}
    return payload


def errors_payload(state: ProjectionState, every: bool) -> Payload:
    """Trustworthiness and continuity where the sliders are; with `every`, each point's error."""
    faults = state.faults(every)
    payload: Payload = {
        "key": state.key,
        "scores": (1 - faults[:SCORED_ROWS].mean(axis=0)).tolist(),
    }
    if every:
        errors = faults.mean(axis=1)
        payload["shading"] = shading_payload(ramp_of("Each point's error", errors, errors.round(3)))
    return payload


def check_payload(state: ProjectionState) -> Payload:
    if not state.trained_key or (check := state.checked()) is None:
        return {}
    scores = check.scores.tolist()
    return {
        "value": check.value,
        "ids": check.ids.tolist(),
        "xy": packed(check.xy),
        "scores": scores,
    }
