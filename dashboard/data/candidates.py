"""The list to choose from: one line, and its buttons."""

from dash import html
from dash.development.base_component import Component

from gapminer.dashboard.actions import Form, does
from gapminer.dashboard.components import attributes, button, panel, upload_target
from gapminer.dashboard.links import file_path
from gapminer.studies.storage.records import Header
from gapminer.studies.views.data.candidates import ListLine

_REMOVAL = Form(
    "Remove the list?",
    "Remove",
    text="Anything allowed may then be proposed. Trials and results stay.",
)


def candidates_panel() -> Component:
    return panel(
        "List to choose from",
        "With a list, such as a catalogue, only its rows are proposed, each with its labels.",
        html.P("Loading…", id="candidates", role="status"),
        tools=[html.Span(id="candidate-tools", className="edits")],
        name="candidates",
    )


def candidate_tools(prefix: str, header: Header, line: ListLine) -> list[Component]:
    # A file that is dropped on the page is still taken for measured rows.
    target = upload_target(file_path(prefix, header.name, "candidates"))
    target |= attributes(data_no_drop="true")
    label = "Replace" if line.kind == "list" else "Upload"
    tools = [button(label, id="upload-list", title=f"{label} the list", **target)]
    if line.kind == "list":
        removal = does("remove_list", _REMOVAL, study=header.uid)
        tools.append(button("Remove", id="remove-list", title="Remove the list", **removal))
    elif line.kind == "plan":
        hint = "Set the plan aside, and search the whole space"
        leaving = does("leave_plan", study=header.uid)
        tools.append(button("Go beyond", id="leave-plan", title=hint, **leaving))
    return tools
