"""How each file was read, and the form in which a user overrules that."""

from collections.abc import Sequence
from typing import Any

import dash_bootstrap_components as dbc
from dash import html
from dash.development.base_component import Component

from gapminer.compute.errors import counted
from gapminer.dashboard.components import (
    NOTHING,
    attributes,
    button,
    dialog,
    field,
    number,
    select,
)
from gapminer.studies.storage.records import Import
from gapminer.studies.tables.options import SEPARATOR_NAMES, Options
from gapminer.studies.tables.reading import NO_TABLE

_FOUND = {NOTHING: "Automatic"}


def reading_notes(imports: Sequence[Import]) -> list[Component]:
    return [_account(place, part) for place, part in enumerate(imports, 1)]


def _account(place: int, part: Import) -> Component:
    if part.format == NO_TABLE and not part.rows:
        return html.Div("The study began without a table.", className="import muted")
    marks = attributes(data_reread=place, aria_label=f"Change how {part.source} is read")
    change = (
        button("Change", "sliders", className="edits", **marks)
        if part.details.get("original")
        else None
    )
    chosen = part.details.get("options", {})
    told = ", ".join(f"{name.replace('_', ' ')}: {_said(value)}" for name, value in chosen.items())
    return html.Div(
        [
            html.Div([html.Strong(part.source), change], className="source"),
            html.Div(f"{counted(part.rows, 'row')}. {part.format}.", className="muted"),
            html.Div(f"As you chose: {told}.", className="muted") if told else None,
            html.Ul([html.Li(note) for note in part.notes]),
        ],
        className="import",
    )


def _said(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(value)
    return "yes" if value is True else SEPARATOR_NAMES.get(value, str(value))


def option_fields(options: Options, sheets: Sequence[str] | None) -> list[Component]:
    """With `sheets` None, the file is not known yet. Each control's id names its option."""

    def labelled(label: str, name: str, control: Any, *arguments: Any, **others: Any) -> Component:
        made = control(*arguments, id={"option": name}, **others)
        return field(label, made, **attributes(data_option=name))

    def choice(label: str, name: str, among: dict[Any, str], value: Any) -> Component:
        return labelled(label, name, select, _FOUND | among, NOTHING if value is None else value)

    def entry(label: str, name: str) -> Component:
        given = {"value": getattr(options, name), "placeholder": "Automatic", "autocomplete": "off"}
        return labelled(label, name, dbc.Input, size="sm", **given)

    fields = [entry("Sheet", "sheet")] if sheets is None else []
    if sheets:
        fields.append(choice("Sheet", "sheet", {name: name for name in sheets}, options.sheet))
    else:
        marks = {name: name.capitalize() for name in SEPARATOR_NAMES.values()}
        mark = options.separator and SEPARATOR_NAMES.get(options.separator, options.separator)
        marks |= {mark: mark} if mark and mark not in marks else {}
        fields += [choice("Separator", "separator", marks, mark), entry("Encoding", "encoding")]
    headers = {"0": "None", "1": "One row", "2": "Two rows"}
    skip = {"step": 1, "placeholder": "Automatic"}
    return [
        *fields,
        labelled("Lines above the table", "skip", number, options.skip, 0, **skip),
        choice(
            "Header", "header", headers, None if options.header is None else str(options.header)
        ),
        choice("Decimal mark", "decimal", {".": "Point", ",": "Comma"}, options.decimal),
    ]


def reading_dialog() -> Component:
    footer = [
        button("Close", id="close-reading"),
        button("Read again", primary=True, id="read-again"),
    ]
    return dialog("overrule", None, *footer)


def reading_form(part: Import, names: list[str]) -> list[Component]:
    options = Options.of(part.details.get("options"))

    def columns(title: str, name: str) -> Component:
        chosen = [*getattr(options, name)]
        ticks = dbc.Checklist([*dict.fromkeys(names + chosen)], chosen, id={"option": name})
        return html.Fieldset([html.Legend(title), ticks])

    keep = "Keep levels apart that differ in case alone"
    return [
        html.Div(option_fields(options, part.details.get("sheets", ())), className="options"),
        dbc.Checkbox(id={"option": "keep_case"}, value=options.keep_case, label=keep),
        html.Div(
            [
                columns("Read just as written, as text", "text_columns"),
                columns("Read as numbers; words become missing", "number_columns"),
            ],
            className="column-choices",
        ),
        html.P("Trials, and the settings of columns that remain, are kept.", className="muted"),
    ]
