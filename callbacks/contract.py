"""All that the app has to know of one of a study's pages."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from dash import Dash
from dash.development.base_component import Component
from pydantic import BaseModel

from gapminer.callbacks.answers import Answer
from gapminer.callbacks.context import Context
from gapminer.dashboard.about import About
from gapminer.dashboard.libraries import CONTROLS, Library
from gapminer.studies.jobs.kinds import Work
from gapminer.studies.state.handle import Handle


@dataclass(frozen=True)
class Page:
    """The name gives its address, its title, and the folder in assets/ with its script and styles.

    What assets/NAME/page.mjs exports, a callback reaches as `ClientsideFunction(NAME, ...)`.
    """

    name: str
    layout: Callable[[Context, Handle, Mapping[str, str]], Component]  # given the address's query
    register: Callable[[Dash, Context], None]  # adds its callbacks and actions
    about: About | None = None  # Without it, the page is not in the navigation bar.
    view: type[BaseModel] | None = None  # the settings that its address holds
    answers: Mapping[str, Answer] = field(default_factory=dict)  # open to any viewer of the study
    jobs: Mapping[str, Callable[[Work], str]] = field(default_factory=dict)  # by kind
    libraries: Sequence[Library] = (CONTROLS,)  # fetched ahead; any other comes when it is needed
