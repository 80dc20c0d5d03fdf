"""The dashboard as a Dash app."""

import re
from collections.abc import Collection
from importlib.resources import files
from pathlib import Path
from urllib.parse import urlsplit

import dash

from gapminer.callbacks import answers, jobs, people, pins, shell
from gapminer.callbacks import home as home_page
from gapminer.callbacks.celery_followers import CeleryFollowers
from gapminer.callbacks.context import Context, report
from gapminer.callbacks.followers import Followers
from gapminer.callbacks.pages import ANSWERS, PAGES
from gapminer.compute.errors import GapMinerError
from gapminer.dashboard.shell import index_document, shell_layout
from gapminer.studies.storage.home import Home, Location
from gapminer.studies.trials.evaluators.source import Registered
from gapminer.web import access, api, compressing, guard, operation, reports, signin, static
from gapminer.web import files as file_routes
from gapminer.web.document import RENDERER, App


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


def pages(context: Context) -> App:
    """Without the gate, so never to be served: a Celery worker learns its tasks from it."""
    app = App(
        "gapminer",
        title="GapMiner",
        update_title="",
        index_string=index_document(context.prefix),
        url_base_pathname=context.prefix,
        assets_folder=str(files("gapminer.assets")),
        include_assets_files=False,
        use_pages=False,
        suppress_callback_exceptions=True,
        background_callback_manager=context.followers,
        on_error=report,
        add_log_handler=False,
        enable_mcp=False,
    )
    # The first callbacks need the modules.
    app.renderer = RENDERER
    app.layout = shell_layout()
    for module in (shell, jobs, pins, home_page, people):
        module.register(app, context)
    for page in PAGES.values():
        page.register(app, context)
    return app


def _add_routes(app: App, context: Context, hosts: Collection[str]) -> None:
    server, deployment = app.server, context.home.deployment
    server.register_blueprint(answers.blueprint(context, ANSWERS))
    for module in (file_routes, reports, api):
        server.register_blueprint(module.blueprint(context))
    static.install(server, app.code)
    compressing.install(server)
    signin.install(server, context)
    if deployment.oidc:
        from gapminer.web import oidc  # Authlib is slow to import.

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
