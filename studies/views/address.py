"""The focus and a page's settings as a query string, and back. A long one is stored."""

import json
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, TypeVar
from urllib.parse import parse_qsl, urlencode

from pydantic import BaseModel, ValidationError

from gapminer.compute.errors import GapMinerError
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.handle import Handle
from gapminer.studies.storage.records import storable
from gapminer.studies.views import stored_links

Model = TypeVar("Model", bound=BaseModel)

LONGEST_QUERY = 1500
_LONGEST_STORED = 5_000_000


def to_query(
    handle: Handle, focus: Focus, view: BaseModel | None = None, *, as_viewer: bool = False
) -> str:
    """With its "?", or empty where everything is as it starts."""
    fields = view.model_dump(mode="json", exclude_defaults=True) if view else {}
    if chosen := focus.model_dump(mode="json", exclude_defaults=True):
        fields["focus"] = chosen
    query = urlencode({name: _written(value) for name, value in fields.items()}, safe=",:")
    if len(query) > _LONGEST_STORED:
        raise GapMinerError("The focus is too large for a link; pick fewer rows.")
    if len(query) > LONGEST_QUERY:
        query = f"link={stored_links.store(handle, query, as_viewer=as_viewer)}"
    return f"?{query}" if query else ""


def keep(handle: Handle, query: str) -> None:
    """If it names a stored one, that stays for good, even if a viewer stored it."""
    if key := dict(parse_qsl(query.removeprefix("?"))).get("link"):
        stored_links.keep(handle, storable(key))


def _written(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, separators=(",", ":"))


def arguments(handle: Handle, query: str) -> dict[str, str]:
    given = dict(parse_qsl(query.removeprefix("?")))
    if "link" in given:
        with handle.reading() as transaction:
            return dict(parse_qsl(transaction.link(given["link"]) or ""))
    return given


def _readings(value: Any) -> list[Any]:
    """Text may be meant as it stands, or as JSON."""
    with suppress(ValueError, TypeError, RecursionError):
        parsed = json.loads(value)
        json.dumps(parsed, ensure_ascii=False).encode()  # Refuses half of a surrogate pair.
        return [value, parsed]
    return [value]


def tolerantly(model: type[Model], given: Mapping[str, Any]) -> Model:
    """Whatever is unknown or wrong in `given` takes its default, so an old link still opens."""
    kept = {}
    for name in model.model_fields.keys() & given.keys():
        for value in _readings(given[name]):
            with suppress(ValidationError):
                model.model_validate({name: value})
                kept[name] = value
                break
    return model.model_validate(kept)


def focus_in(given: Mapping[str, str]) -> Focus:
    content = _readings(given.get("focus"))[-1]
    return tolerantly(Focus, content if isinstance(content, dict) else {})
