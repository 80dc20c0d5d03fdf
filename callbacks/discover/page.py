"""The Discover page's layout, and its parts."""

from collections.abc import Mapping

from dash import Dash
from dash.development.base_component import Component

from gapminer.callbacks.context import Context
from gapminer.callbacks.contract import Page
from gapminer.callbacks.discover import more, plots, proposals
from gapminer.dashboard.about import About
from gapminer.dashboard.discover.layout import discover_layout
from gapminer.dashboard.libraries import CONTROLS, FIGURES
from gapminer.studies.state.focus import Focus
from gapminer.studies.state.handle import Handle
from gapminer.studies.views.address import tolerantly
from gapminer.studies.views.discover.evaluators import offered
from gapminer.studies.views.discover.settings import DiscoverView
from gapminer.studies.views.discover.state import DiscoverState


def layout(context: Context, handle: Handle, given: Mapping[str, str]) -> Component:
    state = DiscoverState(handle.snapshot(), tolerantly(DiscoverView, given), Focus())
    return discover_layout(state, context.prefix, offered(context.evaluators(), state.settings))


def register(app: Dash, context: Context) -> None:
    plots.register(app, context)
    proposals.register(app, context)
    more.register(app, context)


PAGE = Page(
    "discover",
    layout,
    register,
    About("Where are the gaps? What if I change this value?", "cache"),
    view=DiscoverView,
    libraries=(CONTROLS, FIGURES),
)
