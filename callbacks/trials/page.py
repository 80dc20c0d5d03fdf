"""The Trials page: what to run next, and where the results go."""

from collections.abc import Mapping

from dash import Dash
from dash.development.base_component import Component

from gapminer.callbacks.actions import Reply, action_on
from gapminer.callbacks.context import Context
from gapminer.callbacks.contract import Page
from gapminer.callbacks.needs import EDITOR, needs
from gapminer.dashboard.about import About
from gapminer.dashboard.trials.layout import trials_layout
from gapminer.studies.jobs import kinds
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.handle import Handle


def layout(context: Context, handle: Handle, _: Mapping[str, str]) -> Component:
    return trials_layout(handle.snapshot())


def register(app: Dash, context: Context) -> None:
    action = action_on(app)

    @action
    @needs(EDITOR)
    def propose_trials(study: str, count: int) -> Reply:
        kinds.submit_search(context.study(study), count, "auto", Focus(), None)
        return {}


PAGE = Page(
    "trials", layout, register, About("What do I run next, and where do the results go?", "cache")
)
