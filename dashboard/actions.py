"""Marks that make a button call one of the server's actions. See assets/actions.mjs."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from dash.development.base_component import Component

from gapminer.dashboard.components import attributes, icon_button


@dataclass(frozen=True)
class Entry:
    name: str
    label: str
    type: str = "text"  # of an <input>, or "textarea" or "select"
    value: str = ""
    options: Sequence[str] = ()


@dataclass(frozen=True)
class Form:
    title: str
    submit: str
    entries: Sequence[Entry] = ()
    text: str = ""
    keyed: bool = False  # Sending it twice then does it once.


def does(action: str, form: Form | None = None, /, **given: Any) -> dict[str, Any]:
    """The action gets `given`, and the entries of the `form` that is shown first."""
    asks = {"data_form": json.dumps(asdict(form))} if form else {}
    return attributes(data_action=action, data_given=json.dumps(given), **asks)


def comment_form(title: str) -> Form:
    return Form(title, "Comment", [Entry("text", "Your comment", "textarea")], keyed=True)


def review_buttons(grid: str, study: str) -> list[Component]:
    """For the rows that are ticked in a grid."""
    comment = does("comment", comment_form("Comment on the ticked row"), study=study)
    return [
        icon_button(
            "Shortlist the ticked rows",
            "star",
            className="edits",
            **does("shortlist", study=study),
            **attributes(data_ticked=grid, data_as="ids"),
        ),
        icon_button(
            "Comment on the ticked row",
            "chat-left-text",
            className="comments",
            **comment,
            **attributes(data_ticked=grid, data_as="row"),
        ),
    ]
