"""The page comes with its data, and assets/trials/ draws it: no second request, and no library."""

import secrets
from collections.abc import Mapping
from dataclasses import asdict

from dash import dcc, html
from dash.development.base_component import Component

from gapminer.compute.input_limits import BATCH
from gapminer.dashboard.components import attributes, upload_target
from gapminer.dashboard.links import file_path, page_path
from gapminer.studies.state.numerals import LIKELY_RANGE_HELP
from gapminer.studies.storage.records import Header
from gapminer.studies.views.trials.state import TrialsState


def trials_layout(
    state: TrialsState,
    header: Header,
    prefix: str,
    *,
    user: str,
    editable: bool,
    evaluators: Mapping[str, str],
    evaluator: str | None,
) -> Component:
    """`evaluator` is the study's own, among the titles by name in `evaluators`."""
    name = header.name
    site = {
        "user": user,
        "editable": editable,
        "archived": header.archived_at is not None,
        "evaluators": evaluators,
        "evaluator": evaluator if evaluator in evaluators else None,
        "pages": {page: page_path(prefix, name, page) for page in ("data", "review")},
        "sheets": {kind: file_path(prefix, name, f"sheet.{kind}") for kind in ("xlsx", "csv")},
        "allTrials": file_path(prefix, name, "trials.xlsx"),
        "upload": upload_target(file_path(prefix, name, "results")),
        "largestBatch": BATCH.value,
        "rangeHelp": LIKELY_RANGE_HELP,
        "visit": secrets.token_hex(8),  # So that a page laid out again is drawn again.
    }
    body = html.Div(id="trials-body", **attributes(data_study=header.uid))
    start = dcc.Store("trials-start", data={"site": site, "state": asdict(state)})
    return html.Main([body, start, dcc.Store("trials-drawn")], id="trials-page", className="trials")
