"""The list of studies, and the examples."""

from dash import ClientsideFunction, Dash, Input
from dash.development.base_component import Component

from gapminer.callbacks import starting
from gapminer.callbacks.actions import Reply, action_on
from gapminer.callbacks.context import Context
from gapminer.callbacks.needs import EDITOR, NOWHERE, needs
from gapminer.callbacks.pages import NAVIGATION
from gapminer.callbacks.visitors import visitor
from gapminer.compute.errors import unknown
from gapminer.dashboard.home import home_layout
from gapminer.dashboard.lifecycle import WITHOUT_ROWS
from gapminer.dashboard.links import page_path
from gapminer.studies import naming
from gapminer.studies.examples.bundled import example_for
from gapminer.studies.jobs.kinds import submit_autopilot
from gapminer.studies.lifecycle import copying, deleting
from gapminer.studies.state.focus import Focus
from gapminer.studies.trials.autopilot import Plan
from gapminer.studies.trials.evaluators.registry import BUILT_IN
from gapminer.studies.views.home.listing import study_lines

_TRIALS_TO_REVIEW = 15


def layout(context: Context) -> Component:
    who = visitor()
    return home_layout(context.prefix, study_lines(context.home, who), who.signed_in)


def register(app: Dash, context: Context) -> None:
    app.clientside_callback(ClientsideFunction("gapminer", "go"), Input("destination", "data"))
    starting.register(app, context)
    action = action_on(app)

    @action
    @needs(EDITOR, study_in=NOWHERE)
    def open_example(example: str, page: str) -> Reply:
        if page not in NAVIGATION:
            raise unknown("page", page, NAVIGATION)
        study = example_for(visitor().name, context.home, example)
        if page == "review" and study.settings.evaluator == BUILT_IN:
            plan = Plan(_TRIALS_TO_REVIEW, 5, "auto", Focus(), None)
            submit_autopilot(study.handle, context.evaluators(), BUILT_IN, plan, None)
        return {"go": page_path(context.prefix, study.name, page)}

    @action
    @needs(EDITOR)
    def rename(study: str, name: str, seen: str) -> Reply:
        naming.rename(context.study(study), name.strip(), seen, visitor().name)
        return {"rebuild": True}

    @action
    @needs(EDITOR)
    def archive(study: str, archived: bool) -> Reply:
        naming.set_archived(context.study(study), archived)
        return {"rebuild": True}

    @action
    @needs(EDITOR)
    def copy_study(study: str, name: str, take: str) -> Reply:
        rows, name = take != WITHOUT_ROWS, name.strip()
        copying.copy(context.study(study), name, rows=rows, asker=visitor().name)
        return {"go": page_path(context.prefix, name, "data")}

    @action
    @needs(EDITOR)
    def delete_study(study: str, name: str, listed: bool) -> Reply:
        deleting.delete(context.study(study), name, visitor())
        return (
            {"message": f"Deleted {name}.", "rebuild": True} if listed else {"go": context.prefix}
        )
