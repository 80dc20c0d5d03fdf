"""What the user already knows: a line for each thing, and the ways to add one behind a fold."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from gapminer.dashboard.actions import Entry, Form, does
from gapminer.dashboard.components import attributes, button, icon_button, panel, upload_target
from gapminer.dashboard.links import file_path
from gapminer.studies.state.settings import Settings
from gapminer.studies.storage.records import Header
from gapminer.studies.views.data.knowledge import KnownLine

_SHARING = (
    "This study keeps a copy of its results, even if it is deleted or made private later. "
    "Everyone who can see this study will see its name, its size, the names of the columns that "
    "match, and from proposals and predictions which settings did well in it. They will not see "
    "its rows or its measured values."
)
_REMOVALS = {
    "descriptors": "Levels that only the table has will no longer be proposed. Results stay.",
    "learn_from": "The copy of its results is removed from this study. That study stays as it is.",
}
_TITLES = {
    "descriptors": "the descriptors of",
    "learn_from": "the study",
    "noise": "the scatter of",
}


def knowledge_panel() -> Component:
    more = html.Details(
        [html.Summary("More ways to save trials"), html.Div(id="knowledge-tools")],
        id="knowledge-more",
        className="edits",
    )
    return panel(
        "What you already know",
        "Properties of your materials, earlier studies and a known scatter all save trials.",
        html.Ul(id="knowledge", className="rules", **attributes(aria_live="polite")),
        more,
        name="knowledge",
    )


def knowledge_list(header: Header, lines: Sequence[KnownLine]) -> list[Component]:
    return [_item(header.uid, line) for line in lines]


def _item(study: str, line: KnownLine) -> Component:
    title = f"Remove {_TITLES[line.kind]} {line.name}"
    form = Form(f"{title}?", "Remove", text=t) if (t := _REMOVALS.get(line.kind)) else None
    removal = does("forget", form, study=study, kind=line.kind, name=line.name)
    tools = [icon_button(title, "x-lg", className="edits", **removal)]
    if line.kind == "learn_from":
        again = does("learn_from", study=study, name=line.name)
        label = f"Copy the results of {line.name} again"
        tools.insert(0, icon_button(label, "arrow-repeat", className="edits", **again))
    notes = [html.Small(note, className="muted") for note in line.notes]
    return html.Li([html.Div([html.Span(line.text), *notes]), *tools])


def knowledge_tools(
    prefix: str, header: Header, settings: Settings, others: Sequence[str]
) -> list[Component]:
    """`others` are the studies that the visitor may see."""
    # A file that is dropped on the page is still taken for measured rows.
    upload = upload_target(file_path(prefix, header.name, "descriptors"))
    upload |= attributes(data_no_drop="true")
    earlier = Form(
        "Learn from an earlier study",
        "Learn from it",
        [Entry("name", "Study", "select", others[0] if others else "", others)],
        f"It helps from the first batch on, as far as your results bear it out. {_SHARING}",
    )
    outcomes = [c.name for c in settings.columns if (c.role, c.type) == ("outcome", "number")]
    noise = Form(
        "How much does a measurement scatter?",
        "Save",
        [
            Entry("name", "Outcome", "select", outcomes[0] if outcomes else "", outcomes),
            Entry("size", "Standard deviation, in its own units"),
        ],
        "If you ran the same trial many times, two results in three would lie within this much "
        "of their average. The model then does not mistake luck for progress.",
    )
    return [
        _way(
            "Describe levels by numbers",
            "A table with a row for each solvent, say: its name, then its properties. "
            "Untried ones can then be ranked.",
            id="upload-descriptors",
            **upload,
        ),
        _way(
            "Learn from an earlier study",
            "One with some of the same parameters." if others else "There is no other study yet.",
            id="add-earlier",
            disabled=not others,
            **does("learn_from", earlier, study=header.uid),
        ),
        _way(
            "State a measurement's scatter",
            "If you know how far repeats differ." if outcomes else "There is no outcome yet.",
            id="add-noise",
            disabled=not outcomes,
            **does("state_noise", noise, study=header.uid),
        ),
    ]


def _way(label: str, hint: str, **others: Any) -> Component:
    return html.Div([button(label, **others), html.Small(hint, className="muted")])
