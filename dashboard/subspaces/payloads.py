"""What the browser draws the Subspaces page from."""

from dataclasses import asdict
from typing import Any

import numpy as np

from gapminer.compute.arrays import Array
from gapminer.compute.subspaces.atlas import DRAWN_ROWS
from gapminer.dashboard.figures.style import numbers
from gapminer.studies.explore.subspaces.mapping import SubspaceMap, Travel
from gapminer.studies.state.snapshot import Snapshot
from gapminer.studies.storage.cache import Recent
from gapminer.studies.views.points.shading import shading_of, shading_options
from gapminer.studies.views.subspaces.state import SubspacesState

Payload = dict[str, Any]
_PICTURES: Recent[Array] = Recent(500)
_AGED = "The rows, the focus or the settings have changed since this map was made; make it again."


def map_payload(state: SubspacesState, known: object) -> Payload:
    """Without the map itself if the browser has it already, as `known`."""
    key = state.cached.latest(state.key)
    if key is None:
        return {"key": None, "obstacle": state.obstacle, "notes": []}
    found: SubspaceMap = state.cached.get(key)
    said = {"key": key, "notes": [_AGED] * (key != state.key) + list(found.notes)}
    return said if key == known else said | {"map": _map(found, state.snapshot)}


def _map(found: SubspaceMap, snapshot: Snapshot) -> Payload:
    atlas, land, count = found.atlas, found.atlas.geography, len(found.columns)
    possible = 2**count - count - 1
    how = f"The best {len(found.dimensions):,} of {atlas.mined.scored:,} subspaces scored"
    if possible == len(found.dimensions):
        how = f"All {possible:,} subspaces"
    cities = [
        {
            "columns": subspace,
            "cell": land.cells[city].tolist(),
            "country": int(land.country[city]),
            "province": int(land.province[city]),
            "colour": land.colours[city],
            "nearest": land.nearest[city].tolist(),
            "scores": numbers(atlas.mined.scores[city], 3),
            "explains": numbers(atlas.explains[city], 3),
        }
        for city, subspace in enumerate(atlas.mined.subspaces)
    ]
    regions = [
        {"country": each.country, "province": int(each.province), "capital": each.capital}
        | asdict(features)
        for each, features in zip(land.regions, found.features, strict=True)
    ]
    return {
        "summary": f"{how}, of {count} columns and {len(found.rows):,} rows.",
        "columns": found.columns,
        "parameters": snapshot.settings.names("parameter"),
        "objectives": found.objectives,
        "cities": cities,
        "regions": regions,
        "order": land.order.tolist(),
        "roads": land.roads,
        "crossings": land.network.crossings,
    }


def route_payload(found: SubspaceMap, start: int, end: int, by: Travel) -> Payload:
    steps = found.route(start, end, by).reset_index().drop(columns="dimensions")
    return {"steps": steps.to_dict("records")}


def _picture(found: SubspaceMap, key: str, city: int) -> Array:
    """All are aligned with the picture of all columns, so that each city always looks the same."""
    atlas = found.atlas
    whole = _PICTURES.get(key, lambda: atlas.picture(tuple(range(len(found.columns)))))
    return _PICTURES.get((key, city), lambda: atlas.picture(atlas.mined.subspaces[city], whole))


def detail_payload(
    found: SubspaceMap, key: str, snapshot: Snapshot, places: list[list[Any]], dots: str | None
) -> Payload:
    """Each of `places` is a city, and the region whose stability to show or None for its own."""
    atlas, ids, rows = found.atlas, found.rows[:DRAWN_ROWS], snapshot.measured.rows
    pictures = [
        {
            "xy": numbers(_picture(found, key, city).T, 3),
            "stability": numbers(
                (atlas.city_stability[city] if region is None else atlas.region_stability[region])[
                    :DRAWN_ROWS
                ],
                3,
            ),
        }
        for city, region in places
    ]
    shading = None
    if dots is not None and dots in shading_options(snapshot.settings) and len(rows):
        found_shading = shading_of(snapshot.settings, rows, dots, rows.index.get_indexer(ids))
        shading = asdict(found_shading) | {"codes": found_shading.codes.tolist()}
    # One order for every matrix, so that they can be compared.
    order = np.argsort(-atlas.city_stability[:, :DRAWN_ROWS].mean(axis=0), kind="stable")
    return {"ids": ids.tolist(), "order": order.tolist(), "pictures": pictures, "shading": shading}
