"""Commands that keep running."""

import logging
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from gapminer.cli.shared import EvaluatorsFile, HomeOption

Level = StrEnum("Level", ["debug", "info", "warning"])
LogLevel = Annotated[Level, typer.Option(help="'info' logs changes and jobs; 'debug', all.")]
Hidden = Annotated[int | None, typer.Option(hidden=True)]


def _log_to_standard_error(level: Level) -> None:
    line = "%(asctime)s [%(process)d] %(levelname)s %(name)s: %(message)s"
    logging.basicConfig(level=logging.WARNING, format=line)
    logging.getLogger("gapminer").setLevel(level.upper())
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)


def serve(
    file: Annotated[Path | None, typer.Argument(help="A table to open as a study.")] = None,
    host: Annotated[
        str, typer.Option(help="The address to listen on. Any but loopback needs logins.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free one.")] = 8050,
    url_prefix: Annotated[str, typer.Option(help="Serve under this path, as /gapminer/.")] = "/",
    processes: Annotated[
        int | None,
        typer.Option(min=1, max=64, help="Web processes. [default: 1; with logins, up to 4]"),
    ] = None,
    no_worker: Annotated[
        bool, typer.Option("--no-worker", help="Leave the jobs to 'gapminer worker'.")
    ] = False,
    log_level: LogLevel = Level.info,
    evaluators: EvaluatorsFile = None,
    home: HomeOption = None,
    socket: Hidden = None,
    parent: Hidden = None,
) -> None:
    """Serve the dashboard, with a worker for its jobs."""
    from gapminer import server
    from gapminer.studies.storage.home import Home

    _log_to_standard_error(log_level)
    site = server.Site(Home(home), host, url_prefix, evaluators, log_level)
    if socket is not None and parent is not None:
        server.assist(site, socket, parent)
    else:
        server.serve(site, port, file, processes, not no_worker)


def worker(
    evaluators: EvaluatorsFile = None,
    log_level: LogLevel = Level.info,
    home: HomeOption = None,
    parent: Hidden = None,
) -> None:
    """Do the dashboard's jobs. 'serve' starts one by itself."""
    from gapminer.studies.storage.home import Home
    from gapminer.working import work

    _log_to_standard_error(log_level)
    work(Home(home), evaluators, parent)
