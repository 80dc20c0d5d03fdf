"""Dash's HTML components as text, for the pages that run no script."""

from collections.abc import Iterable
from html import escape
from typing import Any

from dash import html

_EMPTY = ("img", "input", "br")
_RENAMED = {"className": "class", "htmlFor": "for"}
_ONLY_LIVE = {"live", "tip", "bi"}


def markup(node: Any) -> str:
    """Without what only works in the app: its buttons, tips, icons, and parts of class "live"."""
    if node is None:
        return ""
    if isinstance(node, list | tuple):
        return "".join(map(markup, node))
    if not hasattr(node, "to_plotly_json"):
        return escape(str(node))
    given = node.to_plotly_json()["props"]
    if isinstance(node, html.Button) or _ONLY_LIVE & {*(given.get("className") or "").split()}:
        return ""
    tag, inside = type(node).__name__.lower(), markup(given.pop("children", None))
    marks = "".join(
        f' {_RENAMED.get(name, name.lower())}="{escape(str(value))}"'
        for name, value in given.items()
        if value is not None
    )
    return f"<{tag}{marks}>" if tag in _EMPTY else f"<{tag}{marks}>{inside}</{tag}>"


def document(title: str, head: Iterable[str], body: str) -> str:
    """`head` and `body` are markup already."""
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title>{''.join(head)}</head><body>{body}</body></html>\n"
    )
