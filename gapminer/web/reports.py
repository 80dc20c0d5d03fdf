"""A review as one page: to download, or for whoever holds a link to it."""

import io

import flask
from flask.typing import ResponseReturnValue

from gapminer.callbacks.context import Context
from gapminer.dashboard.review.report import report_of
from gapminer.web.turns import turn_to_download


def blueprint(context: Context) -> flask.Blueprint:
    routes = flask.Blueprint("reports", __name__, url_prefix=context.prefix)

    @routes.get("files/studies/<name>/report.html")
    @turn_to_download()
    def download(name: str) -> ResponseReturnValue:
        page = io.BytesIO(report_of(context.named(name)).encode())
        return flask.send_file(page, "text/html", True, f"{name}-report.html", max_age=0)

    @routes.get("shared/<secret>")
    def shared(secret: str) -> ResponseReturnValue:
        headers = {"Cache-Control": "no-store", "X-Robots-Tag": "noindex"}
        return report_of(context.study(flask.g.token.study)), headers

    return routes
