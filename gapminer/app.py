"""The dashboard as a Dash app."""

import re
from importlib.resources import files
from pathlib import Path

import dash

from gapminer import guard, routes
from gapminer.callbacks import (
    answers,
    data,
    discover,
    jobs,
    levels,
    proposals,
    reading,
    scatter,
    shell,
    studies,
    subspaces,
)
from gapminer.callbacks.context import Context, report
from gapminer.callbacks.followers import Followers
from gapminer.compute.errors import GapMinerError
from gapminer.dashboard.shell import INDEX, shell_layout
from gapminer.studies.evaluators.source import Registered
from gapminer.studies.home import Home, Location


def create_app(
    home: Home | Location | None = None,
    *,
    url_prefix: str = "/",
    evaluators: Location | None = None,
) -> dash.Dash:
    """The pages of one data folder. `app.server` is the WSGI application.

    Its jobs wait for a `gapminer worker` on the same folder; `gapminer serve` runs both.
    """
    place, prefix = Home.of(home), _checked_prefix(url_prefix)
    registered = Registered(place.path, Path(evaluators) if evaluators else None)
    registered()  # A mistake in the file should stop the start, not the first Verify.
    followers = Followers(place.path / "followers")
    app = dash.Dash(
        "gapminer",
        title="GapMiner",
        update_title="",
        index_string=INDEX.replace("{%prefix%}", prefix),
        url_base_pathname=prefix,
        assets_folder=str(files("gapminer.assets")),
        assets_ignore=r"^(?!main\.).*\.mjs$",  # main.mjs imports the other modules.
        external_stylesheets=[prefix + sheet for sheet in routes.STYLESHEETS],
        use_pages=False,
        suppress_callback_exceptions=True,
        background_callback_manager=followers,
        on_error=report,
        add_log_handler=False,
        enable_mcp=False,
    )
    # Modules run after other scripts, and the first callbacks need them.
    app.renderer = "addEventListener('DOMContentLoaded', () => new DashRenderer());"
    app.layout = shell_layout()
    context = Context(place, registered, prefix, followers)
    for page in (
        shell,
        jobs,
        studies,
        data,
        reading,
        discover,
        proposals,
        levels,
        subspaces,
        scatter,
    ):
        page.register(app, context)
    app.server.register_blueprint(routes.blueprint(place, prefix))
    questions = levels.ANSWERS | subspaces.ANSWERS | scatter.ANSWERS
    app.server.register_blueprint(answers.blueprint(context, questions))
    guard.protect(app.server, app.csp_hashes())
    return app


def _checked_prefix(given: str) -> str:
    prefix = f"/{given.strip('/')}/".replace("//", "/")
    if not re.fullmatch(r"/([\w~-][\w.~-]*/)*", prefix, re.ASCII):
        raise GapMinerError(f"{given!r} cannot be a URL prefix; use a path such as /gapminer/.")
    return prefix
