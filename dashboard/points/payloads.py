"""The colours of points, and what the pointer finds on one."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from gapminer.dashboard.packing import packed
from gapminer.studies.state.cells import rows_of
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.views.points.shading import Shading, shading_of, shading_options

Payload = dict[str, Any]

_MOST_FACTS = 12


def shading_payload(shading: Shading) -> Payload:
    return asdict(shading) | {"codes": packed(shading.codes, "u1")}


def marks_payload(snapshot: Snapshot, ids: Sequence[int], focus: Focus, colour: Any) -> Payload:
    """For these rows, their colours and which are in focus."""
    rows = snapshot.measured.rows
    positions, inside = rows.index.get_indexer(ids), np.zeros(len(ids), bool)
    inside[positions >= 0] = focus.within(rows).mask(rows.iloc[positions[positions >= 0]])
    shading = None
    if len(rows) and colour in shading_options(snapshot.settings):
        shading = shading_payload(shading_of(snapshot.settings, rows, colour, positions))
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
    facts = [
        [snapshot.settings.label(name), snapshot.settings.shown(name, value)]
        for name, value in cells.items()
    ]
    more = "The Data page has the other columns." if len(facts) > _MOST_FACTS else None
    return {"title": title, "facts": facts[:_MOST_FACTS], "note": more}
