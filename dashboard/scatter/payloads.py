"""What the browser draws the Projection and Navigate pages from."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from gapminer.compute.errors import counted
from gapminer.compute.projection.methods import METHODS
from gapminer.compute.projection.network import Network
from gapminer.dashboard.packing import packed, shares
from gapminer.studies.explore.projection import SCORED_ROWS
from gapminer.studies.state.cells import rows_of
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.numerals import shown
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.views.navigate.indexing import index_of
from gapminer.studies.views.navigate.settings import NavigateView
from gapminer.studies.views.navigate.zoom_path import ZoomPath
from gapminer.studies.views.points.shading import Shading, ramp_of, shading_of, shading_options
from gapminer.studies.views.points.table import PointTable
from gapminer.studies.views.projection.state import MOST_WEIGHTED, ProjectionState

Payload = dict[str, Any]
_MOST_FACTS = 12


def _shading(shading: Shading) -> Payload:
    return asdict(shading) | {"codes": packed(shading.codes, "u1")}


def marks_payload(snapshot: Snapshot, ids: Sequence[int], focus: Focus, colour: Any) -> Payload:
    """For these rows, their colours and which are in focus."""
    rows = snapshot.measured.rows
    positions, inside = rows.index.get_indexer(ids), np.zeros(len(ids), bool)
    inside[positions >= 0] = focus.within(rows).mask(rows.iloc[positions[positions >= 0]])
    shading = None
    if len(rows) and colour in shading_options(snapshot.settings):
        shading = _shading(shading_of(snapshot.settings, rows, colour, positions))
    return {"inside": packed(inside, "u1"), "shading": shading}


def row_payload(snapshot: Snapshot, number: int, colour: Any) -> Payload:
    rows, names = snapshot.measured.rows, shading_options(snapshot.settings)
    names = list(dict.fromkeys([colour, *names] if colour in names else names))
    title, cells = f"Row {number}", {}
    if number in rows.index:
        (cells,) = rows_of(rows.loc[[number], names[: _MOST_FACTS + 1]])
    for trial in snapshot.pending:
        if trial.id == number:
            title, cells = f"Trial {number}, {trial.status}", dict(trial.cells)
    facts = [[snapshot.settings.label(name), shown(value)] for name, value in cells.items()]
    more = "The Data page has the other columns." if len(facts) > _MOST_FACTS else None
    return {"title": title, "facts": facts[:_MOST_FACTS], "note": more}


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
        payload["shading"] = _shading(ramp_of("Each point's error", errors, errors.round(3)))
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


def navigate_payload(table: PointTable, settings: NavigateView) -> Payload:
    if table.obstacle:
        return {"obstacle": table.obstacle}
    if (indexed := index_of(table)) is None:
        text = f"To zoom into {counted(len(table.rows), 'row')}, they have to be indexed once."
        return {"obstacle": text, "unindexed": True}
    zoom_path = ZoomPath(table, indexed, settings)
    proposed, places = zoom_path.proposals()
    return {
        "ids": zoom_path.ids(zoom_path.view).tolist(),
        "xy": packed(zoom_path.view.xy),
        "proposed": proposed,
        "proposals": packed(places),
        "path": [step for step, _ in zoom_path.stops],
        "shares": [view.share for _, view in zoom_path.stops],
        "total": len(indexed.index),
        "differences": [asdict(each) for each in zoom_path.differences()],
        "unindexed": indexed.key != table.cached("index").key(),
    }
