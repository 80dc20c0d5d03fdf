"""Keep other web sites from using the server through a user's browser."""

import ipaddress
from collections.abc import Collection, Sequence
from urllib.parse import urlsplit

import flask

SAFE_METHODS = ("GET", "HEAD", "OPTIONS")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _refusal(hosts: Collection[str], public: str | None) -> str | None:
    request = flask.request
    try:
        # A foreign name that resolves to this machine is how a page would read from it.
        name = urlsplit(f"//{request.host}").hostname or ""
        if not is_loopback(name) and name not in hosts:
            return (
                "This server does not answer to that name; open it as localhost, "
                "or add the name to hosts in its gapminer.toml."
            )
        origin = request.headers.get("Origin")
        foreign = origin is not None and urlsplit(origin).netloc not in (request.host, public)
    except ValueError:
        return "The request's Host or Origin header is malformed."
    site = request.headers.get("Sec-Fetch-Site")
    if request.method not in SAFE_METHODS and (
        site not in ("same-origin", "none") if site else foreign
    ):
        return "Requests from other sites are refused; use GapMiner's own pages."
    return None


def protect(
    server: flask.Flask, script_hashes: Sequence[str], hosts: Collection[str], url: str | None
) -> None:
    """`hosts` are the names that it answers to, beside loopback's and that in its `url`."""
    policy = (
        f"default-src 'self'; script-src 'self' {' '.join(script_hashes)}; "
        "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; font-src 'self' data:; "
        "object-src 'none'; base-uri 'none'; frame-ancestors 'none'"
    )
    public = urlsplit(url or "")
    names = {name.strip("[]").lower() for name in (*hosts, public.hostname) if name}

    def refuse() -> flask.Response | None:
        reason = _refusal(names, public.netloc or None)
        return flask.Response(reason, 403, mimetype="text/plain") if reason else None

    server.before_request_funcs.setdefault(None, []).insert(0, refuse)

    @server.after_request
    def restrict(response: flask.Response) -> flask.Response:
        response.headers["Content-Security-Policy"] = policy
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "same-origin"
        return response
