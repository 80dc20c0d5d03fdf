"""Buttons that a page makes many of, or that ask a question first. See assets/actions.mjs.

Each is a route of its own, so that a refusal can leave the user's form open with its text.
"""

from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import flask
from dash import Dash
from pydantic import Field, ValidationError, validate_call

from gapminer.compute.errors import GapMinerError
from gapminer.compute.input_limits import IMAGE_MB, MEGABYTE

Id = Annotated[int, Field(ge=0, lt=2**31)]
Key = Annotated[str, Field(pattern=r"^[0-9a-f]{16,32}$")]  # of one opening of a form
Reply = dict[str, Any]  # any of "message", "secret", "go", "rebuild" and "reload"


def json_body() -> dict[str, Any]:
    """Parsed once, so the gate and the view see the same."""
    request = flask.request
    request.max_content_length = int((2 * IMAGE_MB.value + 1) * MEGABYTE)
    try:
        given = request.get_json(force=True, silent=True) if request.get_data() else {}
    except RecursionError:
        given = None
    if not isinstance(given, dict):
        raise GapMinerError("The request's body is not a JSON object; check its quotes.")
    return given


def takes_json(function: Callable[..., Any]) -> Callable[..., Any]:
    """A view whose arguments come from the request's JSON, and are held to their annotations."""
    checked = validate_call(function)

    @wraps(function)
    def view(**in_path: str) -> Any:
        try:
            return checked(**json_body() | in_path)
        except ValidationError as error:
            if not error.title.endswith(function.__name__):
                raise
            problem = error.errors()[0]
            raise GapMinerError(
                f"{problem['loc'][0]!r:.40} is not valid ({problem['msg'].lower()}); correct it."
            ) from None

    return view


def action_on(app: Dash) -> Callable[[Callable[..., Reply]], None]:
    def register(function: Callable[..., Reply]) -> None:
        name = function.__name__
        path = f"{app.config.url_base_pathname}_actions/{name}"
        app.server.add_url_rule(path, f"actions.{name}", takes_json(function), methods=["POST"])

    return register
