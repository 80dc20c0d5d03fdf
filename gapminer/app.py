"""The dashboard as a Dash app."""

import re
from collections.abc import Collection
from importlib.resources import files
from pathlib import Path
from urllib.parse import urlsplit

import dash

from gapminer.callbacks import (
    answers,
    jobs,
    levels,
    members,
    navigate,
    people,
    points,
    projection,
    review,
    shell,
    subspaces,
)
from gapminer.callbacks import home as studies
from gapminer.callbacks.celery_followers import CeleryFollowers
from gapminer.callbacks.context import Context, report
from gapminer.callbacks.data import page as data
from gapminer.callbacks.data import reading
from gapminer.callbacks.discover import page as discover
from gapminer.callbacks.discover import proposals
from gapminer.callbacks.followers import Followers
from gapminer.compute.errors import GapMinerError
from gapminer.dashboard.links import STYLESHEETS
from gapminer.dashboard.shell import INDEX, shell_layout
from gapminer.studies.storage.home import Home, Location
from gapminer.studies.trials.evaluators.source import Registered
from gapminer.web import access, api, guard, oidc, operation, reports, signin
from gapminer.web import files as file_routes

_MODULES = (
    *(shell, jobs, studies, people, data, reading, discover, proposals),
    *(levels, subspaces, projection, navigate, review, members),
)


def create_app(
    home: Home | Location | None = None,
    *,
    url_prefix: str = "/",
    evaluators: Location | None = None,
    hosts: Collection[str] = (),
) -> dash.Dash:
    """The pages of one data folder. `app.server` is the WSGI application.

    Its jobs wait for a `gapminer worker` on the same folder; `gapminer serve` runs both.

    Args:
        hosts: the names by which other machines reach it. With any, everyone must sign in.
    """
    place = Home.of(home)
    redis, prefix = place.deployment.redis, _checked_prefix(url_prefix, place.deployment.url)
    registered = Registered(place.path, Path(evaluators) if evaluators else None)
    registered()  # A mistake in the file should stop the start, not the first Verify.
    followers = CeleryFollowers(redis) if redis else Followers(place.path / "followers")
    context = Context(place, registered, prefix, followers)
    app = pages(context)
    _add_routes(app, context, [hosts] if isinstance(hosts, str) else hosts)
    return app


def pages(context: Context) -> dash.Dash:
    """Without the gate, so never to be served: a Celery worker learns its tasks from it."""
    app = dash.Dash(
        "gapminer",
        title="GapMiner",
        update_title="",
        index_string=INDEX.replace("{%prefix%}", context.prefix),
        url_base_pathname=context.prefix,
        assets_folder=str(files("gapminer.assets")),
        assets_ignore=r"^(?!main\.).*\.mjs$",  # main.mjs imports the other modules.
        external_stylesheets=[context.prefix + sheet for sheet in STYLESHEETS],
        use_pages=False,
        suppress_callback_exceptions=True,
        background_callback_manager=context.followers,
        on_error=report,
        add_log_handler=False,
        enable_mcp=False,
    )
    # Modules run after other scripts, and the first callbacks need them.
    app.renderer = "addEventListener('DOMContentLoaded', () => new DashRenderer());"
    app.layout = shell_layout()
    for module in _MODULES:
        module.register(app, context)
    return app


def _add_routes(app: dash.Dash, context: Context, hosts: Collection[str]) -> None:
    server, deployment = app.server, context.home.deployment
    questions = levels.ANSWERS | subspaces.ANSWERS | points.ANSWERS
    questions |= projection.ANSWERS | navigate.ANSWERS
    server.register_blueprint(answers.blueprint(context, questions))
    for module in (file_routes, reports, api):
        server.register_blueprint(module.blueprint(context))
    signin.install(server, context)
    if deployment.oidc:
        oidc.install(server, context, deployment.oidc)
    hosts = [*hosts, *deployment.hosts]
    # Each of these puts itself before those above it.
    access.install(app, context, exposed=bool(hosts or deployment.url))
    guard.protect(server, app.csp_hashes(), hosts, deployment.url)
    operation.install(server, context)


def _checked_prefix(given: str, url: str | None) -> str:
    def tidy(path: str) -> str:
        return f"/{path.strip('/')}/".replace("//", "/")

    prefix = tidy(given.strip("/") or urlsplit(url or "").path)
    if not re.fullmatch(r"/([\w~-][\w.~-]*/)*", prefix, re.ASCII):
        raise GapMinerError(f"{given!r} cannot be a URL prefix; use a path such as /gapminer/.")
    if url and tidy(urlsplit(url).path) != prefix:
        raise GapMinerError(f"The prefix {prefix} is not the path of {url}; make them agree.")
    return prefix
