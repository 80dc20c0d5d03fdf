"""Keep other web sites from using a server that runs on the user's own machine."""

import ipaddress
from collections.abc import Sequence
from urllib.parse import urlsplit

import flask

_SAFE_METHODS = ("GET", "HEAD", "OPTIONS")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _refusal() -> str | None:
    request = flask.request
    try:
        # A foreign name that resolves to this machine is how a page would read from it.
        if not is_loopback(urlsplit(f"//{request.host}").hostname or ""):
            return "This server answers only to a loopback name; open it as localhost."
        origin = request.headers.get("Origin")
        foreign = origin is not None and urlsplit(origin).netloc != request.host
    except ValueError:
        return "The request's Host or Origin header is malformed."
    site = request.headers.get("Sec-Fetch-Site")
    if request.method not in _SAFE_METHODS and (
        site not in ("same-origin", "none") if site else foreign
    ):
        return "Requests from other sites are refused; use GapMiner's own pages."
    return None


def protect(server: flask.Flask, script_hashes: Sequence[str]) -> None:
    policy = (
        f"default-src 'self'; script-src 'self' {' '.join(script_hashes)}; "
        "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; font-src 'self' data:; "
        "object-src 'none'; base-uri 'none'; frame-ancestors 'none'"
    )

    def refuse() -> flask.Response | None:
        reason = _refusal()
        return flask.Response(reason, 403, mimetype="text/plain") if reason else None

    server.before_request_funcs.setdefault(None, []).insert(0, refuse)

    @server.after_request
    def restrict(response: flask.Response) -> flask.Response:
        response.headers["Content-Security-Policy"] = policy
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "same-origin"
        return response
