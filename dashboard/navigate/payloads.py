"""What the browser draws the Navigate page from."""

from dataclasses import asdict

from gapminer.compute.errors import counted
from gapminer.dashboard.packing import packed
from gapminer.dashboard.points.payloads import Payload
from gapminer.studies.views.navigate.indexing import index_of
from gapminer.studies.views.navigate.settings import NavigateView
from gapminer.studies.views.navigate.zoom_path import ZoomPath
from gapminer.studies.views.points.table import PointTable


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
