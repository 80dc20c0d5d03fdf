"""The top of the Data page: the question as it was understood, and what deserves a look."""

from dash import html
from dash.development.base_component import Component

from gapminer.compute.errors import counted
from gapminer.dashboard.actions import does
from gapminer.dashboard.components import attributes, button, hidden, icon, tip
from gapminer.studies.setup.checkup.finding import Finding
from gapminer.studies.views.data.checkup import Checkup, identity

_HELP = "GapMiner looks for doubtful roles, missing results, penalties, typos and hidden rules."


def checkup_panel() -> Component:
    waiting = html.Header(html.H2("Checking…", className="muted"))
    return html.Section(
        waiting, id="checkup", className="panel checkup", **attributes(aria_label="Checkup")
    )


def checkup_content(checkup: Checkup, study: str, editable: bool) -> list[Component]:
    count = len(checkup.findings)
    verdict: list[str | Component] = (
        [counted(count, "thing") + " to check"]
        if count
        else [icon("check-lg"), " Nothing to check"]
    )
    tools = [html.Span(verdict, className="muted", role="status"), tip(_HELP)]
    if editable and checkup.answered:
        hint = "Take back what was said about failures, planned rows and findings left as they are"
        tools.append(button("Ask again", title=hint, **does("ask_again", study=study)))
    head = html.Header(
        [html.H2(checkup.question, id="question"), html.Div(tools, className="tools")]
    )
    items = [_item(finding, study if editable else None) for finding in checkup.findings]
    return [head, html.Ul(items, id="findings", tabIndex=0)] if items else [head]


def _item(finding: Finding, study: str | None) -> Component:
    mark = (
        [icon("exclamation-triangle-fill"), hidden("Serious: ")]
        if finding.serious
        else [icon("info-circle")]
    )
    buttons = [
        button(
            answer.label,
            title=answer.label,
            **does("answer_finding", study=study, finding=identity(finding), answer=number),
        )
        for number, answer in enumerate(finding.answers if study else ())
    ]
    return html.Li(
        [*mark, html.P(finding.message), html.Div(buttons, className="answers")],
        key=identity(finding),
        className="serious" if finding.serious else "",
    )
