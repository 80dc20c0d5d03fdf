"""Questions that a page asks of the server directly, where a click has to feel instant.

A Dash callback re-renders through React on its way out and again on its way in, which on a full
page takes several times as long as the answer. These only read, so any viewer may ask them;
whatever writes is a callback or an action.
"""

from collections.abc import Callable, Mapping
from typing import Any

import flask
from flask.typing import ResponseReturnValue

from gapminer.callbacks.context import Context, message_for
from gapminer.compute.errors import GapMinerError
from gapminer.studies.state.handle import Handle

Answer = Callable[[Handle, Mapping[str, Any]], Mapping[str, Any]]


def blueprint(context: Context, answers: Mapping[str, Answer]) -> flask.Blueprint:
    routes = flask.Blueprint("answers", __name__, url_prefix=context.prefix)

    @routes.post("_answers/<uid>/<question>")
    def answer(uid: str, question: str) -> ResponseReturnValue:
        asked = flask.request.get_json(silent=True)
        if question not in answers or not isinstance(asked, dict):
            return {"error": "The server does not know this request; reload the page."}, 404
        try:
            return flask.jsonify(answers[question](context.study(uid), asked))
        except Exception as error:
            return {"error": message_for(error)}, 400 if isinstance(error, GapMinerError) else 500

    return routes
