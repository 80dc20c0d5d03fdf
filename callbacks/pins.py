"""Pinning a view of any page to the review."""

import base64
from typing import Annotated

from dash import Dash
from pydantic import Field

from gapminer.callbacks.actions import Key, Reply, action_on
from gapminer.callbacks.context import Context
from gapminer.callbacks.needs import EDITOR, needs
from gapminer.callbacks.pages import NAVIGATION
from gapminer.compute.errors import GapMinerError, unknown
from gapminer.studies.team import review_notes
from gapminer.studies.views.address import LONGEST_QUERY, keep

Query = Annotated[str, Field(pattern=r"^(\?.*)?$", max_length=4 * LONGEST_QUERY)]


def register(app: Dash, context: Context) -> None:
    action = action_on(app)

    @action
    @needs(EDITOR)
    def pin(study: str, key: Key, page: str, query: Query, note: str, image: str) -> Reply:
        if page not in NAVIGATION:
            raise unknown("page", page, NAVIGATION)
        try:
            picture = base64.b64decode(image.rpartition(",")[2])
        except ValueError:
            raise GapMinerError("The picture of the view is damaged; pin it again.") from None
        keep(context.study(study), query)
        review_notes.add_pin(context.study(study), key, page, query, note, picture)
        return {"message": "Pinned to the Review page."}

    @action
    @needs(EDITOR)
    def unpin(study: str, pin: Key) -> Reply:
        review_notes.remove_pin(context.study(study), pin)
        return {}
