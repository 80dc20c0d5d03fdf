"""Which study a request is about. Each is read from the very place where its handler reads it."""

from collections.abc import Mapping
from typing import Any

import flask

from gapminer.callbacks.actions import json_body
from gapminer.compute.errors import GapMinerError
from gapminer.dashboard.links import path_parts

Callback = Mapping[str, Any]  # an entry of Dash's `callback_map`


class OddRequestError(GapMinerError):
    """No page sends such a request, so the gate does not guess at its study."""

    def __init__(self) -> None:
        super().__init__("The request does not say which study it is about; reload the page.")


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise OddRequestError
    return value


def in_path(variable: str) -> str:
    return _text((flask.request.view_args or {}).get(variable))


def in_body() -> str:
    return _text(json_body().get("study"))


def callback_body() -> dict[str, Any]:
    """Empty for one that Dash would read in another way: packed, or as part of a stream."""
    if "Content-Encoding" in flask.request.headers:
        return {}
    try:
        body = flask.request.get_json(silent=True)
    except RecursionError:
        return {}
    if not isinstance(body, dict) or any(key.startswith("stream") for key in body):
        return {}
    return body


def _fits(given: object, declared: Mapping[str, str]) -> bool:
    if declared["id"].startswith("{"):  # A pattern stands for any number of components.
        return isinstance(given, list) and all(
            isinstance(each, dict) and isinstance(each.get("id"), dict) for each in given
        )
    return isinstance(given, dict) and all(given.get(k) == declared[k] for k in ("id", "property"))


def _argument(callback: Callback, id: str, property: str) -> Any:
    """Dash passes arguments on by position, so each must be what the callback declared there."""
    body, found = callback_body(), []
    for part in ("inputs", "state"):
        given, declared = body.get(part, []), callback[part]
        if not isinstance(given, list) or len(given) != len(declared):
            raise OddRequestError
        for each, wanted in zip(given, declared, strict=True):
            if not _fits(each, wanted):
                raise OddRequestError
            if (wanted["id"], wanted["property"]) == (id, property):
                found.append(each.get("value"))
    if len(found) != 1:
        raise OddRequestError
    return found[0]


def in_page_store(callback: Callback) -> str:
    page = _argument(callback, "page", "data")
    return _text(page.get("study") if isinstance(page, dict) else None)


def in_address(callback: Callback, prefix: str) -> str | None:
    """The name, unless the page belongs to no study."""
    match path_parts(prefix, _text(_argument(callback, "location", "pathname") or prefix)):
        case ["studies", name, *_]:
            return name
    return None
