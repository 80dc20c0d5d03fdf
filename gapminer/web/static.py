"""Serve code: compressed once, and kept by browsers for good under its fingerprint."""

from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path, PurePosixPath

import flask
from flask.typing import ResponseReturnValue

from gapminer.web import compressing
from gapminer.web.code_files import MEDIA_TYPES, Assets, Package

OWN, VENDOR = "assets", "vendor"
_PACKAGES = ("dash", "dash_ag_grid", "dash_bootstrap_components", "plotly")
_FOR_GOOD = "public, max-age=31536000, immutable"


class Code:
    """All that a browser may load, by `folder/path`."""

    def __init__(self, prefix: str, registered: Mapping[str, set[str]]) -> None:
        """`registered` are the files that Dash would serve of each package."""
        self.prefix = prefix
        self.assets = Assets(Path(str(files("gapminer.assets"))))
        self.packages = {name: Package(name, name, names=registered[name]) for name in _PACKAGES}
        self.packages[VENDOR] = Package(
            "flask_bootstrap", "Bootstrap-Flask", "static/bootstrap5/css"
        )

    def folder_address(self, folder: str, fingerprint: str) -> str:
        return f"{self.prefix}_code/{folder}/{fingerprint}/"

    def address(self, file: str) -> str:
        """Of a package's file."""
        folder, _, name = file.partition("/")
        return self.folder_address(folder, self.packages[folder].fingerprint) + name

    def send(self, folder: str, name: str, fingerprint: str | None = None) -> ResponseReturnValue:
        """Without a fingerprint, the browser has to ask each time whether its copy still holds."""
        source = self.assets if folder == OWN else self.packages.get(folder)
        if not (file := source and source.file(name, fingerprint)):
            error = "This version of GapMiner has no such file; reload the page."
            return {"error": error}, 404, {"Cache-Control": "no-store"}
        media_type = MEDIA_TYPES[PurePosixPath(name).suffix]
        response = flask.Response(file.content, mimetype=media_type)
        response.headers["Cache-Control"] = _FOR_GOOD if fingerprint else "no-cache"
        if not media_type.startswith("font/"):  # Those are compressed already.
            compressing.offer(response, lambda: file.compressed)
        response.set_etag(f"{file.tag}-{response.content_encoding or 'plain'}")
        return response.make_conditional(flask.request)


def _same_for_everyone(_: flask.Flask, response: flask.Response) -> None:
    """Flask-Login looks at the session after each request, so Flask says that it mattered."""
    if response.headers.get("Cache-Control") == _FOR_GOOD:
        response.headers["Vary"] = "Accept-Encoding"


def install(server: flask.Flask, code: Code) -> None:
    routes = flask.Blueprint("code", __name__, url_prefix=code.prefix)

    @routes.get("_code/<folder>/<fingerprint>/<path:file>")
    def fingerprinted(folder: str, fingerprint: str, file: str) -> ResponseReturnValue:
        return code.send(folder, file, fingerprint)

    @routes.get("vendor/<path:file>")
    def vendor(file: str) -> ResponseReturnValue:
        return code.send(VENDOR, file)

    server.register_blueprint(routes)
    (assets,) = [name for name in server.view_functions if name.endswith("_dash_assets.static")]
    server.view_functions[assets] = lambda filename: code.send(OWN, filename)
    flask.request_finished.connect(_same_for_everyone, server)
