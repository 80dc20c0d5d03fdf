"""Send text compressed, to those who accept that."""

import gzip
from collections.abc import Callable

import flask

from gapminer.web.rights import DISPATCH

LEAST_BYTES = 1024  # Anything shorter fits in one packet as it is.
# The length of a compressed answer can give away a secret in it, so only these are compressed.
# Tokens and links leave through actions, and those, the sign-in and the rigs' API are not here.
_ANSWERS = ("/", "/<path:path>", "/_dash-dependencies", DISPATCH, "answers.answer")
_QUICK_LEVEL = 3


def packed(content: bytes, level: int) -> bytes:
    return gzip.compress(content, level, mtime=0)


def offer(response: flask.Response, compressed: Callable[[], bytes]) -> None:
    """Put the `compressed` form of the response's content in its place, if that is of use."""
    if (response.content_length or 0) < LEAST_BYTES:
        return
    response.vary.add("Accept-Encoding")
    if flask.request.accept_encodings["gzip"]:
        response.set_data(compressed())
        response.content_encoding = "gzip"


def install(server: flask.Flask) -> None:
    @server.after_request
    def compress(response: flask.Response) -> flask.Response:
        listed = flask.g.get("asked") in _ANSWERS or flask.g.get("callback_right")
        if listed and response.status_code == 200 and not response.is_streamed:
            offer(response, lambda: packed(response.get_data(), _QUICK_LEVEL))
        return response
