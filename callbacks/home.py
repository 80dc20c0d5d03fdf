"""The list of studies, and the examples."""

from dash import ClientsideFunction, Dash, Input

from gapminer.callbacks.actions import Reply, action_on
from gapminer.callbacks.context import Context
from gapminer.callbacks.visitors import visitor
from gapminer.compute.errors import unknown
from gapminer.dashboard.links import PAGES, page_path
from gapminer.studies import naming
from gapminer.studies.examples.bundled import example_for
from gapminer.studies.jobs.kinds import submit_autopilot
from gapminer.studies.state.focus import Focus
from gapminer.studies.trials.autopilot import Plan
from gapminer.studies.trials.evaluators.registry import BUILT_IN

_TRIALS_TO_REVIEW = 15


def register(app: Dash, context: Context) -> None:
    app.clientside_callback(ClientsideFunction("gapminer", "go"), Input("destination", "data"))
    action = action_on(app)

    @action
    def open_example(example: str, page: str) -> Reply:
        if page not in PAGES:
            raise unknown("page", page, PAGES)
        study = example_for(visitor().name, context.home, example)
        if page == "review" and study.settings.evaluator == BUILT_IN:
            plan = Plan(_TRIALS_TO_REVIEW, 5, "auto", Focus(), None)
            submit_autopilot(study.handle, context.evaluators(), BUILT_IN, plan, None)
        return {"go": page_path(context.prefix, study.name, page)}

    @action
    def rename(study: str, name: str, seen: str) -> Reply:
        naming.rename(context.study(study), name.strip(), seen, visitor().name)
        return {"rebuild": True}

    @action
    def archive(study: str, archived: bool) -> Reply:
        naming.set_archived(context.study(study), archived)
        return {"rebuild": True}
