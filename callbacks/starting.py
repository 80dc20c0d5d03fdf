"""The form that states a study from nothing, and adds a column to one. See assets/start.mjs."""

from dash import Dash

from gapminer.callbacks.actions import Reply, action_on
from gapminer.callbacks.context import Context
from gapminer.callbacks.members import only_the_visitor
from gapminer.callbacks.needs import EDITOR, NOWHERE, needs
from gapminer.callbacks.visitors import visitor
from gapminer.compute.errors import listing
from gapminer.dashboard.links import page_path
from gapminer.studies.setup import form
from gapminer.studies.starting import create_stated


def register(app: Dash, context: Context) -> None:
    action = action_on(app)

    @action
    @needs(EDITOR, study_in=NOWHERE)
    def start_study(name: str, lines: list[form.Line], private: bool = False) -> Reply:
        members = only_the_visitor() if private else None
        stated = form.new_study(lines)
        study = create_stated(context.home, name.strip(), stated, visitor().name, members)
        return {"go": page_path(context.prefix, study.name, "trials")}

    @action
    @needs(EDITOR)
    def add_columns(study: str, lines: list[form.Line]) -> Reply:
        return {"message": f"Added {listing(form.add_columns(context.study(study), lines))}."}
