"""The buttons for putting a mistake right. assets/data/corrections.mjs draws their dialogs."""

from dash import html
from dash.development.base_component import Component

from gapminer.dashboard.components import attributes, button, icon
from gapminer.dashboard.lifecycle import copies, deletes
from gapminer.studies.storage.records import Header


def correct_button(header: Header) -> Component:
    marks = attributes(data_study=header.uid)
    tip = "Correct the ticked row, or double-click a cell"
    return button("Correct", "pencil", id="correct", className="edits", title=tip, **marks)


def more_menu(header: Header, may_copy: bool, may_delete: bool) -> Component:
    study = (header.uid, header.name)
    items = [
        button("History of corrections", "clock-history", id="open-history"),
        button("Trials without a result", "arrow-counterclockwise", id="open-unmeasured"),
        button("Copy the study", "copy", **copies(*study)) if may_copy else None,
        button("Delete the study", "trash", **deletes(*study)) if may_delete else None,
    ]
    opener = html.Summary([icon("three-dots"), html.Span("More")], className="btn btn-sm btn-quiet")
    return html.Details([opener, html.Div(items, className="menu more")], className="popup")
